package controllers

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	lua "github.com/yuin/gopher-lua"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"
	ctrlmetrics "sigs.k8s.io/controller-runtime/pkg/metrics"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// toLua converts decoded JSON as Argo CD does.
func toLua(state *lua.LState, value any) lua.LValue {
	table := state.NewTable()
	switch v := value.(type) {
	case map[string]any:
		for key, item := range v {
			table.RawSetString(key, toLua(state, item))
		}
	case []any:
		for _, item := range v {
			table.Append(toLua(state, item))
		}
	case string:
		return lua.LString(v)
	case int64:
		return lua.LNumber(v)
	case bool:
		return lua.LBool(v)
	}
	return table
}

// expectHealth reads an object from the API server, and asks kstatus, as Flux does, and the Argo CD script.
func (f *fixture) expectHealth(state string, object client.Object, flux kstatus.Status, argo string) {
	f.Helper()
	kind, err := api.GroupVersionKindFor(object)
	f.must(err)
	var live unstructured.Unstructured
	live.SetGroupVersionKind(kind)
	f.must(api.Get(f.Context(), client.ObjectKeyFromObject(object), &live))
	result, err := kstatus.Compute(&live)
	f.must(err)
	// Argo CD opens no library unless it is told to.
	interpreter := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer interpreter.Close()
	lua.OpenBase(interpreter)
	interpreter.SetGlobal("obj", toLua(interpreter, live.Object))
	f.must(interpreter.DoFile("../config/gitops/argocd/health.lua"))
	if health := interpreter.GetField(interpreter.Get(-1), "status").String(); result.Status != flux || health != argo {
		f.Errorf("%s: kstatus says %s and Argo CD %s, want %s and %s", state, result.Status, health, flux, argo)
	}
}

func TestFluxAndArgoReadEveryState(t *testing.T) {
	f := prepare(t)
	hv := f.apply("gate", v1alpha1.HyperVerificationSpec{Formula: bounded, Suspend: true})
	lone := &v1alpha1.BarrierSearch{
		ObjectMeta: metav1.ObjectMeta{Name: "lone", Namespace: f.namespace},
		Spec:       v1alpha1.BarrierSearchSpec{Model: halving, Quantifiers: "forall p.", Pairs: []v1alpha1.Pair{{From: "true", Avoid: "true"}}, Suspend: true},
	}
	f.must(api.Create(t.Context(), lone))
	f.expectHealth("before the first reconcile", hv, kstatus.InProgressStatus, "Progressing")
	f.expectHealth("a search before the first reconcile", lone, kstatus.InProgressStatus, "Progressing")
	f.start()
	reach := func(conditions string) {
		f.await(hv, func() bool {
			return hv.Status.ObservedGeneration == hv.Generation && summary(hv.Status.Progress) == conditions
		})
	}
	reach("Complete=False Ready=Unknown Suspended=True Verified=Unknown")
	f.expectHealth("suspended", hv, kstatus.InProgressStatus, "Suspended")

	f.hold = holdAll
	f.patch(hv, `{"spec":{"suspend":false}}`)
	reach("Complete=False Ready=Unknown Reconciling=True Verified=Unknown")
	f.expectHealth("working", hv, kstatus.InProgressStatus, "Progressing")

	f.hold, f.podStatus = nil, &corev1.PodStatus{Conditions: []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse}}}
	reach("Complete=False Ready=False Reconciling=True Verified=Unknown")
	f.expectHealth("blocked", hv, kstatus.InProgressStatus, "Progressing")

	f.podStatus = nil
	f.patch(hv, `{"spec":{"solver":{"labels":{"try":"again"}}}}`)
	reach(proved)
	f.expectHealth("Verified as expected", hv, kstatus.CurrentStatus, "Healthy")

	f.stop()
	f.patch(hv, `{"spec":{"expect":"Violated"}}`)
	f.expectHealth("edited, and not yet seen", hv, kstatus.InProgressStatus, "Progressing")
	f.start()
	reach("Complete=True Ready=False Stalled=True Verified=True")
	f.expectHealth("Verified, against expectation", hv, kstatus.FailedStatus, "Degraded")

	f.patch(hv, `{"spec":{"formula":"`+falsehood+`"}}`)
	reach(stalled)
	f.expectHealth("Inconclusive", hv, kstatus.FailedStatus, "Degraded")
	for _, bs := range f.searches() {
		if bs.Status.Outcome == v1alpha1.OutcomeNotFound {
			f.expectHealth("an owned search that found nothing", &bs, kstatus.CurrentStatus, "Healthy")
		}
	}
	f.patch(hv, `{"spec":{"search":null}}`)
	reach("Complete=True Ready=True Verified=False")
	f.expectHealth("Violated as expected", hv, kstatus.CurrentStatus, "Healthy")

	f.patch(hv, `{"spec":{"expect":"Verified"}}`)
	reach("Complete=True Ready=False Stalled=True Verified=False")
	f.expectHealth("Violated, against expectation", hv, kstatus.FailedStatus, "Degraded")

	f.patch(hv, `{"spec":{"formula":"nonsense"}}`)
	reach(stalled)
	f.expectHealth("Invalid", hv, kstatus.FailedStatus, "Degraded")

	f.patch(lone, `{"spec":{"suspend":false}}`)
	f.await(lone, func() bool { return lone.Status.Outcome != "" })
	f.expectHealth("a lone search that found nothing", lone, kstatus.FailedStatus, "Degraded")
}

func TestDashboardAndAlertsUseOnlyWhatIsServed(t *testing.T) {
	f := newFixture(t)
	f.awaitVerdict(f.apply("measured", v1alpha1.HyperVerificationSpec{Formula: bounded}), v1alpha1.Verified, proved)
	families, err := prometheus.Gatherers{f.registry, ctrlmetrics.Registry}.Gather()
	f.must(err)
	labels := map[string][]string{}
	for _, family := range families {
		names, own := []string{family.GetName()}, []string{}
		if family.Metric[0].Histogram != nil {
			names, own = []string{family.GetName() + "_bucket", family.GetName() + "_count", family.GetName() + "_sum"}, []string{"le"}
		}
		for _, label := range family.Metric[0].Label {
			own = append(own, label.GetName())
		}
		for _, name := range names {
			labels[name] = own
		}
	}
	dashboard, err := os.ReadFile("../config/dashboards/grafana.json")
	f.must(err)
	alerts, err := os.ReadFile("../config/dashboards/alerts.yaml")
	if f.must(err); !json.Valid(dashboard) {
		t.Error("the dashboard is not JSON")
	}
	queries := regexp.MustCompile(`"(?:expr|query)": "((?:[^"\\]|\\.)*\((?:[^"\\]|\\.)*)"|expr: (.*)`).FindAllStringSubmatch(string(dashboard)+string(alerts), -1)
	if len(queries) < 10 {
		t.Fatalf("found only %d queries", len(queries))
	}
	for _, match := range queries {
		query := match[1] + match[2]
		name := regexp.MustCompile(`(hyperbarrier|controller_runtime)_\w+`).FindString(query)
		if labels[name] == nil {
			t.Errorf("%s reads %q, which is not served", query, name)
		}
		for _, used := range regexp.MustCompile(`(\w+)!?=|by \((\w+)|, (\w+)\)`).FindAllStringSubmatch(query, -1) {
			if label := used[1] + used[2] + used[3]; !slices.Contains(labels[name], label) {
				t.Errorf("%s reads the label %q, which %s lacks", query, label, name)
			}
		}
	}
}
