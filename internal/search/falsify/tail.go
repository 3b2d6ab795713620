package falsify

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// entryBits is the length to which the states that enter a tail are rounded.
const entryBits = 48

var errLeavesDomain = errors.New("the run goes on to leave the domain")

// encloseTail ends a run in sets that its last inputs map into one another. It enters them as soon as the
// letters have settled, then somewhat later, when the run is nearer its limit, and last at the end.
func encloseTail(ctx context.Context, run *exactRun, budget endingBudget) (*proof.Proof, error) {
	limit, err := run.violatingLimit()
	if err != nil {
		return nil, err
	}
	inDomain := run.machine.WithExitRule(simulate.ExitEnds).Word(run.Scenario, limit.looked)
	if len(inDomain) < limit.looked {
		return nil, errLeavesDomain
	}
	length := len(run.letters)
	var failure error
	for _, entry := range slices.Compact([]int{limit.from, min(2*limit.from+maxPeriod, length), length}) {
		counterexample := run.prefix(entry, run.bits)
		for k := range limit.pattern {
			counterexample.Tail = append(counterexample.Tail, proof.Phase{Inputs: run.inputs(entry + k), Letter: limit.pattern.at(entry + k)})
		}
		found, err := run.withTailSets(ctx, counterexample, budget.degree)
		if err == nil {
			return found, nil
		}
		failure = err
	}
	return nil, failure
}

// withTailSets looks for the set of each phase of a tail.
func (c *certifier) withTailSets(ctx context.Context, counterexample *proof.Counterexample, degree int) (*proof.Proof, error) {
	_, end, err := counterexample.Replay(ctx, c.problem, nil)
	if err != nil {
		return nil, err
	}
	clauses := counterexample.Circuit(c.problem).Clauses
	entering := proof.Transition{Name: "the steps end in the tail", From: proof.Outside, Given: c.describe(end), Instant: true}
	clauses.Transitions = append(clauses.Transitions, entering)
	sets, err := invariant.New(c.Prover, clauses, invariant.Options{Budget: invariant.UpTo(degree)}).Solve(ctx)
	if err != nil {
		return nil, err
	}
	for k := range counterexample.Tail {
		counterexample.Tail[k].Set = sets[k]
	}
	return c.checked(ctx, counterexample)
}

// describe writes short constraints that the states of a box satisfy. Two states with the same long value stay equal.
func (c *certifier) describe(box proof.Box) (constraints []model.Set) {
	states := c.problem.AllStates(len(c.problem.Prefix))
	for _, v := range states {
		x := poly.Variable(v)
		short := box[v].Rounded(entryBits)
		twin := slices.IndexFunc(states, func(u poly.Var) bool { return box[u].IsExact() && box[u].Low.Cmp(box[v].Low) == 0 })
		switch {
		case short.IsExact():
			constraints = append(constraints, model.Where(x.Sub(poly.Constant(short.Low)), model.Zero))
		case box[v].IsExact() && states[twin] != v:
			constraints = append(constraints, model.Where(x.Sub(poly.Variable(states[twin])), model.Zero))
		default:
			constraints = append(constraints, model.Where(x.Sub(poly.Constant(short.Low)), model.NonNegative))
			constraints = append(constraints, model.Where(x.Sub(poly.Constant(short.High)), model.NonPositive))
		}
	}
	return constraints
}
