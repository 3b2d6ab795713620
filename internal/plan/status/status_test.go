package status

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

var noon = time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)

func summary(progress v1alpha1.Progress) string {
	var parts []string
	for _, c := range progress.Conditions {
		parts = append(parts, fmt.Sprintf("%s=%s", c.Type, c.Status))
	}
	return strings.Join(parts, " ")
}

func TestAVerificationIsReadyOnlyWithTheVerdictThatItExpects(t *testing.T) {
	for _, c := range []struct {
		expect, verdict v1alpha1.Verdict
		want            string
	}{
		{"", v1alpha1.Verified, "Complete=True Ready=True Verified=True"},
		{"", v1alpha1.Violated, "Complete=True Ready=False Stalled=True Verified=False"},
		{v1alpha1.Violated, v1alpha1.Violated, "Complete=True Ready=True Verified=False"},
		{v1alpha1.Violated, v1alpha1.Verified, "Complete=True Ready=False Stalled=True Verified=True"},
		{v1alpha1.Violated, v1alpha1.Inconclusive, "Complete=True Ready=False Stalled=True Verified=Unknown"},
	} {
		hv := &v1alpha1.HyperVerification{Spec: v1alpha1.HyperVerificationSpec{Expect: c.expect}}
		Conclude(hv, &plan.Conclusion{Verdict: c.verdict}, v1alpha1.SearchCounts{}, noon)
		if got := summary(hv.Status.Progress); got != c.want || hv.Status.Verdict != c.verdict {
			t.Errorf("expecting %q, %s gives %s", c.expect, c.verdict, got)
		}
	}
}

func TestWaitingClearsTheVerdictAndKeepsTheTimeOfWhatIsUnchanged(t *testing.T) {
	hv := &v1alpha1.HyperVerification{}
	Conclude(hv, &plan.Conclusion{Verdict: v1alpha1.Verified}, v1alpha1.SearchCounts{}, noon)
	for minutes, c := range []struct {
		waiting Waiting
		want    string
	}{
		{Waiting{}, "Complete=False Ready=Unknown Reconciling=True Verified=Unknown"},
		{Waiting{Blocked: true}, "Complete=False Ready=False Reconciling=True Verified=Unknown"},
		{Waiting{Suspended: true}, "Complete=False Ready=Unknown Suspended=True Verified=Unknown"},
	} {
		Wait(hv, c.waiting, v1alpha1.AutomatonSize{}, v1alpha1.SearchCounts{}, noon.Add(time.Duration(1+minutes)*time.Minute))
		since := meta.FindStatusCondition(hv.Status.Conditions, v1alpha1.ConditionComplete).LastTransitionTime
		if got := summary(hv.Status.Progress); got != c.want || hv.Status.Verdict != "" || !since.Time.Equal(noon.Add(time.Minute)) {
			t.Errorf("%+v gives %s and %q, incomplete since %v", c.waiting, got, hv.Status.Verdict, since)
		}
	}
}

func TestASearchThatFindsNothingIsHealthyOnlyUnderAParent(t *testing.T) {
	result := task.Result{Outcome: v1alpha1.OutcomeNotFound, Warnings: []string{"hint"}, Remarks: []string{"set"}, TextWarnings: []string{"text"}}
	lone, owned := &v1alpha1.BarrierSearch{}, &v1alpha1.BarrierSearch{}
	owned.OwnerReferences = []metav1.OwnerReference{{Controller: new(true)}}
	for search, want := range map[*v1alpha1.BarrierSearch]string{lone: "Complete=True Ready=False Stalled=True", owned: "Complete=True Ready=True"} {
		EndSearch(search, result, nil, noon)
		if got := summary(search.Status.Progress); got != want || !slices.Equal(search.Status.Warnings, []string{"text", "set", "hint"}) {
			t.Errorf("got %s with %q, want %s", got, search.Status.Warnings, want)
		}
	}
}

func TestLargeEvidenceIsLeftToTheProofAndNeverCutInTheMiddle(t *testing.T) {
	formula := strings.Repeat("x[p] + ", 500) + "1 <= 0"
	conclusion := &plan.Conclusion{Verdict: v1alpha1.Verified, Message: strings.Repeat("é", 1<<20)}
	conclusion.Evidence.Barriers = slices.Repeat([]v1alpha1.Barrier{{Set: formula, From: formula + formula}}, 1000)
	hv := &v1alpha1.HyperVerification{}
	Conclude(hv, conclusion, v1alpha1.SearchCounts{}, noon)
	if text, err := json.Marshal(hv); err != nil || len(text) > 2*maxEvidence {
		t.Errorf("the object has %d bytes, %v", len(text), err)
	}
	first, last := hv.Status.Barriers[0], hv.Status.Barriers[len(hv.Status.Barriers)-1]
	if first.Set != formula || first.From != tooLong || last.Set != tooLong {
		t.Errorf("got %.40q and %.40q first, and %.40q last", first.Set, first.From, last.Set)
	}
}
