package controllers

import (
	"context"
	"fmt"
	"time"

	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/status"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=hyperverifications,verbs=get;list;watch
// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=hyperverifications/status;hyperverifications/finalizers,verbs=update

// verificationReconciler expands a HyperVerification into searches, and assembles their results.
type verificationReconciler struct{ cluster }

func (r *verificationReconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	var before v1alpha1.HyperVerification
	if err := r.Get(ctx, request.NamespacedName, &before); err != nil || !before.DeletionTimestamp.IsZero() {
		return ctrl.Result{}, client.IgnoreNotFound(err)
	}
	if settled, err := r.isSettled(ctx, &before); settled || err != nil {
		return ctrl.Result{}, err
	}
	hv := before.DeepCopy()
	if hv.Status.Verdict != "" && hv.Status.ObservedGeneration != hv.Generation {
		// Planning and checking can take a while, and the old verdict must not stand meanwhile.
		edited := status.Waiting{Reason: "SpecChanged", Message: "The spec has changed."}
		status.Wait(hv, edited, v1alpha1.AutomatonSize{}, v1alpha1.SearchCounts{}, time.Now())
		return r.finish(ctx, &before, hv, true)
	}
	err := r.advance(ctx, hv)
	if waiting, refused := refusal(err); refused {
		status.Wait(hv, waiting, hv.Status.Automaton, hv.Status.Searches, time.Now())
	} else if err != nil {
		return ctrl.Result{}, err
	}
	return r.finish(ctx, &before, hv, hv.Status.Verdict == "" && !hv.Spec.Suspend)
}

// isSettled reports whether the verdict is about this spec, from this checker, and has its proof.
func (r *verificationReconciler) isSettled(ctx context.Context, hv *v1alpha1.HyperVerification) (bool, error) {
	s := hv.Status
	if s.Verdict == "" || s.ObservedGeneration != hv.Generation || s.CheckerVersion != proof.CheckerVersion ||
		s.ObservedRetry != hv.Annotations[v1alpha1.RetryAnnotation] {
		return false, nil
	}
	data, err := r.load(ctx, hv, s.Proof)
	return s.Proof == nil || data != nil, err
}

func (r *verificationReconciler) advance(ctx context.Context, hv *v1alpha1.HyperVerification) error {
	family, err := r.familyOf(ctx, hv)
	if err != nil {
		return err
	}
	p, step := nextStep(ctx, hv, family)
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := family.prune(ctx, step); err != nil {
		return err
	}
	counts := step.Counts(family.results)
	if step.Conclusion != nil {
		return r.conclude(ctx, hv, step.Conclusion, counts)
	}
	waiting := suspended
	if !hv.Spec.Suspend {
		if err := family.start(ctx, step.Tasks, p.Parallelism()); err != nil {
			return err
		}
		waiting = family.waiting(step.Tasks)
	}
	counts.Running = int32(family.running())
	status.Wait(hv, waiting, p.AutomatonSize(), counts, time.Now())
	return nil
}

// nextStep asks the plan, within the deadline. The plan is nil only where the step has a conclusion.
func nextStep(ctx context.Context, hv *v1alpha1.HyperVerification, family *family) (*plan.Plan, plan.Step) {
	ctx, cancel := context.WithTimeout(ctx, checkDeadline)
	defer cancel()
	p, err := plan.New(ctx, &hv.Spec)
	if err != nil && ctx.Err() == nil {
		return nil, plan.Step{Conclusion: plan.Invalid(err)}
	}
	var step plan.Step
	if err == nil {
		step, err = p.Next(ctx, family.results)
	}
	if err != nil {
		step.Conclusion = plan.TimedOut(fmt.Sprintf("Planning and checking took more than %v.", checkDeadline))
	}
	return p, step
}

func (r *verificationReconciler) conclude(ctx context.Context, hv *v1alpha1.HyperVerification, conclusion *plan.Conclusion, counts v1alpha1.SearchCounts) error {
	var stored *v1alpha1.Stored
	if conclusion.Proof != nil {
		document, err := proof.Marshal(conclusion.Proof)
		if err == nil {
			document, err = solverpod.Compress(document)
		}
		if err == nil {
			stored, err = r.store(ctx, hv, document)
		}
		if err != nil {
			return err
		}
	}
	status.Conclude(hv, conclusion, counts, time.Now())
	hv.Status.Proof = stored
	return r.keepOnly(ctx, hv, stored)
}
