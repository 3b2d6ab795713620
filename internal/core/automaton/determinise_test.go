package automaton

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/property"
)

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
	property.Check(t, 5000, 100_000, func(rng property.Dice) {
		f := randomFormula(rng, 3)
		w := randomWord(rng)
		normal, err := Normal(t.Context(), f)
		if err != nil {
			rng.Fatal(err)
		}
		whole, partial := Word{Loop: w.loop}, Word{Loop: w.loop}
		for _, letter := range w.letters {
			cube := letters{{letter, ^letter & (1<<testAtoms - 1)}}.guard()[0]
			whole.Letters = append(whole.Letters, cube)
			partial.Letters = append(partial.Letters, cube[rng.IntN(2):])
		}
		if want := w.holds(f, 0); whole.Satisfies(normal) != want || partial.Satisfies(normal) && !want {
			rng.Fatalf("on %v: want %v", w, want)
		}
	})
}
