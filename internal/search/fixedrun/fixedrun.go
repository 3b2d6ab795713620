// Package fixedrun proves a formula with the prefix exists+ forall+ by one fixed run of the existential traces, the
// leaders, that no run of the universal ones, the partners, can follow. Negated, that refutes forall exists.
//
// Over an unrolling, the best partner is a linear program if the dynamics are affine, and otherwise a sequence of
// them. Its duals say how the leaders can make things harder. Once no partner is left, they also give for each step
// the direction in which the partners fall short. Bounds in those directions are the invariants of the proof.
package fixedrun

import (
	"context"
	"errors"
	"iter"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// Name is the one under which the search can be switched off.
const Name = "run/fixed"

var (
	errFollowed = errors.New("some partner follows each run that was tried")
	errEndless  = errors.New("no first steps can rule a partner out")
)

// Budget bounds a search.
type Budget struct {
	// Horizons are the lengths of the unrollings.
	Horizons []int
	// Work is for each of them. It counts the entries of the linear programs.
	Work int
}

const (
	// maxProofs is how many runs of one horizon are made exact.
	maxProofs = 2
	// poolSize is the number of runs that are drawn, and plainSeeds how many of them are used as they are.
	poolSize, plainSeeds = 24, 8
)

// Applies reports whether the prefix is exists+ forall+.
func Applies(problem *model.Problem) bool {
	leaders := len(problem.Existential())
	return leaders > 0 && leaders < len(problem.Prefix) && problem.Negated().IsForallExists()
}

// search is a problem in floating point.
type search struct {
	*prover.Prover
	problem *model.Problem
	// alone has just the leaders, as universal traces, and a body that every run of theirs violates.
	alone             *model.Problem
	leaders, partners *side
	// automaton accepts the words of the partners that follow, and guards has those of its edges.
	automaton *automaton.Automaton
	outgoing  [][]int
	guards    []condition
	openings  []opening
	// families lists the bounds that read a partner.
	families []*bound
	// legalInputs has a point in each case of the leaders' input set.
	legalInputs []numeric.Point
	// samplers remembers one for each case of the leaders' starts and inputs.
	samplers map[string]*numeric.Sampler
	isAffine bool
	work     int
}

// Find returns an argument with its facts.
func Find(ctx context.Context, p *prover.Prover, problem *model.Problem, budget Budget) (*proof.Argument, []proof.Fact, error) {
	s, pool, err := newSearch(ctx, p, problem)
	if err != nil {
		return nil, nil, err
	}
	failure := errFollowed
	for _, horizon := range budget.Horizons {
		s.work = budget.Work
		proofs := 0
		for seed, focus := range s.seeds(pool, horizon) {
			if proofs == maxProofs || s.work <= 0 || ctx.Err() != nil {
				break
			}
			best, unfollowed := s.ascend(seed, focus)
			if !unfollowed {
				continue
			}
			proofs++
			span := trace.Start(ctx, trace.Stage, "prove that no partner follows a run", slog.Int("horizon", horizon))
			argument, facts, err := s.prove(ctx, best)
			span.End(err)
			if err == nil {
				return argument, facts, nil
			}
			failure = err
		}
	}
	return nil, nil, failure
}

// seeds yields the runs from which the leaders start, each with the bound in which the partners seek slack. Each bound
// has a run that is pushed against it. The other runs of the pool take turns between all bounds at once and single ones.
func (s *search) seeds(pool []*simulate.Scenario, horizon int) iter.Seq2[run, *bound] {
	return func(yield func(run, *bound) bool) {
		for k, focus := range s.families {
			if !yield(s.pushed(s.runOf(pool[k%len(pool)], horizon), focus), focus) {
				return
			}
		}
		for k, scenario := range pool[:min(len(pool), plainSeeds)] {
			var focus *bound
			if k%2 == 1 {
				focus = s.families[k/2%len(s.families)]
			}
			if !yield(s.runOf(scenario, horizon), focus) {
				return
			}
		}
	}
}

func newSearch(ctx context.Context, p *prover.Prover, problem *model.Problem) (*search, []*simulate.Scenario, error) {
	// With every trace universal, the pool draws them all.
	free := *problem
	free.Prefix = slices.Clone(problem.Prefix)
	for k := range free.Prefix {
		free.Prefix[k].Exists = false
	}
	machine, err := simulate.New(ctx, &free, p.Scaling)
	if err != nil {
		return nil, nil, err
	}
	count := len(problem.Existential())
	s := &search{
		Prover: p, problem: problem, automaton: machine.Violations, outgoing: machine.Violations.Outgoing(), isAffine: problem.IsAffine(),
		samplers: map[string]*numeric.Sampler{},
		alone:    &model.Problem{System: problem.System, Prefix: free.Prefix[:count], Body: automaton.Constant(false)},
	}
	if !s.mayEnd(ctx) {
		return nil, nil, errEndless
	}
	for _, edge := range s.automaton.Edges {
		s.guards = append(s.guards, s.compile(problem.Guard(edge.Guard)))
	}
	s.leaders, s.partners = s.newSide(ctx, 0, count), s.newSide(ctx, count, len(problem.Prefix))
	cases, _ := s.Scaling.Region().Cases(ctx, problem.LegalInputs(0, count)) // if there are too many, the first will do
	for _, r := range cases {
		if at, found := r.Find(); found {
			s.legalInputs = append(s.legalInputs, r.Extend(at))
		}
	}
	if s.openings, err = s.listOpenings(ctx); err != nil {
		return nil, nil, err
	}
	pool := slices.DeleteFunc(machine.Pool(ctx, poolSize), func(scenario *simulate.Scenario) bool { return s.isConceded(s.runOf(scenario, 1)) })
	if len(pool) == 0 || len(s.families) == 0 {
		return nil, nil, errFollowed
	}
	return s, pool, nil
}

// mayEnd reports whether the automaton has, after its start, a state that some letter leads nowhere from.
func (s *search) mayEnd(ctx context.Context) bool {
	return slices.ContainsFunc(s.outgoing[automaton.Start+1:], func(edges []int) bool {
		var guard automaton.Guard
		for _, i := range edges {
			guard = append(guard, s.automaton.Edges[i].Guard...)
		}
		_, met, err := s.Scaling.Region().Meets(ctx, s.problem.Guard(guard).Not())
		return met || errors.Is(err, numeric.ErrTooManyCases)
	})
}

// prove makes the leaders' run exact, in each way until the partners can be enclosed.
func (s *search) prove(ctx context.Context, best position) (_ *proof.Argument, _ []proof.Fact, failure error) {
	failure = errNoExactRun
	for exact := range s.exactRuns(ctx, best) {
		argument, err := s.argue(ctx, exact)
		if err != nil {
			failure = err
			continue
		}
		facts, err := s.Facts(ctx, argument.Obligations(ctx, s.problem))
		return argument, facts, err
	}
	return nil, nil, failure
}
