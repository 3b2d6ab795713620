// Package cubes reads the polynomials and conjunctions of tests, in their stored form, such as "2*v0 - 1 <= 0".
package cubes

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Poly reads a polynomial.
func Poly(t testing.TB, text string) poly.Poly {
	t.Helper()
	p, err := poly.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Parse reads constraints that are separated by semicolons.
func Parse(t testing.TB, text string) (cube []model.Constraint) {
	t.Helper()
	for part := range strings.SplitSeq(text, ";") {
		var c model.Constraint
		if err := c.UnmarshalText([]byte(strings.TrimSpace(part))); err != nil {
			t.Fatal(err)
		}
		cube = append(cube, c)
	}
	return cube
}

// Problem returns a problem of two traces with so many states, which says nothing of where they lie.
func Problem(states int) *model.Problem {
	return &model.Problem{System: model.System{States: make([]string, states)}, Prefix: make([]model.Trace, 2)}
}

// MustBeEmpty fails the test unless the fact passes the checker, and assumes only constraints of the cube.
func MustBeEmpty(t testing.TB, cube []model.Constraint, fact *proof.Fact) {
	t.Helper()
	if err := fact.Check(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, c := range fact.Constraints {
		if !slices.ContainsFunc(cube, func(given model.Constraint) bool { return given.String() == c.String() }) {
			t.Errorf("the fact assumes %v, which was not given", c)
		}
	}
}
