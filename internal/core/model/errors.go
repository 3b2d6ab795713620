package model

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// Error is a fault in a manifest. Line and Column count from 1 within the field, and are 0 where
// the fault has no one place.
type Error struct {
	Field        string
	Line, Column int
	Cause        string
	// Quote is that line of the field.
	Quote string
}

func (e *Error) Error() string {
	switch {
	case e.Line > 1:
		return fmt.Sprintf("%s, line %d, column %d: %s", e.Field, e.Line, e.Column, e.Cause)
	case e.Column > 0:
		return fmt.Sprintf("%s, column %d: %s", e.Field, e.Column, e.Cause)
	}
	return e.Field + ": " + e.Cause
}

// locate turns a fault at an offset of the text into an Error. It leaves other errors, and nil, alone.
func (t Text) locate(err error) error {
	var fault *lang.Error
	if !errors.As(err, &fault) {
		return err
	}
	before := t.Value[:fault.Offset]
	start := strings.LastIndexByte(before, '\n') + 1
	line, _, _ := strings.Cut(t.Value[start:], "\n")
	return &Error{t.Field, strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[start:]) + 1, fault.Cause, line}
}
