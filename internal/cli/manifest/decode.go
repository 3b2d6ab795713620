package manifest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	yamlnode "go.yaml.in/yaml/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// maxDegree is the limit that the CRDs set.
const maxDegree = 20

// readObject takes an object or a List, as JSON and with its place in the YAML.
func (r *fileReader) readObject(p place, document []byte) error {
	if !bytes.HasPrefix(document, []byte("{")) {
		return r.passOver(p, "")
	}
	var header struct {
		metav1.TypeMeta `json:",inline"`
		Items           json.RawMessage `json:"items"`
	}
	if err := json.Unmarshal(document, &header); err != nil {
		return fmt.Errorf("line %d: apiVersion and kind must be strings", p.line("kind"))
	}
	if strings.HasSuffix(header.Kind, "List") && header.Items != nil {
		return r.readItems(p, header.Items)
	}
	if !meantAsOurs(header.TypeMeta, p.node) {
		return r.passOver(p, header.Kind)
	}
	if err := p.checkHeader(header.TypeMeta); err != nil {
		return err
	}
	object := Object{place: p}
	if header.Kind == searchKind {
		object.Search, object.Invalid = decodeSearch(header.TypeMeta, document)
	} else {
		object.Verification, object.Invalid = decodeVerification(header.TypeMeta, document)
	}
	r.objects = append(r.objects, object)
	return nil
}

func (r *fileReader) readItems(p place, list json.RawMessage) error {
	var items []json.RawMessage
	if err := json.Unmarshal(list, &items); err != nil {
		return fmt.Errorf(`line %d: items must be a list; start each object with "- "`, p.line("items"))
	}
	for i, item := range items {
		own := p.at(fmt.Sprintf("items[%d]", i))
		if own.node == p.node {
			own.node = &yamlnode.Node{Line: p.node.Line} // the items came by a merge key, and have no place of their own
		}
		r.fail(r.readObject(own, item))
	}
	return nil
}

// decodeSearch returns as much as it could read, with no status, even of an invalid object.
func decodeSearch(header metav1.TypeMeta, document []byte) (*v1alpha1.BarrierSearch, error) {
	bs := &v1alpha1.BarrierSearch{TypeMeta: header}
	err := decodeStrictly(document, bs)
	bs.Status = v1alpha1.BarrierSearchStatus{}
	return bs, cmp.Or(err, validate(bs.Name, &bs.Spec.Model, bs.Spec.Search), validateSearch(&bs.Spec))
}

// decodeVerification does the same for the other kind.
func decodeVerification(header metav1.TypeMeta, document []byte) (*v1alpha1.HyperVerification, error) {
	hv := &v1alpha1.HyperVerification{TypeMeta: header}
	err := decodeStrictly(document, hv)
	hv.Status = v1alpha1.HyperVerificationStatus{}
	return hv, cmp.Or(err, validate(hv.Name, &hv.Spec.Model, hv.Spec.Search), oneOf("spec.expect", hv.Spec.Expect, v1alpha1.Verified, v1alpha1.Violated))
}

func oneOf[T ~string](field string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return &model.Error{Field: field, Cause: fmt.Sprintf("%q is not one of %v", value, allowed)}
}

// validate applies the rules of the CRDs that both kinds share.
func validate(name string, m *v1alpha1.Model, search v1alpha1.SearchOptions) error {
	if name == "" {
		return &model.Error{Field: "metadata.name", Cause: `it is missing; name the object, as in "name: room-2"`}
	}
	if faults := validation.IsDNS1123Subdomain(name); len(faults) > 0 {
		return &model.Error{Field: "metadata.name", Cause: fmt.Sprintf(`%.300q is no Kubernetes name; use lower-case letters, digits and "-", as in "room-2"`, name)}
	}
	if min(search.MinDegree, search.MaxDegree, search.Parallelism) < 0 || max(search.MinDegree, search.MaxDegree) > maxDegree {
		return &model.Error{Field: "spec.search", Cause: fmt.Sprintf("degrees run from 1 to %d, and parallelism is at least 1", maxDegree)}
	}
	if search.Timeout != nil && search.Timeout.Duration < 0 {
		return &model.Error{Field: "spec.search.timeout", Cause: "it may not be negative"}
	}
	for i, method := range search.Methods {
		err := oneOf(fmt.Sprintf("spec.search.methods[%d]", i), cmp.Or(method, `""`),
			v1alpha1.MethodPairBarriers, v1alpha1.MethodCommonBarrier, v1alpha1.MethodStrategies, v1alpha1.MethodRabin,
			v1alpha1.MethodInvariants, v1alpha1.MethodRanks, v1alpha1.MethodCounterexample, v1alpha1.MethodNegation, v1alpha1.MethodReachability, v1alpha1.MethodFiniteState)
		if err != nil {
			return err
		}
	}
	err := validateSystem("spec.system", m.System)
	for _, name := range slices.Sorted(maps.Keys(m.Systems)) {
		err = cmp.Or(err, validateSystem("spec.systems."+name, m.Systems[name]))
	}
	if m.Systems != nil && len(m.Systems) == 0 {
		return &model.Error{Field: "spec.systems", Cause: "it is empty; name a system in it, or leave it out"}
	}
	return err
}

func validateSystem(field string, system v1alpha1.System) error {
	return oneOf(field+".domainPolicy", system.DomainPolicy, v1alpha1.DomainProve, v1alpha1.DomainRestrict)
}

func validateSearch(spec *v1alpha1.BarrierSearchSpec) error {
	err := cmp.Or(oneOf("spec.task", spec.Task, v1alpha1.TaskPairs, v1alpha1.TaskDomain, v1alpha1.TaskStrategies, v1alpha1.TaskInvariant, v1alpha1.TaskRank, v1alpha1.TaskRefutation, v1alpha1.TaskReachability, v1alpha1.TaskFiniteState),
		oneOf("spec.domainUse", spec.DomainUse, v1alpha1.DomainUseProve, v1alpha1.DomainUseAssume, v1alpha1.DomainUseIgnore))
	for i, pair := range spec.Pairs {
		err = cmp.Or(err, oneOf(fmt.Sprintf("spec.pairs[%d].timing", i), pair.Timing,
			v1alpha1.TimingAlways, v1alpha1.TimingLater, v1alpha1.TimingAfterStart, v1alpha1.TimingAtStart))
	}
	return err
}
