package undefined

import (
	"math/big"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestANoteNamesTheFirstStepOutsideADomain(t *testing.T) {
	for _, c := range []struct{ law, initial, want string }{
		{"1 + sqrt(x)", "", "It takes sqrt(x) outside its domain at step 2 (spec.system.dynamics[1], column 10)."},
		{"log(x)", "", "log(x) outside its domain at step 1"},
		{"1/x", "", "(1/x) outside its domain at step 1"},
		{"tan(pi/2*x)", "", "outside its domain at step 0"},
		{"sin(log(x - 1))", "", "log(x - 1) outside its domain at step 0"},
		{"x + sqrt(-1)", "", "sqrt(-1) outside its domain at step 0"},
		{"0", "log(-x) <= 1", "at step 0 (spec.system.initial, column 1)"},
		{"0", "log(x) <= 1", ""},
		{"if x > 0 then log(x) else sqrt(-x)", "", ""},
		{"sin(x)/sqrt(2)", "", ""},
	} {
		problem := fixture.Problem{Dynamics: "x' = x - 1;y' = " + c.law, Initial: c.initial, Formula: "forall p. true"}.Compile(t)
		scaling := numeric.NewScaling(problem)
		var points []numeric.Point
		for _, x := range []int64{1, 0, -1} {
			at := scaling.Origin()
			at[0] = numeric.Float(scaling.Scaled(0, poly.Constant(big.NewRat(x, 1))).Coefficient(poly.One))
			points = append(points, at)
		}
		runs := NewRuns(problem, scaling)
		// The second time, the terms are still at the point where the first ended.
		for range 2 {
			if note, found := runs.Note("It", points); found != (c.want != "") || !strings.Contains(note, c.want) {
				t.Errorf("%+v: got %q", c, note)
			}
		}
	}
}
