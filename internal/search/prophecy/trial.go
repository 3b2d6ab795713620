package prophecy

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const trialRuns, trialSteps = 32, 2 * simulate.CommonPeriod

// survives reports whether hints, once the search for witnesses has filled them in, fail for good on no simulated run.
// That search takes a hint on trust, and a wrong one would cost a whole attempt at a proof.
func survives(ctx context.Context, p *model.Problem, hints model.Hints) bool {
	unseen := func(a model.Assignment) bool {
		if p.IsState(a.Var) {
			return !p.ReadsStates(p.TraceOf(a.Var), a.Value.Vars())
		}
		return slices.ContainsFunc(a.Value.Vars(), func(v poly.Var) bool { return !p.Sees(p.TraceOf(a.Var), v) })
	}
	given := slices.Concat(hints.Starts, hints.Inputs)
	if len(given) == 0 || slices.ContainsFunc(given, unseen) {
		return false
	}
	machine, err := simulate.New(ctx, p, numeric.NewScaling(p))
	if err != nil {
		return false
	}
	for proposal := range witness.Proposals(ctx, machine, witness.Options{Hints: hints}) {
		guided := machine.Guided(proposal.Witnesses, nil)
		return proposal.Hinted && !slices.ContainsFunc(guided.Pool(ctx, trialRuns), func(s *simulate.Scenario) bool {
			definite, _ := guided.Shortfall(s, trialSteps, 0)
			return definite > simulate.Doubtful
		})
	}
	return false
}
