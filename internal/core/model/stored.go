package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// maxStoredDepth is above the nesting of any set that a manifest can define.
const maxStoredDepth = 500

var errStoredSet = errors.New(`a set is a constraint, or an object with a list under one of "all" and "any"`)

// MarshalJSON writes the stored form: a constraint's string, or a list under "all" or "any".
func (s Set) MarshalJSON() ([]byte, error) { return s.appendStored(nil), nil }

func (s Set) appendStored(text []byte) []byte {
	switch s.kind {
	case Basic:
		return fmt.Appendf(text, `"%s"`, s.constraint)
	case Union:
		text = append(text, `{"any":[`...)
	default:
		text = append(text, `{"all":[`...)
	}
	for i, part := range s.parts {
		if i > 0 {
			text = append(text, ',')
		}
		text = part.appendStored(text)
	}
	return append(text, "]}"...)
}

// UnmarshalJSON reads the stored form in one pass, however deeply it is nested.
func (s *Set) UnmarshalJSON(data []byte) (err error) {
	*s, err = readStored(json.NewDecoder(bytes.NewReader(data)), 0, Basic)
	return err
}

func readStored(in *json.Decoder, depth int, parent SetKind) (Set, error) {
	token, err := in.Token()
	if text, isString := token.(string); isString {
		var c Constraint
		err := c.UnmarshalText([]byte(text))
		return c.Set(), err
	}
	if err != nil || token != json.Delim('{') {
		return Set{}, errStoredSet
	}
	key, _ := in.Token()
	if open, _ := in.Token(); key != "all" && key != "any" || open != json.Delim('[') {
		return Set{}, errStoredSet
	}
	kind := Intersection
	if key == "any" {
		kind = Union
	}
	var parts []Set
	// Lists that merge are copied, so they count for more.
	depth++
	if kind == parent {
		depth += maxStoredDepth / 10
	}
	if depth > maxStoredDepth {
		return Set{}, fmt.Errorf("a set is nested deeper than the limit of %d", maxStoredDepth)
	}
	for in.More() {
		part, err := readStored(in, depth, kind)
		if err != nil {
			return Set{}, err
		}
		parts = append(parts, part)
	}
	_, _ = in.Token() // the list's end: the caller has checked the syntax
	if end, _ := in.Token(); end != json.Delim('}') {
		return Set{}, errStoredSet
	}
	return join(kind, parts), nil
}
