package main

import (
	"strconv"

	apiextensions "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
)

// editorSchema takes either kind. It leaves the status open, since nobody writes one.
func editorSchema(kinds []kind) schema {
	both := schema{Schema: "http://json-schema.org/draft-07/schema#", Title: "hyperbarrier"}
	exactly := func(text string) schema {
		return schema{Type: "string", Enum: []apiextensions.JSON{{Raw: []byte(strconv.Quote(text))}}}
	}
	for _, k := range kinds {
		own := closed(k.schema)
		own.Title, own.Required = k.name, []string{"apiVersion", "kind", "metadata", "spec"}
		own.Properties["apiVersion"], own.Properties["kind"], own.Properties["status"] = exactly(k.apiVersion), exactly(k.name), schema{Type: "object"}
		// An editor reads no rule in CEL.
		spec := own.Properties["spec"]
		spec.OneOf = []schema{{Required: []string{"system"}}, {Required: []string{"systems"}}}
		own.Properties["spec"] = spec
		both.OneOf = append(both.OneOf, own)
	}
	return both
}

// closed forbids unknown fields, as kubectl does, and drops what only an API server reads.
func closed(s schema) schema {
	s = *s.DeepCopy()
	s.XValidations, s.XListType, s.XListMapKeys, s.XMapType, s.XIntOrString, s.Format = nil, nil, nil, nil, false, ""
	if s.Items != nil {
		s.Items.Schema = new(closed(*s.Items.Schema))
	}
	if s.AdditionalProperties != nil && s.AdditionalProperties.Schema != nil {
		s.AdditionalProperties.Schema = new(closed(*s.AdditionalProperties.Schema))
	}
	for name, property := range s.Properties {
		s.Properties[name], s.AdditionalProperties = closed(property), &apiextensions.JSONSchemaPropsOrBool{}
	}
	return s
}
