package controllers

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=hyperverifications,verbs=get;list;watch
// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=hyperverifications/status;hyperverifications/finalizers,verbs=update

// verificationReconciler expands a HyperVerification into searches, and assembles their results.
type verificationReconciler struct {
	cluster
	// checked holds, by name, the fingerprint of each verdict whose proof this process has checked.
	checked sync.Map
}

func fingerprint(hv *v1alpha1.HyperVerification) string {
	return fmt.Sprint(hv.UID, hv.Generation, hv.Status.Verdict, hv.Status.Proof)
}

func (r *verificationReconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	// A stale copy could start searches for a spec that is gone.
	var before v1alpha1.HyperVerification
	if err := r.live.Get(ctx, request.NamespacedName, &before); apierrors.IsNotFound(err) || !before.DeletionTimestamp.IsZero() {
		r.checked.Delete(request.NamespacedName)
		return ctrl.Result{}, nil
	} else if err != nil {
		return ctrl.Result{}, err
	}
	hv := before.DeepCopy()
	var again ctrl.Result
	if err := r.advance(ctx, hv); err != nil {
		var waiting *status.Waiting
		if waiting, again, err = obstacle(err); waiting == nil {
			return again, err
		}
		status.Wait(hv, *waiting, hv.Status.Automaton, hv.Status.Searches, time.Now())
	}
	if hv.Status.Verdict == "" && !hv.Spec.Suspend && again.IsZero() {
		again.RequeueAfter = 12 * pollInterval // its children raise the events that matter
	}
	written, err := r.publish(ctx, &before, hv, before.Status.Progress, hv.Status.Progress)
	if hv.Status.Verdict != "" && (written || before.Status.Verdict != "") {
		r.checked.Store(request.NamespacedName, fingerprint(hv))
	}
	if written && before.Status.Verdict == "" && hv.Status.Verdict != "" {
		r.metrics.verdicts.WithLabelValues(string(hv.Status.Verdict)).Inc()
		for _, warning := range hv.Status.Warnings {
			r.tell(hv, corev1.EventTypeWarning, "VerdictWarning", warning)
		}
	}
	return again, err
}

func (r *verificationReconciler) advance(ctx context.Context, hv *v1alpha1.HyperVerification) error {
	if hv.Status.Verdict != "" {
		return r.review(ctx, hv)
	}
	family, err := r.familyOf(ctx, hv)
	if err != nil {
		return err
	}
	var p *plan.Plan
	var step plan.Step
	if err := r.checks.run(ctx, hv, planCheck, func(ctx context.Context) { p, step = family.nextStep(ctx) }); err != nil {
		return err
	}
	if err := family.prune(ctx, step); err != nil {
		return err
	}
	counts := step.Counts(family.results)
	if step.Conclusion != nil {
		return r.conclude(ctx, hv, step.Conclusion, counts)
	}
	if err := family.start(ctx, step.Tasks, p.Parallelism()); err != nil {
		return err
	}
	waiting := family.waiting(step.Tasks)
	if hv.Spec.Suspend {
		waiting = suspended
	}
	counts.Running = int32(family.running())
	status.Wait(hv, waiting, p.AutomatonSize(), counts, time.Now())
	return nil
}

// review clears a verdict that may no longer stand. That is written before any planning, which can take a while.
func (r *verificationReconciler) review(ctx context.Context, hv *v1alpha1.HyperVerification) error {
	s := &hv.Status
	withdraw := func(reason, message string) error {
		status.Wait(hv, status.Waiting{Reason: reason, Message: message}, v1alpha1.AutomatonSize{}, v1alpha1.SearchCounts{}, time.Now())
		return nil
	}
	proved := s.Verdict == v1alpha1.Verified || s.Verdict == v1alpha1.Violated
	switch {
	case s.ObservedGeneration != hv.Generation:
		return withdraw("SpecChanged", "The spec has changed.")
	case !proved && s.ObservedRetry != hv.Annotations[v1alpha1.RetryAnnotation]:
		return withdraw("Retrying", "The retry annotation has a new value.")
	case !proved && s.CheckerVersion != proof.CheckerVersion:
		return withdraw("NewVersion", "A new version looks at the searches again.")
	case !proved:
		return nil
	}
	s.ObservedRetry = hv.Annotations[v1alpha1.RetryAnnotation]
	document, err := store.Load(ctx, r, hv.Namespace, s.Proof)
	if errors.Is(err, store.ErrLost) {
		return withdraw("ProofLost", fmt.Sprintf("The proof is put together again: %v.", err))
	}
	if known, _ := r.checked.Load(client.ObjectKeyFromObject(hv)); err != nil || known == fingerprint(hv) {
		return err
	}
	var rejection error
	if err := r.checks.run(ctx, hv, storedCheck, func(ctx context.Context) { rejection = supports(ctx, hv, document) }); err != nil {
		return err
	}
	if rejection != nil {
		return withdraw("StoredProofRejected", fmt.Sprintf("The stored proof does not show the verdict: %v.", rejection))
	}
	s.CheckerVersion = proof.CheckerVersion
	return nil
}

// supports returns nil only if a proof shows the verification's verdict.
func supports(ctx context.Context, hv *v1alpha1.HyperVerification, document []byte) error {
	problem, err := plan.Compile(&hv.Spec)
	if err != nil {
		return err
	}
	p, err := proof.Unmarshal(document)
	if err != nil {
		return err
	}
	if p.Refutes() != (hv.Status.Verdict == v1alpha1.Violated) {
		return errors.New("it decides the formula the other way")
	}
	return proof.Check(ctx, problem, p)
}

func (r *verificationReconciler) conclude(ctx context.Context, hv *v1alpha1.HyperVerification, conclusion *plan.Conclusion, counts v1alpha1.SearchCounts) error {
	var stored *v1alpha1.Stored
	if conclusion.Proof != nil {
		document, err := proof.Marshal(conclusion.Proof)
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
