package falsify

import (
	"cmp"
	"context"
	"iter"
	"log/slog"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

const (
	// The first round draws a pool of firstPool scenarios, tries firstHorizons horizons, and has firstSteps for
	// each. Every later round doubles the pool, adds a horizon and has four times the steps.
	firstPool     = 48
	firstHorizons = 3
	firstSteps    = 12000
	// smallSystem is the number of states, over all traces, above which steps cost more and so are fewer.
	smallSystem = 4
	// leaders is how many of the best candidates are optimised.
	leaders = 3
)

// Candidate is a simulated run, with how far it is from violating the body.
type Candidate struct {
	*simulate.Scenario
	Horizon int
	// Robustness is 0 for a clear violation, and at most simulate.Doubtful for one that rests on a boundary.
	Robustness float64
	// Strategy names the strategy that brought the robustness this low. It is empty for the pool's first run.
	Strategy string
}

func (c Candidate) isClear() bool { return c.Robustness == 0 }

func (c Candidate) seemsToViolate() bool { return c.Robustness <= simulate.Doubtful }

func byRobustness(a, b Candidate) int { return cmp.Compare(a.Robustness, b.Robustness) }

// objective is the robustness that a search lowers.
type objective func(s *simulate.Scenario, horizon int) float64

// search is the work at one horizon.
type search struct {
	*simulate.Machine
	objective objective
	random    *rand.Rand
	horizon   int
	pool      []*simulate.Scenario
	branches  []model.Set
	// earlierBest is the best scenario of the horizon before, or nil.
	earlierBest *simulate.Scenario
}

// population is the problem of a seeder.
type population struct {
	*search
	candidates []Candidate
}

// leader is the problem of an optimiser.
type leader struct {
	*search
	best Candidate
}

// Violations yields runs that seem to violate the body, short ones first. The rounds count steps, so the work
// is the same on every machine.
func Violations(ctx context.Context, machine *simulate.Machine, rounds int) iter.Seq[Candidate] {
	return func(yield func(Candidate) bool) {
		for candidate := range minimise(ctx, machine, machine.Robustness, rounds) {
			if candidate.seemsToViolate() && !yield(candidate) {
				return
			}
		}
	}
}

// minimise yields the best few runs of each horizon of each round.
func minimise(ctx context.Context, machine *simulate.Machine, robustness objective, rounds int) iter.Seq[Candidate] {
	return func(yield func(Candidate) bool) {
		s := &search{Machine: machine, objective: robustness, random: numeric.Seeded(), branches: machine.Branches()}
		for round := range rounds {
			s.pool = machine.Pool(ctx, firstPool<<round)
			if len(s.pool) == 0 {
				return
			}
			for _, horizon := range horizons[:min(len(horizons), firstHorizons+round)] {
				s.horizon = horizon
				best, err := s.leastRobust(ctx, s.budget(round))
				if err != nil {
					return
				}
				s.earlierBest = best[0].Scenario
				for _, candidate := range best {
					if !yield(candidate) {
						return
					}
				}
			}
		}
	}
}

func (s *search) budget(round int) steps {
	states := len(s.Problem.Prefix) * len(s.Problem.States)
	forSmallSystem := firstSteps << (2 * round)
	return steps(forSmallSystem * smallSystem / max(smallSystem, states))
}

// leastRobust returns the best few candidates that the strategies find, from the best.
func (s *search) leastRobust(ctx context.Context, budget steps) ([]Candidate, error) {
	candidates, err := s.seed(ctx, budget)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(candidates, byRobustness)
	best := candidates[:min(len(candidates), leaders)]
	for k, candidate := range best {
		if candidate.Robustness >= numeric.Huge {
			break
		}
		best[k], err = s.optimise(ctx, candidate, budget)
		if err != nil {
			return nil, err
		}
		if best[k].isClear() {
			break
		}
	}
	slices.SortStableFunc(best, byRobustness)
	return best, ctx.Err()
}

func (s *search) seed(ctx context.Context, budget steps) ([]Candidate, error) {
	problem := &population{s, []Candidate{s.rate(s.pool[0])}}
	for row := range seeders.Applicable(ctx, problem, budget) {
		span := s.startSpan(ctx, row.Name, budget)
		before := problem.candidates
		after, err := row.Run(ctx, problem, budget)
		if err != nil {
			span.End(err)
			return nil, err
		}
		for k := range after {
			if k >= len(before) || after[k].Scenario != before[k].Scenario {
				after[k].Strategy = row.Name
			}
		}
		span.Add(slog.Int("candidates", len(after)))
		endSpan(span, slices.MinFunc(before, byRobustness), slices.MinFunc(after, byRobustness))
		problem.candidates = after
	}
	return problem.candidates, nil
}

func (s *search) optimise(ctx context.Context, start Candidate, budget steps) (Candidate, error) {
	problem := &leader{s, start}
	for row := range optimisers.Applicable(ctx, problem, budget) {
		span := s.startSpan(ctx, row.Name, budget)
		found, err := row.Run(ctx, problem, budget)
		if err != nil {
			span.End(err)
			return Candidate{}, err
		}
		found.Strategy = problem.best.Strategy
		if found.Robustness < problem.best.Robustness {
			found.Strategy = row.Name
		}
		endSpan(span, problem.best, found)
		problem.best = found
	}
	return problem.best, nil
}

func (s *search) startSpan(ctx context.Context, name string, budget steps) *trace.Span {
	return trace.Start(ctx, trace.Strategy, name, slog.Int("horizon", s.horizon), slog.Int("steps", int(budget)))
}

// endSpan says what a strategy did for the best candidate. It succeeds only if it led to a violation.
func endSpan(span *trace.Span, before, after Candidate) {
	span.Add(slog.Float64("robustness", after.Robustness))
	switch {
	case after.Robustness >= before.Robustness:
		span.EndAs("no nearer to a violation")
	case after.seemsToViolate():
		span.EndAs(trace.Succeeded)
	default:
		span.EndAs("nearer to a violation")
	}
}

func (s *search) rate(scenario *simulate.Scenario) Candidate {
	return Candidate{Scenario: scenario, Horizon: s.horizon, Robustness: s.objective(scenario, s.horizon)}
}

// steered is how many first steps of a run get inputs of their own. The rest show what follows from them.
func (s *search) steered() int { return s.horizon / 2 }

// runs is how many simulations a budget pays for.
func (s *search) runs(budget steps) int { return int(budget) / s.horizon }

func isRobust(l *leader, _ steps) bool { return !l.best.isClear() }
