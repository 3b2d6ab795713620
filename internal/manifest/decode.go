package manifest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	yamlnode "go.yaml.in/yaml/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/validation"
	strictjson "sigs.k8s.io/json"
	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

const (
	maxDegree = 20
	// maxExpandedBytes bounds a document once its aliases are written out.
	maxExpandedBytes = 4 * maxFileBytes
)

func decodeYAML(source string, document []byte) ([]Object, error) {
	var root yamlnode.Node
	if err := yamlnode.Unmarshal(document, &root); err != nil {
		return nil, fmt.Errorf(`%w (indent with spaces, and quote a value that starts with "!" or holds ": ")`, err)
	}
	budget := maxExpandedBytes
	if !fits(&root, &budget, 0) {
		return nil, errors.New("its aliases or nesting expand past the size limit")
	}
	converted, err := yaml.YAMLToJSONStrict(document)
	if err != nil {
		return nil, err
	}
	objects, err := decode(source, converted)
	for i := range objects {
		objects[i].Invalid = cmp.Or(swallowedNegation(document, &root), objects[i].Invalid)
	}
	return objects, err
}

func fits(node *yamlnode.Node, budget *int, depth int) bool {
	const nodeBytes, maxDepth = 16, 200
	if *budget -= nodeBytes + len(node.Value); *budget < 0 || depth > maxDepth {
		return false
	}
	if node.Alias != nil {
		return fits(node.Alias, budget, depth+1)
	}
	return !slices.ContainsFunc(node.Content, func(child *yamlnode.Node) bool { return !fits(child, budget, depth+1) })
}

// swallowedNegation finds a value that starts with "!". YAML takes that for a tag and drops it, which
// would silently turn a condition into another.
func swallowedNegation(document []byte, root *yamlnode.Node) error {
	lines := strings.Split(string(document), "\n")
	for queue := []*yamlnode.Node{root}; len(queue) > 0; queue = append(queue[1:], queue[0].Content...) {
		node := queue[0]
		if node.Kind != yamlnode.ScalarNode || node.Line > len(lines) || !strings.Contains(lines[node.Line-1], "!") {
			continue
		}
		line := []rune(lines[node.Line-1])
		if rest := string(line[min(node.Column-1, len(line)):]); strings.HasPrefix(rest, "!") && !strings.HasPrefix(rest, "!!str ") {
			return fmt.Errorf(`line %d, column %d: YAML takes a leading "!" for a tag; put the value in quotes`, node.Line, node.Column)
		}
	}
	return nil
}

func decode(source string, document []byte) (objects []Object, err error) {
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
		return decodeItems(source, header.Items)
	case group != v1alpha1.GroupVersion.Group && (!ourKind || strings.Contains(header.APIVersion, "/")):
		return nil, nil
	case header.APIVersion != v1alpha1.GroupVersion.String():
		return nil, fmt.Errorf("apiVersion is %q; this version reads %s", header.APIVersion, v1alpha1.GroupVersion)
	case !ourKind:
		return nil, fmt.Errorf("unknown kind %q; the kinds are HyperVerification and BarrierSearch", header.Kind)
	case header.Kind == "BarrierSearch":
		bs := &v1alpha1.BarrierSearch{TypeMeta: header.TypeMeta}
		invalid := cmp.Or(decodeStrictly(document, bs), validate(bs.Name, &bs.Spec.Model, bs.Spec.Search), validateSearch(&bs.Spec))
		bs.Status = v1alpha1.BarrierSearchStatus{}
		return []Object{{Source: source, Search: bs, Invalid: invalid}}, nil
	}
	hv := &v1alpha1.HyperVerification{TypeMeta: header.TypeMeta}
	invalid := cmp.Or(decodeStrictly(document, hv), validate(hv.Name, &hv.Spec.Model, hv.Spec.Search),
		oneOf("spec.expect", hv.Spec.Expect, v1alpha1.Verified, v1alpha1.Violated))
	hv.Status = v1alpha1.HyperVerificationStatus{}
	return []Object{{Source: source, Verification: hv, Invalid: invalid}}, nil
}

func decodeItems(source string, list json.RawMessage) (objects []Object, err error) {
	var items []json.RawMessage
	err = json.Unmarshal(list, &items)
	for _, item := range items {
		found, fault := decode(source, item)
		objects, err = append(objects, found...), errors.Join(err, fault)
	}
	return objects, err
}

func decodeStrictly(document []byte, object runtime.Object) error {
	unknown, err := strictjson.UnmarshalStrict(document, object)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf(`%s: expected %s, found %s; names and numbers stand inside strings, as in the list item "a = 1"`,
			strings.ReplaceAll(mismatch.Field, "Model.", ""), mismatch.Type.Kind(), mismatch.Value)
	}
	return errors.Join(append(unknown, err)...)
}

func oneOf[T ~string](field string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%s: %q is not one of %v", field, value, allowed)
}

// validate applies the rules of the CRDs that both kinds share.
func validate(name string, model *v1alpha1.Model, search v1alpha1.SearchOptions) error {
	if faults := validation.IsDNS1123Subdomain(name); len(faults) > 0 {
		return fmt.Errorf("metadata.name: %q: %s", name, faults[0])
	}
	if min(search.MinDegree, search.MaxDegree, search.Parallelism) < 0 || max(search.MinDegree, search.MaxDegree) > maxDegree {
		return fmt.Errorf("spec.search: degrees run from 1 to %d, and parallelism is at least 1", maxDegree)
	}
	if search.Timeout != nil && search.Timeout.Duration < 0 {
		return errors.New("spec.search.timeout: it may not be negative")
	}
	for i, method := range search.Methods {
		err := oneOf(fmt.Sprintf("spec.search.methods[%d]", i), cmp.Or(method, `""`),
			v1alpha1.MethodPairBarriers, v1alpha1.MethodCommonBarrier, v1alpha1.MethodStrategies, v1alpha1.MethodRabin,
			v1alpha1.MethodInvariants, v1alpha1.MethodRanks, v1alpha1.MethodCounterexample, v1alpha1.MethodNegation)
		if err != nil {
			return err
		}
	}
	return oneOf("spec.system.domainPolicy", model.System.DomainPolicy, v1alpha1.DomainProve, v1alpha1.DomainRestrict)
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
