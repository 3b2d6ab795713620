package controllers

import (
	"fmt"
	"strings"
	"testing"

	apiextensions "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
)

func storedCRD(t *testing.T, plural string) *apiextensions.CustomResourceDefinition {
	crd := &apiextensions.CustomResourceDefinition{}
	if err := api.Get(t.Context(), client.ObjectKey{Name: plural + ".hyperbarrier.dev"}, crd); err != nil {
		t.Fatal(err)
	}
	return crd
}

// raw stands for an object that the Go type may be unable to hold.
func raw(object client.Object) *unstructured.Unstructured {
	stored := untyped(kindOf(object))
	stored.SetNamespace(object.GetNamespace())
	stored.SetName(object.GetName())
	return stored
}

func memoryLimit(quantity string) string {
	return fmt.Sprintf(`{"spec":{"solver":{"resources":{"limits":{"memory":%s}}}}}`, quantity)
}

func conditionAt(time string) string {
	return fmt.Sprintf(`{"status":{"conditions":[{"type":"Ready","status":"True","reason":"R","message":"","lastTransitionTime":%q}]}}`, time)
}

func (f *fixture) loneSearch() *v1alpha1.BarrierSearch {
	bs := &v1alpha1.BarrierSearch{
		ObjectMeta: metav1.ObjectMeta{Name: "lone", Namespace: f.namespace},
		Spec:       v1alpha1.BarrierSearchSpec{Model: halving, Quantifiers: "forall p.", Pairs: []v1alpha1.Pair{{From: "x[p] <= 1", Avoid: "x[p] >= 3"}}},
	}
	f.must(api.Create(f.Context(), bs))
	return bs
}

// write patches the spec or the status, whichever the patch is about.
func (f *fixture) write(object client.Object, patch string, options ...client.PatchOption) error {
	if strings.HasPrefix(patch, `{"status"`) {
		return api.Status().Patch(f.Context(), raw(object), merge(patch), &client.SubResourcePatchOptions{PatchOptions: *(&client.PatchOptions{}).ApplyOptions(options)})
	}
	return api.Patch(f.Context(), raw(object), merge(patch), options...)
}

func TestSchemaAdmitsNoMoreThanTheGoTypes(t *testing.T) {
	f := prepare(t)
	hv, bs := f.applyBounded("subject"), f.loneSearch()
	both := []string{
		memoryLimit(`"2e9."`), memoryLimit(`"1e1.5"`), memoryLimit(`"1e-999999999"`), memoryLimit(`"1e99999999999999999999"`),
		memoryLimit(`"` + strings.Repeat("9", 1000) + `"`), memoryLimit("1e30"), memoryLimit("1.5"),
		`{"spec":{"solver":{"resources":{"requests":{"cpu":"1e.5"}}}}}`,
		`{"spec":{"solver":{"tolerations":[{"tolerationSeconds":9223372036854775808}]}}}`,
		`{"status":{"observedGeneration":1e19}}`,
		conditionAt("2026-01-01t00:00:00z"), conditionAt("2026-01-01T00:00:00+99:99"), conditionAt("2026-01-01T00:00:00x5Z"), conditionAt("2026-02-30T00:00:00Z"),
	}
	for object, patches := range map[client.Object][]string{
		hv: {`{"spec":{"search":{"parallelism":2147483648}}}`, `{"spec":{"search":{"timeout":"9999999h"}}}`, `{"status":{"automaton":{"states":2147483648,"edges":0}}}`},
		bs: {`{"status":{"time":"soon"}}`, `{"status":{"time":"9999999h"}}`, `{"status":{"reruns":-2147483649}}`},
	} {
		for _, patch := range append(patches, both...) {
			if err := f.write(object, patch, client.DryRunAll); !apierrors.IsInvalid(err) {
				t.Errorf("%s: %.120s gave %v", object.GetName(), patch, err)
			}
		}
		for _, patch := range []string{memoryLimit(`"2e9"`), memoryLimit(`"1.5Gi"`), memoryLimit("2000000000"), conditionAt("2026-01-01T00:00:00.5-08:00")} {
			f.must(f.write(object, patch, client.DryRunAll))
		}
	}
}

// widened drops every bound on a single value.
func widened(schema apiextensions.JSONSchemaProps) apiextensions.JSONSchemaProps {
	schema.Pattern, schema.Format, schema.Maximum = "", "", nil
	for name, property := range schema.Properties {
		schema.Properties[name] = widened(property)
	}
	if schema.Items != nil {
		schema.Items.Schema = new(widened(*schema.Items.Schema))
	}
	if values := schema.AdditionalProperties; values != nil && values.Schema != nil {
		values.Schema = new(widened(*values.Schema))
	}
	return schema
}

// smuggle stores a patch as a wider schema would have, and puts the present schema back.
func (f *fixture) smuggle(plural string, patches map[client.Object]string) {
	narrow := storedCRD(f.T, plural)
	install := func(schema apiextensions.JSONSchemaProps) {
		crd := storedCRD(f.T, plural)
		changed := crd.DeepCopy()
		changed.Spec.Versions[0].Schema.OpenAPIV3Schema = &schema
		f.must(api.Patch(f.Context(), changed, client.MergeFrom(crd)))
	}
	install(widened(*narrow.Spec.Versions[0].Schema.OpenAPIV3Schema.DeepCopy()))
	for object, patch := range patches {
		f.until(func() bool { return f.write(object, patch) == nil })
	}
	install(*narrow.Spec.Versions[0].Schema.OpenAPIV3Schema)
	for object := range patches {
		f.until(func() bool { return apierrors.IsInvalid(f.write(object, memoryLimit(`"7e7."`), client.DryRunAll)) })
	}
}

// awaitReady waits for "status/reason: message" of an object that may be unreadable to begin with a text.
func (f *fixture) awaitReady(object client.Object, want string) {
	f.Helper()
	stored := raw(object)
	f.await(stored, func() bool {
		read, _, err := lenient.Decode[struct {
			Status v1alpha1.Progress `json:"status"`
		}](stored)
		f.must(err)
		ready := readyCondition(read.Status)
		return strings.HasPrefix(fmt.Sprintf("%s/%s: %s", ready.Status, ready.Reason, ready.Message), want)
	})
}

// The CRDs are shared, so this test does not run beside others.
func TestStoredObjectsThatCannotBeDecodedHarmOnlyThemselves(t *testing.T) {
	f := inNamespace(t, "unreadable")
	neighbour := f.addNeighbour()
	f.start()
	finished := f.verifyBounded()
	child := f.searches()[0]
	f.stop()
	typo, hang, overflow, lone := f.applyBounded("typo"), f.applyBounded("hang"), f.applyBounded("overflow"), f.loneSearch()
	f.smuggle("hyperverifications", map[client.Object]string{
		typo: memoryLimit(`"2e9."`), hang: memoryLimit(`"1e-999999999"`), overflow: `{"spec":{"search":{"parallelism":4294967297}}}`,
		finished: conditionAt("2026-01-01t00:00:00z"),
	})
	f.smuggle("barriersearches", map[client.Object]string{lone: memoryLimit(`"2e9."`), &child: `{"status":{"time":"soon"}}`})
	if listed, err := lenient.List[v1alpha1.HyperVerification](t.Context(), api, "HyperVerification", f.namespace); err != nil || len(listed) != 4 {
		t.Errorf("the commands would list %d verifications, %v", len(listed), err)
	}
	f.start()
	neighbour.verifyBounded()

	const flaw = "spec.solver.resources.limits.memory cannot be read: "
	f.awaitReady(typo, "False/"+plan.ReasonInvalid+": "+flaw+`"2e9."`)
	f.awaitReady(hang, "False/"+plan.ReasonInvalid+": "+flaw+`"1e-999999999"`)
	f.awaitReady(overflow, "False/"+plan.ReasonInvalid+": spec.search.parallelism cannot be read")
	f.awaitReady(lone, "False/Unreadable: "+flaw)
	for _, mended := range []client.Object{finished, &child} {
		f.until(func() bool { return api.Get(t.Context(), client.ObjectKeyFromObject(mended), mended) == nil })
	}
	f.awaitVerdict(finished, v1alpha1.Verified, proved)
	f.expectJobsRun(3)

	f.must(f.write(hang, `{"metadata":{"labels":{"still":"updatable"}}}`))
	for _, object := range []client.Object{typo, lone} {
		f.must(f.write(object, memoryLimit(`"2e9"`)))
		f.awaitReady(object, "True/")
	}
}
