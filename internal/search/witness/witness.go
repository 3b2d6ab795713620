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

// sketch is a policy with choices left open. A policy is itself a sketch, with none.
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
		for survivor := range s.survivors(ctx, strategies, usualBudget) {
			if survivor.isNew && !yield(survivor.Proposal) {
				return
			}
			for further := range s.survivors(ctx, followUps, usualBudget) {
				if further.isNew && !yield(further.Proposal) {
					return
				}
			}
		}
	}
}

// survivor is a proposal that may have been made before.
type survivor struct {
	Proposal
	isNew bool
}

// survivors runs the rows of a table. No span is open while the caller looks at a survivor, so a strategy has one
// span for each survivor, and one more if it goes on in vain.
func (s *synthesis) survivors(ctx context.Context, rows table, b budget) iter.Seq[survivor] {
	return func(yield func(survivor) bool) {
		for row := range rows.Applicable(ctx, s, b) {
			if ctx.Err() != nil || !s.runStrategy(ctx, row, b, yield) {
				return
			}
		}
	}
}

// runStrategy returns false as soon as yield does.
func (s *synthesis) runStrategy(ctx context.Context, row strategy.Strategy[*synthesis, budget, []sketch], b budget, yield func(survivor) bool) bool {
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
		made := s.record(found, row.Name)
		endSpan(span, found, made.isNew)
		if !yield(made) {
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
	for range b.completions {
		found, err := from.complete(ctx, s)
		if err != nil || found.hinted {
			return found.policy, err
		}
		if !s.passesTrials(found) {
			return policy{}, errFails
		}
		if s.Modes != nil {
			found = s.simplified(found)
		}
		counterexample, isBeaten := s.counterexample(ctx, found.policy)
		if !isBeaten {
			return found.policy, nil
		}
		s.addTrial(counterexample)
	}
	return policy{}, errBeaten
}

// record makes a policy the latest survivor.
func (s *synthesis) record(found policy, name string) survivor {
	s.latest = found
	proposal := Proposal{Witnesses: s.witnesses(found), Hinted: found.hinted}
	key, _ := json.Marshal(proposal) // it holds nothing that cannot be written
	isNew := !s.proposed[string(key)]
	s.proposed[string(key)] = true
	proposal.Strategy = name
	return survivor{proposal, isNew}
}
