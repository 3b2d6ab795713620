// Package status writes the status of both kinds, as a pure function of what has been observed.
package status

import (
	"cmp"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// Waiting says why an object has no result yet.
type Waiting struct {
	Reason, Message string
	// Blocked says that work cannot go on until the cause goes, and Suspended that it was told not to.
	Blocked, Suspended bool
}

// conditions maps each type of condition that is present to its value.
type conditions map[string]metav1.ConditionStatus

func (w Waiting) conditions() conditions {
	c := conditions{v1alpha1.ConditionComplete: metav1.ConditionFalse, v1alpha1.ConditionReady: metav1.ConditionUnknown}
	if w.Suspended {
		c[v1alpha1.ConditionSuspended] = metav1.ConditionTrue
		return c
	}
	c[v1alpha1.ConditionReconciling] = metav1.ConditionTrue
	if w.Blocked {
		c[v1alpha1.ConditionReady] = metav1.ConditionFalse
	}
	return c
}

func ended(asExpected bool) conditions {
	c := conditions{v1alpha1.ConditionComplete: metav1.ConditionTrue, v1alpha1.ConditionReady: metav1.ConditionTrue}
	if !asExpected {
		c[v1alpha1.ConditionReady], c[v1alpha1.ConditionStalled] = metav1.ConditionFalse, metav1.ConditionTrue
	}
	return c
}

// progress lists the conditions in a stable order. One whose value is unchanged keeps its time.
func (c conditions) progress(before v1alpha1.Progress, generation int64, reason, message string, now time.Time) v1alpha1.Progress {
	after := v1alpha1.Progress{ObservedGeneration: generation}
	for kind, value := range c {
		since := metav1.NewTime(now)
		if old := meta.FindStatusCondition(before.Conditions, kind); old != nil && old.Status == value {
			since = old.LastTransitionTime
		}
		after.Conditions = append(after.Conditions, metav1.Condition{
			Type: kind, Status: value, ObservedGeneration: generation, LastTransitionTime: since, Reason: reason, Message: shortened(message),
		})
	}
	slices.SortFunc(after.Conditions, func(a, b metav1.Condition) int { return cmp.Compare(a.Type, b.Type) })
	return after
}

// Degrade names an error that was met after the result, and leaves the other conditions as they are.
func Degrade(progress *v1alpha1.Progress, cause Waiting, now time.Time) {
	meta.SetStatusCondition(&progress.Conditions, metav1.Condition{
		Type: v1alpha1.ConditionDegraded, Status: metav1.ConditionTrue, ObservedGeneration: max(progress.ObservedGeneration, 0),
		LastTransitionTime: metav1.NewTime(now), Reason: cause.Reason, Message: shortened(cause.Message),
	})
}

// Wait clears a verification's verdict and says what it is waiting for.
func Wait(hv *v1alpha1.HyperVerification, w Waiting, size v1alpha1.AutomatonSize, searches v1alpha1.SearchCounts, now time.Time) {
	c := w.conditions()
	c[v1alpha1.ConditionVerified] = metav1.ConditionUnknown
	hv.Status = v1alpha1.HyperVerificationStatus{
		Progress:  c.progress(hv.Status.Progress, hv.Generation, w.Reason, w.Message, now),
		Automaton: size, Searches: searches, ObservedRetry: hv.Annotations[v1alpha1.RetryAnnotation],
	}
}

// Conclude gives a verification its verdict.
func Conclude(hv *v1alpha1.HyperVerification, conclusion *plan.Conclusion, searches v1alpha1.SearchCounts, now time.Time) {
	c := ended(conclusion.Verdict == cmp.Or(hv.Spec.Expect, v1alpha1.Verified))
	switch conclusion.Verdict {
	case v1alpha1.Verified:
		c[v1alpha1.ConditionVerified] = metav1.ConditionTrue
	case v1alpha1.Violated:
		c[v1alpha1.ConditionVerified] = metav1.ConditionFalse
	default:
		c[v1alpha1.ConditionVerified] = metav1.ConditionUnknown
	}
	hv.Status = v1alpha1.HyperVerificationStatus{
		Progress: c.progress(hv.Status.Progress, hv.Generation, conclusion.Reason, conclusion.Message, now),
		Verdict:  conclusion.Verdict, Reason: conclusion.Reason, Message: shortened(conclusion.Message), Method: string(conclusion.Method),
		Automaton: conclusion.Automaton, Searches: searches, Warnings: shortenedAll(conclusion.Warnings), Evidence: bounded(conclusion.Evidence),
		CheckerVersion: proof.CheckerVersion, ObservedRetry: hv.Annotations[v1alpha1.RetryAnnotation],
	}
}

// WaitSearch clears a search's outcome and says what it is waiting for.
func WaitSearch(bs *v1alpha1.BarrierSearch, w Waiting, now time.Time) {
	bs.Status = v1alpha1.BarrierSearchStatus{
		Progress: w.conditions().progress(bs.Status.Progress, bs.Generation, w.Reason, w.Message, now),
		Reruns:   bs.Status.Reruns, Evictions: bs.Status.Evictions,
	}
}

// EndSearch gives a search its outcome. An owned search is healthy whatever it found: its parent
// decides what that means.
func EndSearch(bs *v1alpha1.BarrierSearch, result task.Result, stored *v1alpha1.Stored, now time.Time) {
	c := ended(result.Outcome == v1alpha1.OutcomeFound || metav1.GetControllerOf(bs) != nil)
	bs.Status = v1alpha1.BarrierSearchStatus{
		Progress: c.progress(bs.Status.Progress, bs.Generation, string(result.Outcome), result.Message, now),
		Outcome:  result.Outcome, Cause: result.Cause, Message: shortened(result.Message), Degree: int32(result.Degree), Barrier: whole(result.Barrier),
		Witnesses: bounded(v1alpha1.Evidence{Witnesses: result.Witnesses}).Witnesses, Warnings: shortenedAll(slices.Concat(result.TextWarnings, result.Remarks, result.Warnings)),
		Time: &metav1.Duration{Duration: (result.Elapsed + time.Millisecond - 1).Truncate(time.Millisecond)}, Result: stored,
		Reruns: bs.Status.Reruns, Evictions: bs.Status.Evictions,
	}
}
