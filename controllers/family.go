package controllers

import (
	"context"
	"fmt"

	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/status"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=barriersearches,verbs=get;list;watch;create;update;patch;delete

const (
	taskLabel       = "hyperbarrier.dev/task"
	titleAnnotation = "hyperbarrier.dev/title"
	maxTitleRunes   = 200
)

// family is a verification's children and their results, both by task key.
type family struct {
	cluster
	parent   *v1alpha1.HyperVerification
	children map[string]*v1alpha1.BarrierSearch
	results  plan.Results
}

// familyOf reads the children. It removes those that deserve another try.
func (c cluster) familyOf(ctx context.Context, hv *v1alpha1.HyperVerification) (*family, error) {
	var list v1alpha1.BarrierSearchList
	if err := c.listOwned(ctx, hv, &list); err != nil {
		return nil, err
	}
	f := &family{c, hv, map[string]*v1alpha1.BarrierSearch{}, plan.Results{}}
	for i := range list.Items {
		child := &list.Items[i]
		key, outcome := child.Labels[taskLabel], child.Status.Outcome
		switch {
		case !metav1.IsControlledBy(child, hv):
			continue
		case outcome == v1alpha1.OutcomeCancelled: // it has no result
		case outcome == v1alpha1.OutcomeFound:
			packed, err := c.load(ctx, child, child.Status.Result)
			if err != nil {
				return nil, err
			}
			// If the result is lost, the child searches again.
			if result, err := solverpod.Unpack(packed); err == nil {
				f.results[key] = result
			}
		case outcome != "" && deservesRetry(child, hv):
			if err := c.remove(ctx, child); err != nil {
				return nil, err
			}
			continue
		case outcome != "":
			f.results[key] = task.Result{Outcome: outcome, Cause: child.Status.Cause, Message: child.Status.Message, Warnings: child.Status.Warnings}
		}
		f.children[key] = child
	}
	return f, nil
}

// deservesRetry reports whether the user has asked for a retry since the child began, or has changed
// the pod settings under which it failed.
func deservesRetry(child *v1alpha1.BarrierSearch, hv *v1alpha1.HyperVerification) bool {
	return child.Annotations[v1alpha1.RetryAnnotation] != hv.Annotations[v1alpha1.RetryAnnotation] ||
		child.Status.Outcome == v1alpha1.OutcomeFailed && !equality.Semantic.DeepEqual(child.Spec.Solver, hv.Spec.Solver)
}

// prune removes the children that the step does not want, and cancels those that its verdict leaves
// running. A cancelled child that is wanted again is made anew.
func (f *family) prune(ctx context.Context, step plan.Step) error {
	for key, child := range f.children {
		_, ended := f.results[key]
		var err error
		switch cancelled := !ended && child.Annotations[v1alpha1.CancelAnnotation] != ""; {
		case !step.Wants(key) || cancelled && step.Conclusion == nil:
			delete(f.children, key)
			err = f.remove(ctx, child)
		case !ended && !cancelled && step.Conclusion != nil:
			marked := child.DeepCopy()
			metav1.SetMetaDataAnnotation(&marked.ObjectMeta, v1alpha1.CancelAnnotation, "The verification has its verdict, so this search is needless.")
			err = client.IgnoreNotFound(f.Patch(ctx, marked, client.MergeFrom(child)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *family) running() (count int) {
	for key := range f.children {
		if _, ended := f.results[key]; !ended {
			count++
		}
	}
	return count
}

// start creates the missing children, up to the limit, and passes on changed pod settings.
func (f *family) start(ctx context.Context, tasks []plan.Task, limit int) error {
	for _, t := range tasks {
		var err error
		child := f.children[t.Key]
		switch {
		case child == nil && f.running() < limit:
			child = &v1alpha1.BarrierSearch{ObjectMeta: childMeta(f.parent, t.Key), Spec: t.Spec}
			child.Labels[taskLabel] = t.Key
			child.Annotations = map[string]string{titleAnnotation: fmt.Sprintf("%.*s", maxTitleRunes, t.Title)}
			if retry := f.parent.Annotations[v1alpha1.RetryAnnotation]; retry != "" {
				child.Annotations[v1alpha1.RetryAnnotation] = retry
			}
			f.children[t.Key], err = child, f.createOwned(ctx, f.parent, child)
		case child != nil && child.Status.Outcome == "" && !equality.Semantic.DeepEqual(child.Spec.Solver, t.Spec.Solver):
			child.Spec.Solver = t.Spec.Solver
			err = f.Update(ctx, child)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// waiting passes on the cause of the first blocked child, if there is one.
func (f *family) waiting(tasks []plan.Task) status.Waiting {
	ended := 0
	for _, t := range tasks {
		if _, done := f.results[t.Key]; done {
			ended++
		} else if child := f.children[t.Key]; child != nil {
			if ready := meta.FindStatusCondition(child.Status.Conditions, v1alpha1.ConditionReady); ready != nil && ready.Status == metav1.ConditionFalse {
				return status.Waiting{Reason: ready.Reason, Message: fmt.Sprintf("Search %s: %s", child.Name, ready.Message), Blocked: true}
			}
		}
	}
	return status.Waiting{Reason: "Searching", Message: fmt.Sprintf("%d of %d searches have ended.", ended, len(tasks))}
}
