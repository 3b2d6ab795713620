package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
)

// A witness that survives simulation may still be wrong, and a failed degree ladder is slow. So the first
// few proposals get the whole ladder, many more get a quick try, and then a few of those get the ladder too.
const (
	firstProposals   = 2
	maxProposals     = 24
	revivedProposals = 3
)

var errBestWitness = errors.New("with the best witness")

// withWitnesses calls prove on each legal proposal, until it succeeds. It returns the first failure otherwise.
func (s *searcher) withWitnesses(ctx context.Context, machine *simulate.Machine, reach model.Set, options witness.Options, prove func(proof.Witnesses) error) error {
	var failure error
	problem := machine.Problem
	try := func(proposal witness.Proposal, quick bool) bool {
		s.quick = quick
		err := s.legalise(ctx, problem, reach, proposal.Witnesses, options)
		if err == nil {
			err = prove(proposal.Witnesses)
		}
		switch {
		case err == nil || problem.IsUniversal():
			failure = err
		case proposal.Hinted && ctx.Err() == nil:
			s.warn(fmt.Sprintf("The witness of spec.hints was not used: %v.", err))
		case failure == nil:
			failure = fmt.Errorf("%w, %w", errBestWitness, err)
		}
		return err == nil
	}
	options.Hints = s.claim.Hints
	var tried []witness.Proposal
	for proposal := range witness.Proposals(ctx, machine, options) {
		if try(proposal, len(tried) >= firstProposals) {
			return nil
		}
		if tried = append(tried, proposal); len(tried) == maxProposals {
			break
		}
	}
	for k := firstProposals; k < min(len(tried), firstProposals+revivedProposals) && ctx.Err() == nil; k++ {
		if try(tried[k], false) {
			return nil
		}
	}
	return cmp.Or(failure, ctx.Err(), witness.ErrNone)
}

// legalise finds what each block of witnesses must keep in order to be legal, and writes it into them.
func (s *searcher) legalise(ctx context.Context, problem *model.Problem, reach model.Set, witnesses proof.Witnesses, options witness.Options) error {
	if err := proof.CheckPremises(problem, reach, witnesses); err != nil {
		return err
	}
	for _, block := range witnesses.Blocks() {
		keeper := block[len(block)-1].Modes
		clauses := witnesses.Legality(problem, reach, block, options.Modes).Clauses
		sets, err := invariant.New(s.Prover, clauses, invariant.Options{Budget: invariant.Budget{Low: 1, High: s.high, Quick: s.quick}, Hints: s.claim.Hints.Invariants}).Solve(ctx)
		if err != nil {
			return err
		}
		for mode, set := range sets {
			keeper[mode].Keeps = set
		}
	}
	return nil
}
