package model

import (
	"maps"
	"slices"
)

// Source is the text of a system, as a manifest gives it.
type Source struct {
	Constants               []string
	Dynamics                []string
	Inputs, Domain, Initial string
	Restrict                bool
	Predicates              map[string]string
}

// Text is a string from a manifest, with the path of its field, such as "spec.pairs[0].from".
type Text struct {
	Field, Value string
}

// maxSourceBytes is more than an API server stores.
const maxSourceBytes = 2 << 20

func (s Source) bytes() (total int) {
	for _, text := range slices.Concat(s.Constants, s.Dynamics, []string{s.Inputs, s.Domain, s.Initial}, slices.Collect(maps.Values(s.Predicates))) {
		total += len(text)
	}
	return total
}
