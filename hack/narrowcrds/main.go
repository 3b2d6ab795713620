// Command narrowcrds rewrites the CRD files that it is given, so that no field admits more than its Go type.
// controller-gen has no marker for a field inside one of Kubernetes' own types.
package main

import (
	"log"
	"math"
	"os"

	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
)

// timePattern is RFC 3339 as Go reads it. The format date-time also takes lower case, and any offset.
const timePattern = `^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?(Z|[+-]([01][0-9]|2[0-3]):[0-5][0-9])$`

func main() {
	for _, path := range os.Args[1:] {
		if err := rewrite(path); err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}

func rewrite(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var crd map[string]any
	if err := yaml.Unmarshal(text, &crd); err != nil {
		return err
	}
	walk(crd)
	if text, err = yaml.Marshal(crd); err != nil {
		return err
	}
	return os.WriteFile(path, append([]byte("---\n"), text...), 0o644)
}

func walk(node any) {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			walk(item)
		}
	case map[string]any:
		narrow(node)
		for _, child := range node {
			walk(child)
		}
	}
}

func narrow(schema map[string]any) {
	switch {
	case schema["x-kubernetes-int-or-string"] == true && schema["pattern"] != nil:
		schema["pattern"], schema["maxLength"] = lenient.QuantityPattern, lenient.MaxQuantityLength
	case schema["format"] == "date-time":
		schema["pattern"] = timePattern
	case schema["format"] == "int32":
		// Not every API server holds a number to its format.
		for bound, value := range map[string]int{"minimum": math.MinInt32, "maximum": math.MaxInt32} {
			if schema[bound] == nil {
				schema[bound] = value
			}
		}
	}
}
