package relax_test

import (
	"math"
	"math/big"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/relax"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestARelaxationHoldsTheFunctionAndLittleElse(t *testing.T) {
	for _, c := range []struct {
		law, initial string
		at, value    float64
	}{
		{"sin(x)", "x in [-1, 1]", 0.5, math.Sin(0.5)},
		{"cos(x)", "x in [-1, 1]", -0.5, math.Cos(0.5)},
		{"log(x)", "x in [2, 3]", 2.5, math.Log(2.5)},
		{"sqrt(x)", "x in [0, 9]", 4, 2},
		{"1/x", "x in [1, 3]", 2, 0.5},
	} {
		problem := fixture.Problem{Dynamics: "x' = " + c.law, Initial: c.initial, Formula: "forall p. G x[p] <= 9"}.Compile(t)
		cases, err := numeric.NewScaling(problem).Region().Cases(t.Context(), problem.PlantOf(0).Initial, problem.Step(0, 1))
		if err != nil || len(cases) != 1 {
			t.Fatal(len(cases), err)
		}
		relaxed := model.All(relax.Cube(t.Context(), cases[0]))
		holds := func(value float64) bool {
			return relaxed.Contains(func(v poly.Var) *big.Rat {
				if v == problem.State(0, 0) {
					return numeric.Exact(c.at)
				}
				return numeric.Exact(value)
			})
		}
		if !holds(c.value) || holds(c.value+0.1) || holds(c.value-0.1) {
			t.Errorf("%s is relaxed to %s", c.law, relaxed.Format(problem.Name))
		}
	}
}
