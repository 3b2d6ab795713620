package search

import (
	"context"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// creeping has an equilibrium at (5, 0) that attracts only by cubic terms.
var creeping = v1alpha1.System{
	Dynamics: []string{"x' = x - 0.2*(x - 5)^3 + 0.1*y^3", "y' = y - 0.2*y^3 - 0.1*(x - 5)^3"}, Initial: "5.9 <= x <= 6 && 0.4 <= y <= 0.5",
}

// handedOver returns a proof with a rest, once the exact checker has accepted it.
func handedOver(t *testing.T, formula string) (*proof.Proof, error) {
	t.Helper()
	ctx := t.Context()
	s := &searcher{}
	if err := s.prepare(ctx, goalSpec(v1alpha1.TaskReachability, creeping, formula, 2)); err != nil {
		t.Fatal(err)
	}
	machine, err := simulate.New(ctx, &s.claim.Problem, s.Scaling)
	if err != nil {
		t.Fatal(err)
	}
	g := &goal{searcher: s, machine: machine}
	finish := func(at *attempt, ctx context.Context) error {
		ends, settles := at.endsOfRuns(ctx)
		if !settles || !ends.isNarrow() {
			t.Fatalf("the runs end in %v", ends.hull)
		}
		return at.handOver(ctx, reach.Budget{Work: 1 << 34}, ends)
	}
	if err := g.try(ctx, machine.Violations, nil, s.budget, finish); err != nil {
		return nil, err
	}
	if err := proof.Check(ctx, &s.claim.Problem, s.result.Piece.Whole); err != nil {
		t.Fatalf("the checker rejects the proof: %v", err)
	}
	return s.result.Piece.Whole, nil
}

func TestACoverHandsOverToARest(t *testing.T) {
	for _, formula := range []string{"forall p. F G (abs(x[p] - 5) <= 0.2 && abs(y[p]) <= 0.2)", "forall p. G (x[p] >= 4.8 && y[p] >= -0.3)"} {
		found, err := handedOver(t, formula)
		if err != nil || found.Holds.Cover.Rest == nil {
			t.Errorf("%s: got %+v, %v", formula, found, err)
		}
	}
}

func TestNoRestIsFoundWhereTheRunsEndInViolation(t *testing.T) {
	if _, err := handedOver(t, "forall p. G F x[p] >= 5.5"); !errors.Is(err, errNoRest) {
		t.Errorf("got %v", err)
	}
}
