package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// synthesis is the problem of every strategy: a formula, and what has been learnt about its witnesses so far.
type synthesis struct {
	Options
	*model.Problem
	machine *simulate.Machine
	scaling *numeric.Scaling
	// equalities are the polynomials that the formula sets to 0.
	equalities []poly.Poly
	// ranges has the limits of each state and input, by plant and index.
	ranges [][]limits
	// points are by trace.
	points map[int]tracePoints
	moves  []move
	// seed is the plainest policy: a copy of the nearest earlier trace, or else constants.
	seed policy

	// required is listed for the first fit.
	required *requirements

	trials []trial
	// best is the policy with no split that has come nearest.
	best rated
	// bestSplit is the policy with splits that has.
	bestSplit rated
	proposed  map[string]bool
}

func newSynthesis(ctx context.Context, machine *simulate.Machine, options Options, b budget) (*synthesis, error) {
	s := &synthesis{
		Options:    options,
		Problem:    machine.Problem,
		machine:    machine,
		scaling:    machine.Scaling,
		equalities: machine.Equalities(),
		points:     map[int]tracePoints{},
		trials:     firstTrials(ctx, machine),
		proposed:   map[string]bool{},
	}
	if len(s.trials) == 0 {
		return nil, simulate.ErrNoRun
	}
	for _, trace := range s.Existential() {
		found := s.findPoints(ctx, trace)
		if len(found.starts) == 0 || len(found.inputs) == 0 {
			return nil, simulate.ErrNoRun
		}
		s.points[trace] = found
	}
	s.ranges = make([][]limits, len(s.Plants))
	for k, plant := range s.InUse {
		s.ranges[k] = s.findLimits(ctx, plant)
	}
	s.moves = s.listMoves(ctx, b)
	s.seed = s.constantPolicy()
	if followsATrace(s, b) {
		s.seed = s.copyPolicy(s.firstExistential() - 1)
	}
	s.best = s.rate(s.seed)
	return s, ctx.Err()
}

func (s *synthesis) firstExistential() int { return s.Existential()[0] }

// varsOf lists the states of a trace, and then its inputs.
func (s *synthesis) varsOf(trace int) []poly.Var {
	return slices.Concat(s.StateVars(trace), s.InputVars(trace))
}

// mayRead reports whether the start, or the input, v may depend on all the variables.
func (s *synthesis) mayRead(v poly.Var, vars ...poly.Var) bool {
	if s.IsState(v) {
		return s.ReadsStates(s.TraceOf(v), vars)
	}
	return !slices.ContainsFunc(vars, func(u poly.Var) bool { return !s.Sees(s.TraceOf(v), u) })
}

// readable lists the variables on which v may depend.
func (s *synthesis) readable(v poly.Var) (vars []poly.Var) {
	for trace := range s.Prefix {
		for _, u := range s.varsOf(trace) {
			if s.mayRead(v, u) && !s.Lacks(u) {
				vars = append(vars, u)
			}
		}
	}
	return vars
}

// ties lists the polynomials of the formula's equalities between a trace and earlier ones.
func (s *synthesis) ties(trace int) (all []poly.Poly) {
	isEarlier := func(v poly.Var) bool { return s.TraceOf(v) < trace }
	for _, equality := range s.equalities {
		vars := equality.Vars()
		if s.TraceOf(s.machine.Last(vars)) == trace && slices.ContainsFunc(vars, isEarlier) {
			all = append(all, equality)
		}
	}
	return all
}

// freeInputs lists the inputs that no equality of the formula ties to an earlier trace.
func (s *synthesis) freeInputs(trace int) []poly.Var {
	ties := s.ties(trace)
	return slices.DeleteFunc(s.InputVars(trace), func(v poly.Var) bool {
		return slices.ContainsFunc(ties, func(p poly.Poly) bool { return p.DegreeIn(v) > 0 })
	})
}
