package invariant

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

func TestEachStrategyAloneProvesWhatItIsFor(t *testing.T) {
	for _, c := range []struct {
		strategy, purpose string
		claim             safety
		goal              Goal
		// degree is that of the set which it finds.
		degree int
	}{
		{"equalities", "two states that move together", safety{[]string{"x' = x + w", "y' = y + 2*w"}, "-1 <= w <= 1", "x == 1 && y == 0", "2*x[p] - y[p] <= 3"}, nil, 1},
		{"literals", "a property that is inductive", halving, nil, 1},
		{"literals", "amounts", safety{[]string{"x' = x*y/8", "y' = x*y/16"}, "", "1 <= x <= 2 && 1 <= y <= 2", "x[p] >= -1"}, nil, 1},
		{"drifts", "a count that ends only if its stride is positive", safety{[]string{"x' = x - y", "y' = y"}, "", "x > 0", "x[p] > 0 || y[p] > -1"}, nil, 1},
		{"bounds", "a cascade", cascade, nil, 1},
		{"bounds", "an eigenvector", safety{[]string{"x' = 1.25*x - 0.75*y", "y' = 0.75*x - 0.25*y"}, "", "0 <= x <= 1 && 0 <= y <= 1", "x[p] <= 5"}, nil, 1},
		{"cells-by-value", "a switch", safety{[]string{"s' = 1 - s", "x' = 10*s - 5 + w"}, "-1 <= w <= 1", "s == 0 && x == 5", "abs(x[p]) >= 1"}, nil, 1},
		{"cells-by-count", "a long period", safety{[]string{"c' = if c == 19 then 0 else c + 1", "x' = if c == 19 then 0 else x + w"}, "-1 <= w <= 1", "c == 0 && x == 0", "abs(x[p]) <= 20"}, nil, 1},
		{"punctures", "a boundary that is jumped", safety{[]string{"x' = -x/2", "y' = x"}, "", "1 <= x <= 2 && y == 1", "abs(y[p]) > 0 || x[p] > 0"}, nil, 1},
		{"punctures", "an orbit", safety{[]string{"x' = -y", "y' = x"}, "", "2 <= x <= 3 && -1 <= y <= 1", "abs(x[p] + y[p]) >= 0.5"}, nil, 1},
		{"cells-by-entry", "two sides to start on", safety{[]string{"x' = x/2 + y", "y' = y"}, "", "x == y && (1 <= y <= 2 || -2 <= y <= -1)", "abs(x[p]) >= 0.5"}, ownQueries, 1},
		{"linear-barrier", "a drift", safety{[]string{"x' = x + w", "y' = y + 1"}, "-1 <= w <= 0.5", "0 <= x <= 1 && 0 <= y <= 1", "x[p] <= 5 || y[p] >= 2"}, nil, 1},
		{"quadratic-barrier", "a spiral", spiral, nil, 2},
		{"higher-barrier", "a spiral", spiral, nil, 4},
		{"fine-bounds", "a conserved quadratic", safety{[]string{"x' = 0.6*x - 0.8*y", "y' = 0.8*x + 0.6*y"}, "", "0 <= x <= 1 && 0 <= y <= 1", "x[p] <= 1.5"}, nil, 2},
	} {
		t.Run(c.strategy+" for "+c.purpose, func(t *testing.T) {
			options := Options{Budget: UpTo(4), Goal: c.goal}
			if sets, err := c.claim.search(t, options).Solve(strategies.Only(t.Context())); err == nil {
				t.Fatalf("the claim needs no strategy: %v", sets)
			}
			sets := solved(strategies.Only(t.Context(), "invariant/"+c.strategy), t, c.claim.search(t, options))
			if sets[0].Degree() != c.degree {
				t.Errorf("got %v, want a set of degree %d", sets[0], c.degree)
			}
		})
	}
}

func TestABallOverManyStatesBoundsEachOfThem(t *testing.T) {
	for _, c := range []struct {
		strategy, ball string
		states         int
	}{
		{"bounds", "norm(x) <= 1", 30},
		{"bounds", "sum((2 + mod(i, 3))*(x[i] - 0.3)^2 for i in 1..40) <= 2", 40},
		{"wide-bounds", "norm(x) <= 1", mostEntering + 1},
	} {
		t.Run(c.strategy+" from "+c.ball, func(t *testing.T) {
			ring := fmt.Sprintf("x[i]' = x[i]/2 + x[mod(i, %[1]d) + 1]/4 + w[i] for i in 1..%[1]d", c.states)
			claim := safety{[]string{ring}, "w in [-0.1, 0.1]", c.ball, "x[1][p] <= 1.5"}
			solved(strategies.Only(t.Context(), "invariant/"+c.strategy), t, claim.search(t, Options{Budget: UpTo(2)}))
		})
	}
}

func TestALocationThatNoRunEntersIsEmpty(t *testing.T) {
	s := halving.search(t, Options{})
	clauses := *s.clauses
	clauses.Locations = 2
	impossible := []model.Set{halving.set(t, "x[p] > 3"), halving.set(t, "x[p] < 2")}
	clauses.Transitions = append(clauses.Transitions, proof.Transition{From: 0, To: 1, Given: impossible})
	clauses.Queries = []proof.Query{{At: 1}}
	sets := solved(strategies.Only(t.Context(), "invariant/unreachable"), t, New(s.Prover, &clauses, Options{Budget: UpTo(1)}))
	if !sets[0].IsEverything() || !sets[1].IsNothing() {
		t.Errorf("got %v, want everything and nothing", sets)
	}
}

func TestAStartOutsideTheBoundEndsTheSearch(t *testing.T) {
	ctx := strategies.Only(t.Context(), "invariant/overlap")
	for bound, want := range map[string]bool{"x[p] <= 0.5": true, "x[p] >= 0": false} {
		claim := halving
		claim.bound = bound
		if _, err := claim.search(t, Options{Budget: UpTo(2)}).Solve(ctx); errors.Is(err, ErrOverlap) != want {
			t.Errorf("%s: got %v, want an overlap: %t", bound, err, want)
		}
	}
}

func TestARunThatCrossesEndsTheSearch(t *testing.T) {
	for _, crosses := range []bool{true, false} {
		options := Options{Budget: UpTo(2), Crosses: func(context.Context) bool { return crosses }}
		if _, err := cascade.search(t, options).Solve(t.Context()); errors.Is(err, ErrCrosses) != crosses || (err != nil) != crosses {
			t.Errorf("got %v where a run crosses: %t", err, crosses)
		}
	}
}

func TestTheOthersRunWithoutAnyOneStrategy(t *testing.T) {
	for _, name := range Strategies() {
		t.Run(name, func(t *testing.T) {
			ctx := strategy.Without(t.Context(), name)
			solved(ctx, t, cascade.search(t, Options{Budget: UpTo(2)}))
			solved(ctx, t, cascade.search(t, Options{Budget: UpTo(2), Goal: ownQueries}))
		})
	}
}
