// Package falsify turns simulated runs into counterexamples that the exact checker accepts.
package falsify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// ErrNone says that simulation found no violation.
var ErrNone = errors.New("no simulated run violates the formula")

// Making a run exact costs far more than finding it, so only so many are tried for each horizon.
const (
	maxClear    = 4
	maxDoubtful = 1
)

// precisions are the numbers of bits with which a replay is tried. Intervals round a rotation grow at each step.
var precisions = []int{128, 1024, proof.MaxPrecision}

type refuter struct {
	*prover.Prover
	ctx       context.Context
	machine   *simulate.Machine
	problem   *model.Problem
	violation []automaton.Node
}

// Find hunts for a counterexample to a formula with only forall, for some rounds.
func Find(ctx context.Context, p *prover.Prover, problem *model.Problem, rounds int) (*proof.Proof, error) {
	machine, err := simulate.New(ctx, problem, p.Scaling)
	if err != nil {
		return nil, err
	}
	machine = machine.WithExitRule(simulate.ExitCosts)
	r := refuter{Prover: p, ctx: ctx, machine: machine, problem: problem}
	if r.violation, err = automaton.Normal(ctx, automaton.Not(problem.Body)); err != nil {
		return nil, err
	}
	type kind struct {
		horizon int
		clear   bool
	}
	tried, failure := map[kind]int{}, ErrNone
	for suspect := range machine.Hunt(ctx, rounds) {
		k := kind{suspect.Horizon, suspect.Cost == 0}
		if tried[k]++; tried[k] > maxClear || !k.clear && tried[k] > maxDoubtful {
			continue
		}
		simple := r.simplified(suspect)
		for _, rounded := range r.roundings(simple) {
			if found := r.certify(rounded, simple.Horizon); found != nil {
				return found, nil
			}
		}
		if k.clear {
			failure = fmt.Errorf("a run seems to violate the formula over %d steps, but could not be shown to do so exactly and for ever", suspect.Horizon)
		}
	}
	return nil, failure
}

// FindsBadPrefix reports whether a short search finds a prefix that violates the body however it goes on.
func FindsBadPrefix(ctx context.Context, machine *simulate.Machine) bool { return machine.Crosses(ctx) }

// accepted returns the proof if the checker accepts it.
func (r *refuter) accepted(c *proof.Counterexample) *proof.Proof {
	for _, c.Bits = range precisions {
		facts, err := r.Facts(r.ctx, c.Obligations(r.ctx, r.problem))
		if err == nil {
			return &proof.Proof{Format: proof.Format, Counterexample: c, Facts: facts}
		}
	}
	return nil
}

// replayed is the exact run of a scenario.
type replayed struct {
	*exactScenario
	bits    int
	letters []automaton.Cube
	// cycle is the number of steps after which the states and inputs first repeat, at step repeats.
	cycle, repeats int
}

// replay raises the precision until no atom is left open.
func (r *refuter) replay(s *exactScenario, length int) (run replayed, err error) {
	const maxCycle = 512
	for _, bits := range precisions {
		seen, attempt := map[string]int{}, replayed{exactScenario: s, bits: bits}
		states := r.problem.AllStates(len(r.problem.Prefix))
		attempt.letters, _, err = s.prefix(length, bits).Replay(r.ctx, r.problem, func(step int, box proof.Box) {
			if step < len(s.stem) || step > len(s.stem)+maxCycle || attempt.cycle > 0 {
				return
			}
			values := []string{strconv.Itoa((step - len(s.stem)) % len(s.loop))}
			for _, v := range states {
				if !box[v].IsExact() {
					return
				}
				values = append(values, box[v].Low.RatString())
			}
			key := strings.Join(values, " ")
			if first, known := seen[key]; known {
				attempt.cycle, attempt.repeats = step-first, step
			}
			seen[key] = step
		})
		if err == nil {
			run = attempt
			if r.badPrefix(run.letters) > 0 || !slices.ContainsFunc(run.letters, func(c automaton.Cube) bool { return len(c) < len(r.problem.Atoms) }) {
				break
			}
		}
	}
	if run.letters != nil {
		return run, nil
	}
	return run, err
}

// badPrefix returns the least number of letters that violate the body however the word goes on, or 0.
func (r *refuter) badPrefix(letters []automaton.Cube) int {
	isBad := func(length int) bool {
		return automaton.Word{Letters: append(letters[:length:length], nil), Loop: length}.Satisfies(r.violation)
	}
	if !isBad(len(letters)) {
		return 0
	}
	return max(1, sort.Search(len(letters), isBad))
}

// certify tries the ways in which a counterexample may end, the simplest first.
func (r *refuter) certify(s *exactScenario, horizon int) *proof.Proof {
	_, simulated := r.machine.Trace(s.Scenario, horizon)
	length, confined := len(simulated), r.problem.Restrict && !r.problem.Domain.IsEverything()
	if bad := r.badPrefix(simulated); bad > 0 && !confined {
		length = bad
	}
	run, err := r.replay(s, length)
	if err != nil {
		return nil
	}
	bad := r.badPrefix(run.letters)
	if bad > 0 && !confined {
		return r.accepted(s.prefix(bad, run.bits))
	}
	if run.cycle > 0 {
		c := s.prefix(run.repeats, run.bits)
		c.Cycle = run.cycle
		return r.accepted(c)
	}
	if bad == 0 && r.machine.Violations.IsFinitary() {
		return nil
	}
	return r.withTail(run)
}
