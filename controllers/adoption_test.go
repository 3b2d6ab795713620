package controllers

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	batchv1 "k8s.io/api/batch/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// backup holds a namespace's objects by kind.
type backup map[schema.GroupVersionKind][]unstructured.Unstructured

// restoreOrder is Velero's.
var restoreOrder = []schema.GroupVersionKind{configMapKind, searchKind, verificationKind, jobKind}

func (f *fixture) snapshot() backup {
	b := backup{}
	for _, kind := range restoreOrder {
		list := untypedList(kind)
		f.must(api.List(f.Context(), list, client.InNamespace(f.namespace)))
		b[kind] = list.Items
	}
	return b
}

// collectGarbage deletes what belonged to a deleted search, since envtest has no garbage collector.
func (f *fixture) collectGarbage() {
	b := f.snapshot()
	for _, object := range slices.Concat(b[configMapKind], b[jobKind]) {
		owns := func(owner unstructured.Unstructured) bool { return metav1.IsControlledBy(&object, &owner) }
		if !slices.ContainsFunc(slices.Concat(b[searchKind], b[verificationKind]), owns) {
			f.must(cluster{Client: api}.remove(f.Context(), &object))
		}
	}
}

// disaster stops the manager, and leaves only a backup.
func (f *fixture) disaster() backup {
	f.stop()
	f.collectGarbage()
	b := f.snapshot()
	for _, kind := range append(restoreOrder, podKind) {
		f.must(api.DeleteAllOf(f.Context(), untyped(kind), client.InNamespace(f.namespace), client.PropagationPolicy(metav1.DeletePropagationBackground)))
	}
	clear(f.served)
	return b
}

// restore makes objects anew, without their UIDs, statuses and owner references.
func (f *fixture) restore(b backup, kinds ...schema.GroupVersionKind) {
	for _, kind := range kinds {
		for _, saved := range b[kind] {
			object := saved.DeepCopy()
			object.SetUID("")
			object.SetResourceVersion("")
			object.SetOwnerReferences(nil)
			unstructured.RemoveNestedField(object.Object, "spec", "selector")
			unstructured.RemoveNestedField(object.Object, "spec", "template", "metadata", "labels")
			f.must(api.Create(f.Context(), object))
		}
	}
}

// awaitNoOrphans also expects as many searches as there were.
func (f *fixture) awaitNoOrphans(hv *v1alpha1.HyperVerification, before backup) {
	f.Helper()
	f.await(hv, func() bool {
		now := f.snapshot()
		return len(now[searchKind]) == len(before[searchKind]) && !slices.ContainsFunc(slices.Concat(now[searchKind], now[configMapKind], now[jobKind]),
			func(object unstructured.Unstructured) bool { return metav1.GetControllerOf(&object) == nil })
	})
}

// awaitAtRest waits until a verdict's needless searches have been cancelled.
func (f *fixture) awaitAtRest(hv *v1alpha1.HyperVerification) {
	f.await(hv, func() bool {
		return hv.Status.Verdict != "" && !slices.ContainsFunc(f.searches(), func(bs v1alpha1.BarrierSearch) bool { return bs.Status.Outcome == "" })
	})
}

func TestRestoreRepeatsNoSearch(t *testing.T) {
	t.Parallel()
	// Were it false at the start too, that result could come after the verdict, and make a restored search needless.
	const failsLater = "forall p. x[p] >= 0.9 -> G x[p] >= 0.5"
	for name, c := range map[string]struct {
		name, formula string
		methods       []v1alpha1.Method
		unannotated   bool
	}{
		"long":        {name: strings.Repeat("long.", 20) + "name", formula: falsehood},
		"unannotated": {name: "old", formula: falsehood, unannotated: true},
		"cancelled":   {name: "refuted", formula: failsLater, methods: []v1alpha1.Method{}},
		"proved":      {name: "proved", formula: bounded},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			hv := f.apply(c.name, v1alpha1.HyperVerificationSpec{Formula: c.formula, Search: v1alpha1.SearchOptions{Methods: c.methods}})
			f.awaitAtRest(hv)
			verdict, conditions := hv.Status.Verdict, summary(hv.Status.Progress)
			b := f.disaster()
			for _, object := range slices.Concat(b[configMapKind], b[searchKind], b[jobKind]) {
				if c.unannotated {
					unstructured.RemoveNestedField(object.Object, "metadata", "annotations", ownerAnnotation)
					unstructured.RemoveNestedField(object.Object, "metadata", "annotations", digestAnnotation)
				}
			}
			f.restore(b, restoreOrder...)
			f.hold = isOrphan
			f.start()
			f.awaitVerdict(hv, verdict, conditions)
			f.awaitNoOrphans(hv, b)
			f.expectJobsRun(0)
		})
	}
}

func isOrphan(job *batchv1.Job) bool { return metav1.GetControllerOf(job) == nil }

func TestRestoreInTheWorstOrderLeavesNoDoubles(t *testing.T) {
	t.Parallel()
	for name, hold := range map[string]func(*batchv1.Job) bool{"midway": holdAll, "afterwards": nil} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			hv := f.verifyBounded()
			b := f.disaster()
			f.hold = hold
			f.start()
			f.restore(b, verificationKind)
			f.await(hv, func() bool { return len(f.jobs()) == 3 && (hold != nil || hv.Status.Verdict != "") })
			f.restore(b, configMapKind, searchKind)
			f.awaitVerdict(hv, v1alpha1.Verified, proved)
			f.awaitNoOrphans(hv, b)
		})
	}
}

func (f *fixture) verdictsGiven() (count float64) {
	for _, series := range f.series("hyperbarrier_verdicts_total") {
		count += series.GetCounter().GetValue()
	}
	return count
}

func TestRestoreThatKeepsTheStatusKeepsTheVerdict(t *testing.T) {
	f := newFixture(t)
	hv := f.verifyBounded()
	saved := hv.Status.DeepCopy()
	b := f.disaster()
	f.restore(b, configMapKind, searchKind, verificationKind)
	f.await(hv, func() bool { return true })
	hv.Status = *saved
	f.must(api.Status().Update(t.Context(), hv))
	f.start()
	f.awaitNoOrphans(hv, b)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	if _, err := store.Load(t.Context(), api, f.namespace, hv.Status.Proof); err != nil || f.verdictsGiven() != 0 {
		t.Errorf("the verdict did not stand throughout, or its proof is lost: %v", err)
	}
	f.expectJobsRun(0)
}

func TestRestoredResultIsCheckedLikeAnyOther(t *testing.T) {
	f := prepare(t)
	f.stop = func() {}
	bs := f.loneSearch()
	forgery, err := json.Marshal(task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{Barrier: model.Nothing()}})
	f.must(err)
	for _, document := range [][]byte{forgery, []byte(`{"outcome":"NotFound"}`)} {
		_, err = cluster{Client: api}.store(t.Context(), bs, document)
		f.must(err)
	}
	f.restore(f.disaster(), restoreOrder...)
	f.start()
	if f.await(bs, func() bool { return bs.Status.Outcome != "" }); bs.Status.Outcome != v1alpha1.OutcomeFound {
		t.Errorf("the outcome is %s", bs.Status.Outcome)
	}
	f.expectJobsRun(1)
}
