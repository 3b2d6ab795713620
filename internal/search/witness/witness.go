// Package witness proposes starts and inputs for existential traces, the simplest first. It learns them from
// counterexamples: a policy is fitted to simulated runs, and falsification looks for a run that beats it.
// Whoever takes a proposal must still prove it.
package witness

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"log/slog"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// ErrNone says that no strategy had anything to propose.
var ErrNone = errors.New("no witness survived simulation")

// Why a strategy proposes nothing.
var (
	errNoSketch = errors.New("nothing to start from")
	errFails    = errors.New("its best policy fails a trial")
	errBeaten   = errors.New("falsification beats each policy")
)

// alreadyProposed is the outcome of a strategy that arrives at an earlier proposal.
const alreadyProposed = "proposed before"

// Options say what witnesses may build on.
type Options struct {
	Hints model.Hints
	// Modes, if set, is a deterministic automaton whose state the witnesses may read.
	Modes *automaton.Automaton
	// Separation, if set, is what the paper's sum-of-squares lemma is asked about.
	Separation *Separation
}

// Proposal is witnesses that no simulated run has beaten, or those that the hints give.
type Proposal struct {
	Witnesses proof.Witnesses
	// Strategy names the strategy that made them. It is empty for a formula with only forall.
	Strategy string
	Hinted   bool
}

// sketch is a policy with choices left open.
type sketch interface {
	// complete makes the choices so as to fall short on the trials as little as it can.
	complete(ctx context.Context, s *synthesis) (rated, error)
}

// Proposals yields each proposal once. For a formula with only forall, the one proposal is empty.
func Proposals(ctx context.Context, machine *simulate.Machine, options Options) iter.Seq[Proposal] {
	return func(yield func(Proposal) bool) {
		if machine.Problem.IsUniversal() {
			yield(Proposal{})
			return
		}
		span := trace.Start(ctx, trace.Stage, "list trials and moves")
		s, err := newSynthesis(ctx, machine, options, usualBudget)
		span.End(err)
		if err != nil {
			return
		}
		for row := range strategies.Applicable(ctx, s, usualBudget) {
			if ctx.Err() != nil || !s.runStrategy(ctx, row, usualBudget, yield) {
				return
			}
		}
	}
}

// runStrategy returns false as soon as yield does. No span is open while the caller looks at a proposal, so a strategy
// has one span for each policy that survives, and one more if it goes on in vain.
func (s *synthesis) runStrategy(ctx context.Context, row strategy.Strategy[*synthesis, budget, []sketch], b budget, yield func(Proposal) bool) bool {
	span := s.startSpan(ctx, row.Name)
	sketches, err := row.Run(ctx, s, b)
	if err != nil {
		span.End(err)
		return true
	}
	failure := errNoSketch
	for k, next := range sketches {
		found, err := s.learn(ctx, next, b)
		if ctx.Err() != nil {
			span.End(ctx.Err())
			return false
		}
		if err != nil {
			failure = err
			continue
		}
		isNew := s.record(found)
		endSpan(span, found, isNew)
		if isNew && !yield(Proposal{Witnesses: s.witnesses(found), Strategy: row.Name, Hinted: found.hinted}) {
			return false
		}
		if k == len(sketches)-1 {
			return true
		}
		span = s.startSpan(ctx, row.Name)
	}
	span.End(failure)
	return true
}

func (s *synthesis) startSpan(ctx context.Context, name string) *trace.Span {
	return trace.Start(ctx, trace.Strategy, name, slog.Int("trials", len(s.trials)), slog.Int("moves", len(s.moves)))
}

func endSpan(span *trace.Span, found policy, isNew bool) {
	if len(found.sources) > 0 {
		span.Add(slog.String("moves taken", strings.Join(found.sources, ", ")))
	}
	if isNew {
		span.EndAs(trace.Succeeded)
	} else {
		span.EndAs(alreadyProposed)
	}
}

// learn completes a sketch until its policy survives falsification.
func (s *synthesis) learn(ctx context.Context, from sketch, b budget) (policy, error) {
	var beaten policy
	for range b.completions {
		found, err := from.complete(ctx, s)
		if err != nil || found.hinted {
			return found.policy, err
		}
		// A relation that stands after a counterexample was beaten only by rounding errors.
		if beaten.isRelation && found.hasValuesOf(beaten) {
			return found.policy, nil
		}
		if !s.passesTrials(found) {
			return policy{}, errFails
		}
		if s.Modes != nil && !found.isRelation {
			found = s.simplified(found)
		}
		if s.proposed[s.key(found.policy)] {
			return found.policy, nil
		}
		counterexample, isBeaten := s.counterexample(ctx, found.policy)
		if !isBeaten {
			return found.policy, nil
		}
		s.addTrial(counterexample)
		beaten = found.policy
	}
	return policy{}, errBeaten
}

// record reports whether a policy's starts and inputs are new.
func (s *synthesis) record(found policy) (isNew bool) {
	key := s.key(found)
	isNew = !s.proposed[key]
	s.proposed[key] = true
	return isNew
}

func (s *synthesis) key(p policy) string {
	p.isRelation = false
	text, _ := json.Marshal(Proposal{Witnesses: s.witnesses(p), Hinted: p.hinted}) // it holds nothing that cannot be written
	return string(text)
}
