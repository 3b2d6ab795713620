// Command apidoc writes the JSON schema and the API reference from the CRDs, all under the folder that it is given.
package main

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"

	apiextensions "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"sigs.k8s.io/yaml"
)

type schema = apiextensions.JSONSchemaProps

// kind is the one version of a CRD.
type kind struct {
	name, apiVersion string
	schema
}

func main() {
	root := os.Args[1]
	var kinds []kind
	for _, plural := range []string{"hyperverifications", "barriersearches"} {
		text, err := os.ReadFile(filepath.Join(root, "config/crd/bases/hyperbarrier.dev_"+plural+".yaml"))
		check(err)
		var crd apiextensions.CustomResourceDefinition
		check(yaml.Unmarshal(text, &crd))
		version := crd.Spec.Versions[0]
		kinds = append(kinds, kind{crd.Spec.Names.Kind, crd.Spec.Group + "/" + version.Name, *version.Schema.OpenAPIV3Schema})
	}
	document, err := json.MarshalIndent(editorSchema(kinds), "", " ")
	check(err)
	for path, content := range map[string]string{"api/schema/hyperbarrier.schema.json": string(document) + "\n", "docs/api.md": reference(kinds)} {
		check(os.MkdirAll(filepath.Dir(filepath.Join(root, path)), 0o755))
		check(os.WriteFile(filepath.Join(root, path), []byte(content), 0o644))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
