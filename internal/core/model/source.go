package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// Source is the text of a system, as a manifest gives it.
type Source struct {
	Constants               []string
	Dynamics, Definitions   []string
	Sampling                string
	Inputs, Domain, Initial string
	Restrict                bool
	Predicates              map[string]string
	// Systems, if there are any, stand in place of all but the constants and predicates, which they share.
	Systems map[string]Source
}

// Text is a string from a manifest, with the path of its field, such as "spec.pairs[0].from".
type Text struct {
	Field, Value string
}

func (s Source) texts() []string {
	texts := slices.Concat(s.Constants, s.Dynamics, s.Definitions, []string{s.Sampling, s.Inputs, s.Domain, s.Initial}, slices.Collect(maps.Values(s.Predicates)))
	for _, system := range s.Systems {
		texts = append(texts, system.texts()...)
	}
	return texts
}

// parseOptional parses a field that may be left out, in which case it returns nil.
func parseOptional(text Text) (*lang.Node, error) {
	if strings.TrimSpace(text.Value) == "" {
		return nil, nil
	}
	root, err := lang.ParseExpression(text.Value)
	return root, text.locate(err)
}

// Limits on the whole text, which bound the time and memory of reading it.
const (
	maxSourceBytes = 2 << 20
	maxSigns       = 300_000
)

func (s Source) admit() error {
	bytes, signs := 0, 0
	for _, text := range s.texts() {
		bytes += len(text)
		for _, r := range text {
			if r != '.' && r != '_' && r != '[' && r != ']' && (unicode.IsSymbol(r) || unicode.IsPunct(r)) {
				signs++
			}
		}
	}
	if bytes > maxSourceBytes || signs > maxSigns {
		return &Error{Field: "spec", Cause: fmt.Sprintf("the constants, system and predicates are longer than the limit of %d MiB, or of %d operators", maxSourceBytes>>20, maxSigns)}
	}
	return nil
}
