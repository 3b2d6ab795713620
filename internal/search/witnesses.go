package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// A witness that survives simulation may still be wrong, and to fail at every degree is slow. So the first
// few proposals get the whole budget, many more get a quick try, and then a few of those get the whole budget too.
const (
	firstProposals   = 2
	maxProposals     = 24
	revivedProposals = 3
)

var errBestWitness = errors.New("with the best witness")

// round is one search for witnesses.
type round struct {
	// name tells it from the task's other rounds.
	name    string
	machine *simulate.Machine
	reach   proof.Reach
	options witness.Options
}

// completion finds the rest of a proof, given legal witnesses.
type completion func(context.Context, proof.Witnesses, invariant.Budget) error

// withWitnesses tries to complete each proposal, until one succeeds. It returns the first failure otherwise.
func (s *searcher) withWitnesses(ctx context.Context, r round, complete completion) error {
	if r.machine.Problem.IsUniversal() {
		return complete(ctx, nil, s.budget)
	}
	var failure error
	succeeds := func(proposal task.Proposal, quick bool) bool {
		budget := s.budget
		budget.Quick = quick
		err := s.proveWith(ctx, r, proposal, budget, complete)
		switch {
		case err == nil:
		case proposal.Hinted && ctx.Err() == nil:
			s.warn(fmt.Sprintf("The witness of spec.hints was not used: %v.", err))
		case failure == nil:
			failure = fmt.Errorf("%w, %w", errBestWitness, err)
		}
		return err == nil
	}
	var tried []task.Proposal
	for proposal := range s.proposals(ctx, r) {
		if succeeds(proposal, len(tried) >= firstProposals) {
			return nil
		}
		tried = append(tried, proposal)
		if len(tried) == maxProposals || ctx.Err() != nil {
			break
		}
	}
	for k := firstProposals; k < min(len(tried), firstProposals+revivedProposals) && ctx.Err() == nil; k++ {
		if succeeds(tried[k], false) {
			return nil
		}
	}
	if s.learnt.Proposals == nil {
		s.learnt.Proposals = map[string][]task.Proposal{}
	}
	s.learnt.Proposals[r.name] = tried
	return cmp.Or(failure, ctx.Err(), witness.ErrNone)
}

// proposals yields a round's witnesses. They do not depend on the degree, so those that are handed on are all there are.
func (s *searcher) proposals(ctx context.Context, r round) iter.Seq[task.Proposal] {
	if known, listed := s.claim.Known.Proposals[r.name]; listed {
		return slices.Values(known)
	}
	r.options.Hints = s.claim.Hints
	return func(yield func(task.Proposal) bool) {
		for proposal := range witness.Proposals(ctx, r.machine, r.options) {
			if !yield(task.Proposal{Witnesses: proposal.Witnesses, Strategy: proposal.Strategy, Hinted: proposal.Hinted}) {
				return
			}
		}
	}
}

// proveWith shows that a proposal is legal, and completes it.
func (s *searcher) proveWith(ctx context.Context, r round, proposal task.Proposal, budget invariant.Budget, complete completion) (err error) {
	span := trace.Start(ctx, trace.Stage, "prove with "+proposal.Strategy, slog.String("round", r.name), slog.Bool("quick", budget.Quick))
	defer func() { span.End(err) }()
	if err := s.legalise(ctx, r, proposal.Witnesses, budget); err != nil {
		return err
	}
	return complete(ctx, proposal.Witnesses, budget)
}

// legalise finds what each block of witnesses must keep in order to be legal, and writes it into them.
func (s *searcher) legalise(ctx context.Context, r round, witnesses proof.Witnesses, budget invariant.Budget) (err error) {
	span := trace.Start(ctx, trace.Stage, "show that the witnesses are legal")
	defer func() { span.End(err) }()
	problem := r.machine.Problem
	if err := proof.CheckPremises(problem, r.reach, witnesses); err != nil {
		return err
	}
	if !fitsModes(witnesses, r.options.Modes) {
		return proof.ErrModes
	}
	// search.minDegree is about barriers, and not about what a witness keeps.
	budget.Low = 1
	for _, block := range witnesses.Blocks() {
		legality := witnesses.Legality(problem, r.reach, block, r.options.Modes)
		clauses := legality.Clauses
		// What a proposal says that it keeps must be shown too. Every later search may then assume it.
		for mode, relation := range legality.Sets {
			for _, part := range relation.Conjuncts() {
				clauses.Queries = append(clauses.Queries, proof.Query{Obligation: proof.Obligation{Name: "the witness keeps its relation", Bad: part.Not()}, At: mode})
			}
		}
		options := invariant.Options{Budget: budget, Hints: s.claim.Hints.Invariants}
		sets, err := s.resume(ctx, invariant.New(s.Prover, clauses, options), clauses, budget)
		if err != nil {
			return err
		}
		keeper := block[len(block)-1].Modes
		for mode, set := range sets {
			keeper[mode].Keeps = set
		}
	}
	return nil
}

// fitsModes reports whether witnesses have one mode, or one for each state of the automaton that they may read.
func fitsModes(witnesses proof.Witnesses, a *automaton.Automaton) bool {
	return witnesses.Modes() == 1 || a != nil && witnesses.Modes() == a.States
}
