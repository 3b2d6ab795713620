package manifest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	yamlnode "go.yaml.in/yaml/v3"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	strictjson "sigs.k8s.io/json"

	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// place is where an object stands in its file.
type place struct {
	// Source names the file.
	Source string
	node   *yamlnode.Node
	offset int
}

func steps(field string) []string {
	return strings.FieldsFunc(field, func(r rune) bool { return strings.ContainsRune(".[]", r) })
}

// at returns the place of a field such as "spec.constants[2]", or of its nearest parent that is written out.
func (p place) at(field string) place {
	for _, step := range steps(field) {
		index, err := strconv.Atoi(step)
		if p.node.Kind == yamlnode.MappingNode {
			for index = 1; index < len(p.node.Content) && p.node.Content[index-1].Value != step; {
				index += 2
			}
		} else if err != nil || index < 0 {
			break
		}
		if index >= len(p.node.Content) {
			break
		}
		p.node = p.node.Content[index]
	}
	return p
}

// Locate returns the file and line of a field, as "FILE:LINE".
func (p place) Locate(field string) string {
	if p.node == nil {
		return p.Source
	}
	return fmt.Sprintf("%s:%d", p.Source, p.line(field))
}

func (p place) line(field string) int { return p.offset + p.at(field).node.Line }

// withoutBadQuantities takes out what would hang the decoder, and names the first such field.
func withoutBadQuantities(document []byte) ([]byte, error) {
	var content unstructured.Unstructured
	if bytes.Contains(document, []byte(`"resources"`)) {
		_ = json.Unmarshal(document, &content.Object) // the decoder names any other fault
	}
	flaws := lenient.DropBadQuantities(content.Object)
	if len(flaws) == 0 {
		return document, nil
	}
	rest, err := json.Marshal(content.Object)
	return rest, cmp.Or[error](err, &model.Error{Field: flaws[0].Field, Cause: flaws[0].Cause})
}

func decodeStrictly(document []byte, object runtime.Object) error {
	document, badQuantity := withoutBadQuantities(document)
	unknown, err := strictjson.UnmarshalStrict(document, object)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return mismatched(mismatch)
	}
	if misspelt, ok := errors.AsType[*time.ParseError](err); ok {
		return fmt.Errorf(`the time %.100q is not written as Kubernetes does, as in "2026-01-02T03:04:05Z"`, misspelt.Value)
	}
	const mostNamed = 10
	unknown = unknown[:min(len(unknown), mostNamed)]
	for i, fault := range unknown {
		if field, ok := errors.AsType[strictjson.FieldError](fault); ok {
			unknown[i] = &model.Error{Field: field.FieldPath(), Cause: "unknown field" + suggestField(reflect.TypeOf(object), field.FieldPath())}
		}
	}
	return errors.Join(append(unknown, badQuantity, err)...)
}

func mismatched(mismatch *json.UnmarshalTypeError) error {
	found := map[string]string{"object": "a map", "array": "a list", "string": "a string", "bool": "a boolean"}[mismatch.Value]
	if found == "" {
		found = "a number"
	}
	fault := &model.Error{Field: strings.ReplaceAll(mismatch.Field, "Model.", "")}
	switch mismatch.Type.Kind() {
	case reflect.String:
		fault.Cause = fmt.Sprintf(`YAML read %s where a string belongs; put the text in quotes, and write a definition with "=" and not ":"`, found)
	case reflect.Slice:
		fault.Cause = fmt.Sprintf(`expected a list, found %s; give each item a line of its own, such as "- a = 1"`, found)
	case reflect.Map, reflect.Struct:
		fault.Cause = fmt.Sprintf(`expected a map, found %s; write each member as "name: value"`, found)
	default:
		fault.Cause = fmt.Sprintf("expected %s, found %s", mismatch.Type.Kind(), found)
	}
	return fault
}

// member is a field as the manifest names it.
type member struct {
	name string
	kind reflect.Type
}

func members(t reflect.Type) (all []member) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for field := range t.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			all = append(all, member{name, field.Type})
		} else if field.Anonymous {
			all = append(all, members(field.Type)...)
		}
	}
	return all
}

// suggestField names the nearest field beside an unknown one, or the place where one of that name belongs.
func suggestField(object reflect.Type, field string) string {
	path := steps(field)
	parent := object
	if len(path) == 0 {
		return ""
	}
	for _, step := range path[:len(path)-1] {
		if parent.Kind() == reflect.Map {
			parent = parent.Elem()
			continue
		}
		known := members(parent)
		if k := slices.IndexFunc(known, func(m member) bool { return m.name == step }); k >= 0 {
			parent = known[k].kind
		}
	}
	var names []string
	for _, m := range members(parent) {
		names = append(names, m.name)
	}
	if near := model.Suggest(path[len(path)-1], names); near != "" {
		return near
	}
	for queue := slices.DeleteFunc(members(object), func(m member) bool { return m.name != "spec" }); len(queue) > 0; queue = queue[1:] {
		for _, m := range members(queue[0].kind) {
			if m.name == path[len(path)-1] {
				return "; it belongs under " + queue[0].name
			}
			queue = append(queue, member{queue[0].name + "." + m.name, m.kind})
		}
	}
	return "; the fields here are " + strings.Join(names, ", ")
}
