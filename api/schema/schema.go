// Package schema holds the JSON schema of both kinds, which make generate derives from the CRDs.
package schema

import _ "embed"

// JSON is a draft-07 schema that takes a HyperVerification or a BarrierSearch.
//
//go:embed hyperbarrier.schema.json
var JSON string
