// Package lenient decodes objects that an API server holds, although their Go type may refuse a field.
// A schema only guards new writes, so one such object would otherwise fail every list that it is in.
package lenient

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/json"
)

const (
	// QuantityPattern admits only what resource.ParseQuantity reads, and reads quickly: its time grows
	// with the value of the exponent.
	QuantityPattern = `^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?0*[0-9]{1,4})?$`
	// MaxQuantityLength bounds the digits for the same reason.
	MaxQuantityLength = 256
)

var quantity = regexp.MustCompile(QuantityPattern)

// Flaw is a field that could not be decoded.
type Flaw struct {
	Field, Cause string
}

func (f Flaw) Error() string { return fmt.Sprintf("%s cannot be read: %.300s", f.Field, f.Cause) }

// Flaws are those of one object.
type Flaws []Flaw

// In returns the first flaw in a part of the object, "spec" or "status", or nil.
func (flaws Flaws) In(part string) error {
	for _, flaw := range flaws {
		if strings.HasPrefix(flaw.Field, part+".") {
			return flaw
		}
	}
	return nil
}

// Decode returns an object of either kind without the fields that its Go type cannot take, and names those.
// It leaves the stored object as it is.
func Decode[T any](stored *unstructured.Unstructured) (*T, Flaws, error) {
	stored = stored.DeepCopy()
	flaws := DropBadQuantities(stored.Object)
	object, err := decode[T](stored.Object)
	if err != nil {
		flaws = append(flaws, dropRefused[T](stored.Object, nil)...)
		object, err = decode[T](stored.Object)
	}
	return object, flaws, err
}

func decode[T any](content map[string]any) (*T, error) {
	document, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	object := new(T)
	return object, json.Unmarshal(document, object)
}

// DropBadQuantities removes and names those of an object. It comes before any decoding, since a quantity such as 1e-999999999 hangs its parser.
func DropBadQuantities(content map[string]any) (flaws Flaws) {
	for _, list := range []string{"limits", "requests"} {
		path := []string{"spec", "solver", "resources", list}
		found, _, _ := unstructured.NestedFieldNoCopy(content, path...)
		amounts, _ := found.(map[string]any)
		for _, name := range slices.Sorted(maps.Keys(amounts)) {
			text, isText := amounts[name].(string)
			if isText && (len(text) > MaxQuantityLength || !quantity.MatchString(text)) {
				flaws = append(flaws, Flaw{strings.Join(append(path, name), "."), fmt.Sprintf("%.60q is not a quantity such as 500m, 2Gi or 2e9", text)})
				delete(amounts, name)
			}
		}
	}
	return flaws
}

// dropRefused tries each of the fields at a path alone, and descends into those that fail. A list goes whole.
func dropRefused[T any](fields map[string]any, path []string) (flaws Flaws) {
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		place, alone := append(slices.Clone(path), name), map[string]any{}
		err := unstructured.SetNestedField(alone, fields[name], place...)
		if err == nil {
			_, err = decode[T](alone)
		}
		if err == nil {
			continue
		}
		if inner, isMap := fields[name].(map[string]any); isMap {
			flaws = append(flaws, dropRefused[T](inner, place)...)
			continue
		}
		flaws = append(flaws, Flaw{strings.Join(place, "."), err.Error()})
		delete(fields, name)
	}
	return flaws
}
