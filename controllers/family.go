package controllers

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=barriersearches,verbs=get;list;watch;create;patch;delete

const (
	taskLabel     = "hyperbarrier.dev/task"
	maxTitleRunes = 200
)

// family is a verification's children and their results, both by task key.
type family struct {
	cluster
	parent   *v1alpha1.HyperVerification
	children map[string]*v1alpha1.BarrierSearch
	results  plan.Results
	// forged holds, by key, why the checker rejects a result that its child says was found.
	forged map[string]error
}

// familyOf reads the children. It removes those that deserve another try.
func (c cluster) familyOf(ctx context.Context, hv *v1alpha1.HyperVerification) (*family, error) {
	// A stale list could leave a child running that the verdict makes needless.
	var list v1alpha1.BarrierSearchList
	if err := c.live.List(ctx, &list, ownedBy(hv)...); err != nil {
		return nil, err
	}
	f := &family{c, hv, map[string]*v1alpha1.BarrierSearch{}, plan.Results{}, map[string]error{}}
	for i := range list.Items {
		child := &list.Items[i]
		if !metav1.IsControlledBy(child, hv) || !child.DeletionTimestamp.IsZero() {
			continue
		}
		result, ended, err := c.loadResult(ctx, child)
		switch key := child.Labels[taskLabel]; {
		case err != nil:
		case ended && deservesRetry(child, result.Outcome, hv):
			err = c.remove(ctx, child)
		case ended:
			f.children[key], f.results[key] = child, result
		default:
			f.children[key] = child
		}
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// deservesRetry reports whether a search found nothing, and the user has since asked for a retry or
// changed the pod settings under which it failed or ran out of time.
func deservesRetry(child *v1alpha1.BarrierSearch, outcome v1alpha1.Outcome, hv *v1alpha1.HyperVerification) bool {
	starved := outcome == v1alpha1.OutcomeFailed || outcome == v1alpha1.OutcomeTimedOut
	return outcome != v1alpha1.OutcomeFound && child.Annotations[v1alpha1.RetryAnnotation] != hv.Annotations[v1alpha1.RetryAnnotation] ||
		starved && !equality.Semantic.DeepEqual(child.Spec.Solver, hv.Spec.Solver)
}

// nextStep asks the plan. The plan is nil only where the step has a conclusion.
func (f *family) nextStep(ctx context.Context) (*plan.Plan, plan.Step) {
	p, err := plan.New(ctx, &f.parent.Spec)
	if err != nil && ctx.Err() == nil {
		return nil, plan.Step{Conclusion: plan.Invalid(err)}
	}
	var step plan.Step
	for again := err == nil; again; {
		step, err = p.Next(ctx, f.results)
		again = false
		for _, t := range step.Suspects {
			if rejection := task.Check(ctx, &t.Spec, f.results[t.Key]); rejection != nil && ctx.Err() == nil {
				delete(f.results, t.Key)
				f.forged[t.Key], again = rejection, true
			}
		}
	}
	if err != nil {
		step.Conclusion = plan.TimedOut(fmt.Sprintf("Planning and checking took more than %v.", checkDeadline))
	}
	return p, step
}

// prune removes the children that the step does not want, and cancels those that its verdict leaves
// running. One that is forged, or cancelled and wanted again, is made anew.
func (f *family) prune(ctx context.Context, step plan.Step) error {
	for key, child := range f.children {
		_, ended := f.results[key]
		if f.forged[key] != nil {
			f.tell(f.parent, corev1.EventTypeWarning, "ResultRejected", fmt.Sprintf("Search %s runs again, since its stored result was rejected: %v.", child.Name, f.forged[key]))
		}
		var err error
		switch cancelled := !ended && child.Annotations[v1alpha1.CancelAnnotation] != ""; {
		case !step.Wants(key) || f.forged[key] != nil || cancelled && step.Conclusion == nil:
			delete(f.children, key)
			err = f.remove(ctx, child)
		case !ended && step.Conclusion != nil:
			err = f.amend(ctx, child, func(bs *v1alpha1.BarrierSearch) {
				metav1.SetMetaDataAnnotation(&bs.ObjectMeta, v1alpha1.CancelAnnotation, "The verification has its verdict, so this search is needless.")
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *family) amend(ctx context.Context, child *v1alpha1.BarrierSearch, change func(*v1alpha1.BarrierSearch)) error {
	changed := child.DeepCopy()
	if change(changed); equality.Semantic.DeepEqual(changed, child) {
		return nil
	}
	return client.IgnoreNotFound(f.Patch(ctx, changed, client.MergeFrom(child)))
}

func (f *family) running() (count int) {
	for key := range f.children {
		if _, ended := f.results[key]; !ended {
			count++
		}
	}
	return count
}

// start creates the missing children, up to the limit, and passes on what may change in the others.
func (f *family) start(ctx context.Context, tasks []plan.Task, limit int) error {
	follow := func(child *v1alpha1.BarrierSearch) {
		child.Spec.Solver, child.Spec.Suspend = f.parent.Spec.Solver, f.parent.Spec.Suspend
		inherit(&child.ObjectMeta, f.parent)
	}
	for _, t := range tasks {
		var err error
		child := f.children[t.Key]
		switch _, ended := f.results[t.Key]; {
		case child == nil && !f.parent.Spec.Suspend && f.running() < limit:
			child = &v1alpha1.BarrierSearch{ObjectMeta: childMeta(f.parent, t.Key), Spec: t.Spec}
			child.Labels[taskLabel] = t.Key
			child.Annotations = map[string]string{v1alpha1.TitleAnnotation: fmt.Sprintf("%.*s", maxTitleRunes, t.Title)}
			if retry := f.parent.Annotations[v1alpha1.RetryAnnotation]; retry != "" {
				child.Annotations[v1alpha1.RetryAnnotation] = retry
			}
			follow(child)
			f.children[t.Key], err = child, client.IgnoreAlreadyExists(f.createOwned(ctx, f.parent, child))
		case child != nil && !ended:
			err = f.amend(ctx, child, follow)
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
		} else if child := f.children[t.Key]; child != nil && child.Status.Outcome == "" {
			if ready := meta.FindStatusCondition(child.Status.Conditions, v1alpha1.ConditionReady); ready != nil && ready.Status == metav1.ConditionFalse {
				return status.Waiting{Reason: ready.Reason, Message: fmt.Sprintf("Search %s: %s", child.Name, ready.Message), Blocked: true}
			}
		}
	}
	return status.Waiting{Reason: "Searching", Message: fmt.Sprintf("%d of %d searches have ended.", ended, len(tasks))}
}
