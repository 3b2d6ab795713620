package witness

import (
	"context"
	"math/big"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// The inputs and starts of most cases.
const (
	unitInput = "-1 <= u <= 1"
	unitStart = "-1 <= x <= 1"
)

// only switches off every strategy and source of moves but the named ones.
func only(ctx context.Context, names ...string) context.Context {
	others := slices.DeleteFunc(Strategies(), func(name string) bool { return slices.Contains(names, name) })
	return strategy.Without(ctx, others...)
}

func newMachine(t *testing.T, source fixture.Problem) *simulate.Machine {
	t.Helper()
	problem := source.Compile(t)
	machine, err := simulate.New(t.Context(), problem, numeric.NewScaling(problem))
	if err != nil {
		t.Fatal(err)
	}
	return machine
}

// firstBy returns the first proposal of a strategy.
func firstBy(ctx context.Context, name string, machine *simulate.Machine, options Options) (Proposal, bool) {
	for proposal := range Proposals(ctx, machine, options) {
		if proposal.Strategy == name {
			return proposal, true
		}
	}
	return Proposal{}, false
}

// shape says what a witness with one mode must be like: conditions that hold once its start, or its inputs, are
// put in. Either may be empty.
type shape struct{ start, inputs string }

// check evaluates a witness exactly, at a point where all variables differ and at its mirror image.
func (want shape) check(t *testing.T, source fixture.Problem, proposal Proposal) {
	t.Helper()
	problem := source.Compile(t)
	w := proposal.Witnesses[0]
	checkPart := func(condition string, vars []poly.Var, values []model.Piecewise) {
		t.Helper()
		for _, sign := range []int64{1, -1} {
			given := func(v poly.Var) *big.Rat { return big.NewRat(5*sign, 7+int64(v)) }
			chosen := func(v poly.Var) *big.Rat {
				if k := slices.Index(vars, v); k >= 0 {
					return values[k].Eval(given)
				}
				return given(v)
			}
			if condition != "" && !source.Condition(t, condition).Contains(chosen) {
				t.Errorf("got %q, which does not give %s", problem.Equations(vars, values), condition)
				return
			}
		}
	}
	checkPart(want.start, problem.StateVars(w.Trace), w.Start)
	checkPart(want.inputs, problem.InputVars(w.Trace), w.Modes[0].Inputs)
}
