package witness

import (
	"math/big"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

func TestLemmaProposesAnInputThatHoldsAnUnstablePlant(t *testing.T) {
	scope, err := model.Compile(model.Source{Dynamics: []string{"x' = 1.2*x + w"}, Inputs: "-1 <= w <= 1", Initial: "x == 0.3", Domain: "x >= -1"})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: "exists p. G x[p] <= 1"})
	if err != nil {
		t.Fatal(err)
	}
	p, traces, safe := prover.New(problem), proof.Compose(&problem.System, 1, problem.Domain, nil), problem.Atoms[0].Set
	machine, err := simulate.New(t.Context(), problem, p.Scaling)
	if err != nil {
		t.Fatal(err)
	}
	separation := &Separation{From: traces.Start, Avoid: safe.Not(), Step: model.And(safe, traces.Letter(0), traces.Step)}
	l := newLadder(t.Context(), machine, Options{Separation: separation})
	l.best = l.rate(l.listMoves()[0], 0)
	found, proposed := l.lemma(-1)
	if !proposed || !l.promising(found) {
		t.Fatalf("proposed is %v, at the cost %g", proposed, found.cost)
	}
	law := l.witnesses(found.strategy)[0].Modes[0].Inputs[0]
	if push := law.Eval(func(poly.Var) *big.Rat { return big.NewRat(1, 1) }); push.Cmp(big.NewRat(-1, 5)) > 0 || push.Cmp(big.NewRat(-1, 1)) < 0 {
		t.Errorf("the law %s does not hold the plant at x = 1 with a legal input", law.Format(problem.Name))
	}
}
