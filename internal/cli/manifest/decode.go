package manifest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

const maxDegree = 20

func decode(p place, document []byte) (objects []Object, err error) {
	var header struct {
		metav1.TypeMeta `json:",inline"`
		Items           json.RawMessage `json:"items"`
	}
	if !strings.HasPrefix(string(document), "{") {
		return nil, nil // an empty document, or data that is no object
	}
	if err := json.Unmarshal(document, &header); err != nil {
		return nil, err
	}
	group, _, _ := strings.Cut(header.APIVersion, "/")
	ourKind := header.Kind == "HyperVerification" || header.Kind == "BarrierSearch"
	switch {
	case strings.HasSuffix(header.Kind, "List") && header.Items != nil:
		return decodeItems(p, header.Items)
	case group != v1alpha1.GroupVersion.Group && (!ourKind || strings.Contains(header.APIVersion, "/")):
		return nil, nil
	case header.APIVersion != v1alpha1.GroupVersion.String():
		return nil, fmt.Errorf("line %d: apiVersion is %q; this version reads %s", p.line("apiVersion"), header.APIVersion, v1alpha1.GroupVersion)
	case !ourKind:
		return nil, fmt.Errorf("line %d: unknown kind %q; the kinds are HyperVerification and BarrierSearch", p.line("kind"), header.Kind)
	case header.Kind == "BarrierSearch":
		bs := &v1alpha1.BarrierSearch{TypeMeta: header.TypeMeta}
		invalid := cmp.Or(decodeStrictly(document, bs), validate(bs.Name, &bs.Spec.Model, bs.Spec.Search), validateSearch(&bs.Spec))
		bs.Status = v1alpha1.BarrierSearchStatus{}
		return []Object{{place: p, Search: bs, Invalid: invalid}}, nil
	}
	hv := &v1alpha1.HyperVerification{TypeMeta: header.TypeMeta}
	invalid := cmp.Or(decodeStrictly(document, hv), validate(hv.Name, &hv.Spec.Model, hv.Spec.Search),
		oneOf("spec.expect", hv.Spec.Expect, v1alpha1.Verified, v1alpha1.Violated))
	hv.Status = v1alpha1.HyperVerificationStatus{}
	return []Object{{place: p, Verification: hv, Invalid: invalid}}, nil
}

func decodeItems(p place, list json.RawMessage) (objects []Object, err error) {
	var items []json.RawMessage
	err = json.Unmarshal(list, &items)
	for i, item := range items {
		found, fault := decode(p.at(fmt.Sprintf("items[%d]", i)), item)
		objects, err = append(objects, found...), cmp.Or(err, fault)
	}
	return objects, err
}

func oneOf[T ~string](field string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return &model.Error{Field: field, Cause: fmt.Sprintf("%q is not one of %v", value, allowed)}
}

// validate applies the rules of the CRDs that both kinds share.
func validate(name string, m *v1alpha1.Model, search v1alpha1.SearchOptions) error {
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
			v1alpha1.MethodInvariants, v1alpha1.MethodRanks, v1alpha1.MethodCounterexample, v1alpha1.MethodNegation)
		if err != nil {
			return err
		}
	}
	return oneOf("spec.system.domainPolicy", m.System.DomainPolicy, v1alpha1.DomainProve, v1alpha1.DomainRestrict)
}

func validateSearch(spec *v1alpha1.BarrierSearchSpec) error {
	err := cmp.Or(oneOf("spec.task", spec.Task, v1alpha1.TaskPairs, v1alpha1.TaskDomain, v1alpha1.TaskStrategies, v1alpha1.TaskInvariant, v1alpha1.TaskRank, v1alpha1.TaskRefutation),
		oneOf("spec.domainUse", spec.DomainUse, v1alpha1.DomainUseProve, v1alpha1.DomainUseAssume, v1alpha1.DomainUseIgnore))
	for i, pair := range spec.Pairs {
		err = cmp.Or(err, oneOf(fmt.Sprintf("spec.pairs[%d].timing", i), pair.Timing,
			v1alpha1.TimingAlways, v1alpha1.TimingLater, v1alpha1.TimingAfterStart, v1alpha1.TimingAtStart))
	}
	return err
}
