package finite

import (
	"context"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// bit is any sequence of bits after a 0.
func bit(formula string) fixture.Problem {
	return fixture.Problem{Dynamics: "a' = c", Inputs: "c in {0, 1}", Initial: "a == 0", Formula: formula}
}

// decide returns a certificate that the checker accepts, and that gives the right answer.
func decide(ctx context.Context, t *testing.T, p fixture.Problem, holds bool) *finite.Certificate {
	t.Helper()
	problem := p.Compile(t)
	certificate, err := Decide(ctx, problem)
	if err == nil {
		err = certificate.Check(t.Context(), problem)
	}
	if err != nil || certificate.Negated == holds {
		t.Fatalf("%s is %t: got %+v and %v", p.Formula, holds, certificate, err)
	}
	return certificate
}

func TestEachPrefixIsDecidedBothWays(t *testing.T) {
	for formula, holds := range map[string]bool{
		"forall p. forall q. G c[p] == c[q] -> G a[p] == a[q]":                          true,
		"forall p. forall q. F G a[p] == a[q]":                                          false,
		"exists p. exists q. G F a[p] > a[q] && G F a[p] < a[q]":                        true,
		"exists p. G c[p] == 0 && F a[p] == 1":                                          false,
		"forall p. exists q. X (a[q] == 1 <-> G F a[p] == 1)":                           true,
		"forall p. exists q. G X (a[q] == 1 <-> X X a[p] == 1)":                         true,
		"forall p. exists q. G a[q] <= a[p] && G F a[q] == 1":                           false,
		"forall p. exists q. G a[q] <= a[p] && (G F a[p] == 1 -> G F a[q] == 1)":        true,
		"exists p. forall q. X G a[q] <= a[p]":                                          true,
		"exists p. forall q. G F a[q] != a[p]":                                          false,
		"forall p. exists q. forall r. G (a[r] < a[q] -> a[p] == 1) && G a[q] >= a[p]":  true,
		"forall p. exists q. forall r. G F (a[r] == a[q] || a[p] == 1)":                 false,
		"exists p. forall q. exists r. X G a[r] == a[q] + a[p] && F a[p] == 1":          false,
		"exists p. forall q. exists r. F G a[r] == a[q] + a[p] && F a[p] == 1":          true,
		"forall p. exists q. forall r. exists s. G a[s] == a[r]*a[q] && G a[q] == a[p]": true,
	} {
		decide(t.Context(), t, bit(formula), holds)
	}
}

func TestEachStrategyDecidesWhatItIsFor(t *testing.T) {
	const foresees, recurs = "forall p. exists q. G X (a[q] == 1 <-> X X a[p] == 1)", "forall p. exists q. G F a[p] == 1 <-> F G a[q] == 1"
	const follows = "forall p. exists q. G F a[p] == 1 -> G F (a[q] == 1 && a[p] == 1) && G a[q] <= a[p]"
	for _, c := range []struct {
		strategy, formula string
		isGuided          bool
	}{
		{"finite/product", recurs, false},
		{"finite/subsets", foresees, true},
		{"finite/game", follows, true},
		{"finite/prospects", recurs, true},
		{"finite/prospects", foresees, true},
		{"finite/prospects", follows, true},
	} {
		if got := decide(strategies.Only(t.Context(), c.strategy), t, bit(c.formula), true); (got.Guide != nil) != c.isGuided {
			t.Errorf("%s gives %+v", c.strategy, got)
		}
	}
	decide(strategies.Only(t.Context(), "finite/subsets"), t, bit("forall p. exists q. G a[q] == c[p]"), false)
	if _, err := Decide(strategies.Only(t.Context(), "finite/game"), bit(foresees).Compile(t)); !errors.Is(err, errSwitchedOff) {
		t.Errorf("a strategy that cannot foresee gives %v", err)
	}
}

func TestARestrictedRunGoesOnInEveryPart(t *testing.T) {
	// Nothing links y to x. It must go round 0, 1, 2, and has a dead end at 5.
	p := fixture.Problem{
		Dynamics: "x' = 1 - x; y' = if y == 5 || v == 0 then 9 else mod(y + 1, 3)", Inputs: "v in {0, 1}", Initial: "x == 0 && y in {5, 1}",
		Domain: "y <= 5", Restrict: true, Formula: "exists p. G F x[p] == 1",
	}
	if run := decide(t.Context(), t, p, true).Runs[0]; run.Period() != 6 {
		t.Errorf("got %+v", run)
	}
	p.Initial = "x == 0 && y == 5"
	decide(t.Context(), t, p, false)
}

func TestManyAtomsAndLongDeadlinesNeedNoLargeAutomaton(t *testing.T) {
	ring := fixture.Problem{Dynamics: "x' = mod(x + 1, 70)", Initial: "x == 0"}
	for formula, holds := range map[string]bool{
		"forall p. all(G (x[p] == i -> X x[p] == i + 1) for i in 0..68)":    true,
		"exists p. all(F x[p] == i for i in 0..70)":                         false,
		"exists p. all(G (x[p] == i -> F[0,69] x[p] == 0) for i in 30..32)": true,
	} {
		ring.Formula = formula
		decide(t.Context(), t, ring, holds)
	}
}
