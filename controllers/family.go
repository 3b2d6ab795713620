package controllers

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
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
	parent *v1alpha1.HyperVerification
	// flaw names a field of the parent's spec that cannot be read.
	flaw     error
	children map[string]*v1alpha1.BarrierSearch
	results  plan.Results
	// forged holds, by key, why the checker rejects a result that its child says was found.
	forged map[string]error
	// twins are children whose key another has.
	twins []*v1alpha1.BarrierSearch
}

// familyOf reads the children. It removes those that deserve another try.
func (c cluster) familyOf(ctx context.Context, hv *v1alpha1.HyperVerification, flaw error) (*family, error) {
	// A stale list could leave a child running that the verdict makes needless.
	list := untypedList(searchKind)
	if err := c.live.List(ctx, list, ownedBy(hv)...); err != nil {
		return nil, err
	}
	f := &family{cluster: c, parent: hv, flaw: flaw, children: map[string]*v1alpha1.BarrierSearch{}, results: plan.Results{}, forged: map[string]error{}}
	for i := range list.Items {
		child, _, err := lenient.Decode[v1alpha1.BarrierSearch](&list.Items[i]) // a child reports its own flaws
		if err == nil && metav1.IsControlledBy(child, hv) && child.DeletionTimestamp.IsZero() {
			err = f.add(ctx, child)
		}
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *family) add(ctx context.Context, child *v1alpha1.BarrierSearch) error {
	result, ended, err := f.loadResult(ctx, child)
	if err != nil {
		return err
	}
	if ended && deservesRetry(child, result.Outcome, f.parent) {
		return f.remove(ctx, child)
	}
	key := child.Labels[taskLabel]
	// A restored search may come after its task has been begun again. One with a result is kept.
	if twin := f.children[key]; twin != nil && !ended {
		f.twins = append(f.twins, child)
		return nil
	} else if twin != nil {
		f.twins = append(f.twins, twin)
	}
	f.children[key] = child
	if ended {
		f.results[key] = result
	}
	return nil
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
	if f.flaw != nil {
		return nil, plan.Step{Conclusion: plan.Invalid(f.flaw)}
	}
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
	for _, twin := range f.twins {
		if err := f.remove(ctx, twin); err != nil {
			return err
		}
	}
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
	change(changed)
	if equality.Semantic.DeepEqual(changed, child) {
		return nil
	}
	patch, err := client.MergeFrom(child).Data(changed)
	if err != nil {
		return err
	}
	// Only metadata is asked for in return, since the Go type may refuse the rest.
	target := &metav1.PartialObjectMetadata{TypeMeta: typeMeta(searchKind), ObjectMeta: changed.ObjectMeta}
	return client.IgnoreNotFound(f.Patch(ctx, target, client.RawPatch(types.MergePatchType, patch)))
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
			child.Annotations[v1alpha1.TitleAnnotation] = fmt.Sprintf("%.*s", maxTitleRunes, t.Title)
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

// trouble passes on the cause of the first child that is blocked or degraded. It is empty if there is none.
func (f *family) trouble() status.Waiting {
	for _, key := range slices.Sorted(maps.Keys(f.children)) {
		child := f.children[key]
		cause := meta.FindStatusCondition(child.Status.Conditions, v1alpha1.ConditionDegraded)
		if ready := readyCondition(child.Status.Progress); child.Status.Outcome == "" && ready.Status == metav1.ConditionFalse {
			cause = &ready
		}
		if cause != nil {
			return blocked(cause.Reason, "Search %s: %s", child.Name, cause.Message)
		}
	}
	return status.Waiting{}
}

func (f *family) waiting(tasks []plan.Task) status.Waiting {
	ended := 0
	for _, t := range tasks {
		if _, done := f.results[t.Key]; done {
			ended++
		}
	}
	return cmp.Or(f.trouble(), status.Waiting{Reason: "Searching", Message: fmt.Sprintf("%d of %d searches have ended.", ended, len(tasks))})
}
