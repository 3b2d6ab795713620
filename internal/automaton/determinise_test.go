package automaton

import (
	"errors"
	"math/rand/v2"
	"testing"
)

func TestDeterministicAutomataAcceptJustTheWordsOfTheirFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	rabin := 0
	for n := range 1500 {
		f := randomFormula(rng, 3)
		d, err := translate(t, f).Determinise(t.Context())
		if errors.Is(err, ErrTooLarge) {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		d = d.WithFreshStart()
		if deterministic, err := d.IsDeterministic(t.Context()); !deterministic {
			t.Fatalf("formula %d: the result is not deterministic and complete: %v", n, err)
		}
		if err := Covers(t.Context(), d, f); err != nil && !errors.Is(err, ErrTooLarge) {
			t.Fatalf("formula %d: %v", n, err)
		}
		for range 30 {
			if w := randomWord(rng); w.holds(f, 0) != w.acceptedBy(d) {
				t.Fatalf("formula %d differs from its automaton on %v", n, w)
			}
		}
		rabin += min(len(d.Rabin), 1)
	}
	if rabin < 10 {
		t.Errorf("only %d formulas needed Rabin pairs", rabin)
	}
}

func TestRabinPairsAreUsedOnlyWhereTheyMustBe(t *testing.T) {
	eventually, always := func(f *Formula) *Formula { return Unary(OpFinally, f) }, func(f *Formula) *Formula { return Unary(OpGlobally, f) }
	for name, c := range map[string]struct {
		formula *Formula
		rabin   bool
	}{
		"F G a":          {eventually(always(Atom(0))), true},
		"G F a":          {always(eventually(Atom(0))), false},
		"F (a && X X b)": {eventually(Binary(OpAnd, Atom(0), Unary(OpNext, Unary(OpNext, Atom(1))))), false},
	} {
		if d, err := translate(t, c.formula).Determinise(t.Context()); err != nil || (len(d.Rabin) > 0) != c.rabin {
			t.Errorf("%s gave %+v, %v", name, d, err)
		}
	}
}

// A word with literals left out may satisfy a formula only if the whole word does.
func TestWordSatisfiesAgreesWithTheSemantics(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for n := range 20000 {
		f, w := randomFormula(rng, 3), randomWord(rng)
		normal, err := Normal(t.Context(), f)
		if err != nil {
			t.Fatal(err)
		}
		whole, partial := Word{Loop: w.loop}, Word{Loop: w.loop}
		for _, letter := range w.letters {
			cube := letters{{letter, ^letter & (1<<testAtoms - 1)}}.guard()[0]
			whole.Letters, partial.Letters = append(whole.Letters, cube), append(partial.Letters, cube[rng.IntN(2):])
		}
		if want := w.holds(f, 0); whole.Satisfies(normal) != want || partial.Satisfies(normal) && !want {
			t.Fatalf("formula %d on %v: want %v", n, w, want)
		}
	}
}
