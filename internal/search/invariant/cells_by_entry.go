package invariant

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// maxEntryCells is the most cases of the first step. Nothing tells their cells apart, so their cases multiply.
const maxEntryCells = 4

// canSplitByEntry holds along an automaton, unless the lemmas have cells already, which these would multiply.
func canSplitByEntry(s *Search, _ Budget) bool {
	for _, origin := range s.origin {
		if origin == cellsByValueName {
			return false
		}
	}
	return s.options.Goal != nil && !s.hasManyStates()
}

// cellsByEntry finds a union with a cell for each case of the first step.
func cellsByEntry(ctx context.Context, s *Search, _ Budget) (findings, error) {
	r := s.refinement()
	for k, transition := range s.clauses.Transitions {
		isFirstStep := !s.isStart(transition.To) && (transition.From == proof.Outside || s.isStart(transition.From))
		if !isFirstStep {
			continue
		}
		cases, err := s.inhabited(ctx, k)
		if err != nil {
			return findings{}, err
		}
		for _, step := range cases {
			r.connect(transition, proof.Outside, cell{location: transition.To, entry: len(r.cells)}, len(r.Transitions), model.All(step.Cube))
		}
	}
	if len(r.cells) > maxEntryCells {
		return findings{}, nil
	}
	for from := 0; from < len(r.cells); from++ { //nolint:intrange // The loop adds cells.
		for _, transition := range s.clauses.Transitions {
			if transition.From == r.cells[from].location {
				r.connect(transition, from, cell{location: transition.To, entry: r.cells[from].entry}, len(r.Transitions))
			}
		}
	}
	unions, err := s.unite(ctx, r)
	return findings{inductive: unions, tentative: true}, err
}
