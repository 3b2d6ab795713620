package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=hyperverifications,verbs=get;list;watch
// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=hyperverifications/status;hyperverifications/finalizers,verbs=update

// restoreInterval is how soon a verification looks whether its restored searches have their results again.
const restoreInterval = time.Second

// verifications expands each HyperVerification into searches, and assembles their results.
type verifications struct {
	cluster
	// checked holds, by name, the fingerprint of each verdict whose proof this process has checked.
	checked sync.Map
}

func fingerprint(hv *v1alpha1.HyperVerification) string {
	return fmt.Sprint(hv.UID, hv.Generation, hv.Status.Verdict, hv.Status.Proof)
}

func (r *verifications) progress(hv *v1alpha1.HyperVerification) v1alpha1.Progress {
	return hv.Status.Progress
}

func (r *verifications) forget(name types.NamespacedName) { r.checked.Delete(name) }

func (r *verifications) published(before, after *v1alpha1.HyperVerification) {
	if after.Status.Verdict == "" {
		return
	}
	r.checked.Store(client.ObjectKeyFromObject(after), fingerprint(after))
	if before.Status.Verdict == "" {
		r.metrics.verdicts.WithLabelValues(string(after.Status.Verdict)).Inc()
		for _, warning := range after.Status.Warnings {
			r.tell(after, corev1.EventTypeWarning, "VerdictWarning", warning)
		}
	}
}

// obstruct spares a verdict on the present spec, against which an error says nothing.
func (r *verifications) obstruct(_ context.Context, hv *v1alpha1.HyperVerification, cause status.Waiting) {
	if hv.Status.Verdict != "" && hv.Status.ObservedGeneration == hv.Generation {
		status.Degrade(&hv.Status.Progress, cause, time.Now())
	} else {
		status.Wait(hv, cause, hv.Status.Automaton, hv.Status.Searches, time.Now())
	}
}

func (r *verifications) advance(ctx context.Context, hv *v1alpha1.HyperVerification, flaws lenient.Flaws) (again time.Duration, err error) {
	restoring, err := r.adoptSearches(ctx, hv)
	if err := errors.Join(err, r.adoptProof(ctx, hv)); err != nil {
		return 0, fmt.Errorf("adopting what was restored: %w", err)
	}
	if hv.Status.Verdict != "" {
		return 0, r.review(ctx, hv, flaws)
	}
	family, err := r.familyOf(ctx, hv, flaws.In("spec"))
	if err != nil {
		return 0, err
	}
	if restoring {
		waiting := status.Waiting{Reason: "Restoring", Message: "The restored searches take up their results."}
		status.Wait(hv, cmp.Or(family.trouble(), waiting), hv.Status.Automaton, hv.Status.Searches, time.Now())
		return restoreInterval, nil
	}
	if err := r.execute(ctx, hv, family); err != nil || hv.Status.Verdict != "" || hv.Spec.Suspend {
		return 0, err
	}
	return 12 * pollInterval, nil // its children raise the events that matter
}

// execute carries out the plan's next step.
func (r *verifications) execute(ctx context.Context, hv *v1alpha1.HyperVerification, family *family) error {
	var p *plan.Plan
	var step plan.Step
	if err := r.check(ctx, hv, planCheck, func(ctx context.Context) { p, step = family.nextStep(ctx) }); err != nil {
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
func (r *verifications) review(ctx context.Context, hv *v1alpha1.HyperVerification, flaws lenient.Flaws) error {
	s := &hv.Status
	withdraw := func(reason, message string) error {
		status.Wait(hv, status.Waiting{Reason: reason, Message: message}, v1alpha1.AutomatonSize{}, v1alpha1.SearchCounts{}, time.Now())
		return nil
	}
	meta.RemoveStatusCondition(&s.Conditions, v1alpha1.ConditionDegraded)
	proved := s.Verdict == v1alpha1.Verified || s.Verdict == v1alpha1.Violated
	switch {
	case s.ObservedGeneration != hv.Generation:
		return withdraw("SpecChanged", "The spec has changed.")
	case flaws.In("status") != nil:
		return withdraw("StatusRewritten", fmt.Sprintf("The verdict is put together again: %v.", flaws.In("status")))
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
	if err := r.check(ctx, hv, storedCheck, func(ctx context.Context) { rejection = supports(ctx, hv, document) }); err != nil {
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

func (r *verifications) conclude(ctx context.Context, hv *v1alpha1.HyperVerification, conclusion *plan.Conclusion, counts v1alpha1.SearchCounts) error {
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
