package search

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"sync"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
)

var errTriedBefore = errors.New("the task at the lower degree has tried this in vain")

// solveWithHints finds the sets of some clauses, and warns of each hinted invariant that it had to refuse.
func (s *searcher) solveWithHints(ctx context.Context, clauses *proof.Clauses, options invariant.Options) ([]model.Set, error) {
	options.Hints = s.claim.Hints.Invariants
	search := invariant.New(s.Prover, clauses, options)
	sets, err := s.resume(ctx, search, clauses, options.Budget)
	for i, hint := range options.Hints {
		if obligation := search.Refusal(hint); obligation != "" {
			s.warn(fmt.Sprintf("spec.hints.invariants[%d] was not used: with it, cannot show that %s.", i, obligation))
		}
	}
	return sets, err
}

// resume runs a search from where the task at the lower degree left the same clauses. If it fails too, it notes how
// far it came.
func (s *searcher) resume(ctx context.Context, search *invariant.Search, clauses *proof.Clauses, budget invariant.Budget) ([]model.Set, error) {
	key := sync.OnceValue(func() string { return digest(clauses, budget.Quick) })
	if known := s.claim.Known; len(known.Lemmas) > 0 {
		lemmas, tried := known.Lemmas[key()]
		// A higher degree adds nothing to the quick strategies.
		if tried && budget.Quick {
			return nil, errTriedBefore
		}
		if tried {
			search.Resume(known.Degree, lemmas)
		}
	}
	sets, err := search.Solve(ctx)
	lemmas, resumable := search.Lemmas()
	// The next task must see for itself that no search can succeed, which takes it little.
	if err == nil || !resumable || errors.Is(err, invariant.ErrOverlap) || errors.Is(err, invariant.ErrCrosses) {
		return sets, err
	}
	if budget.Quick {
		lemmas = nil
	}
	if s.learnt.Lemmas == nil {
		s.learnt.Lemmas = map[string][][]model.Set{}
	}
	s.learnt.Lemmas[key()] = lemmas
	return nil, err
}

// digest names one of a task's searches for invariants by what it is asked.
func digest(clauses *proof.Clauses, quick bool) string {
	// digestBytes tells apart the few hundred searches of a task.
	const digestBytes = 8
	hash := sha256.New()
	fmt.Fprintln(hash, quick, clauses.Traces, clauses.Locations, clauses.Transitions, clauses.Queries)
	return hex.EncodeToString(hash.Sum(nil)[:digestBytes])
}
