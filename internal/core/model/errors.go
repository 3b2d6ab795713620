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

func (e *Error) Error() string { return e.place() + ": " + e.Cause }

func (e *Error) place() string {
	switch {
	case e.Line > 1:
		return fmt.Sprintf("%s, line %d, column %d", e.Field, e.Line, e.Column)
	case e.Column > 0:
		return fmt.Sprintf("%s, column %d", e.Field, e.Column)
	}
	return e.Field
}

// locate turns a fault at an offset of the text into an Error. It leaves other errors, and nil, alone.
func (t Text) locate(err error) error {
	var fault *lang.Error
	if !errors.As(err, &fault) {
		return err
	}
	return t.faultAt(fault.Offset, fault.Cause)
}

func (t Text) faultAt(offset int, cause string) *Error {
	before := t.Value[:offset]
	start := strings.LastIndexByte(before, '\n') + 1
	line, _, _ := strings.Cut(t.Value[start:], "\n")
	return &Error{t.Field, strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[start:]) + 1, cause, line}
}
