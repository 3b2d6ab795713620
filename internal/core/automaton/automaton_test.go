package automaton

import (
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/property"
)

const testAtoms = 3

func randomFormula(rng property.Dice, depth int) *Formula {
	op := Op(rng.IntN(int(OpBoundedUntil) + 1))
	if depth == 3 && op <= OpAtom {
		op = OpUntil
	}
	if depth == 0 || op == OpAtom {
		return Atom(rng.IntN(testAtoms))
	}
	switch op {
	case OpTrue, OpFalse:
		return Constant(op == OpTrue)
	case OpNot, OpNext, OpFinally, OpGlobally:
		return Unary(op, randomFormula(rng, depth-1))
	case OpBoundedUntil:
		first := rng.IntN(2)
		window := Window{first, property.Pick(rng, first, first+1, first+2, Endless)}
		return BoundedUntil(randomFormula(rng, depth-1), randomFormula(rng, depth-1), window)
	default:
	}
	return Binary(op, randomFormula(rng, depth-1), randomFormula(rng, depth-1))
}

// word is an ultimately periodic word: after its last letter comes the one at loop.
type word struct {
	letters []uint64
	loop    int
}

func randomWord(rng property.Dice) word {
	w := word{letters: make([]uint64, 1+rng.IntN(5))}
	for i := range w.letters {
		w.letters[i] = uint64(rng.IntN(1 << testAtoms))
	}
	w.loop = rng.IntN(len(w.letters))
	return w
}

func (w word) after(i int) int {
	if i+1 == len(w.letters) {
		return w.loop
	}
	return i + 1
}

// holds evaluates a formula by the textbook semantics, with no code of the translator.
func (w word) holds(f *Formula, i int) bool {
	left := func(i int) bool { return w.holds(f.Left, i) }
	right := func(i int) bool { return w.holds(f.Right, i) }
	// scan gives the value at the first position that decides it, or otherwise.
	scan := func(decide func(i int) (decided, value bool), otherwise bool) bool {
		for range w.letters {
			if decided, value := decide(i); decided {
				return value
			}
			i = w.after(i)
		}
		return otherwise
	}
	switch f.Op {
	case OpAtom:
		return w.letters[i]>>f.Atom&1 == 1
	case OpNot:
		return !left(i)
	case OpAnd:
		return left(i) && right(i)
	case OpOr:
		return left(i) || right(i)
	case OpImplies:
		return !left(i) || right(i)
	case OpIff, OpXor:
		return (left(i) == right(i)) == (f.Op == OpIff)
	case OpNext:
		return left(w.after(i))
	case OpFinally:
		return scan(func(i int) (bool, bool) { return left(i), true }, false)
	case OpGlobally:
		return scan(func(i int) (bool, bool) { return !left(i), false }, true)
	case OpUntil, OpWeakUntil:
		return scan(func(i int) (bool, bool) { return right(i) || !left(i), right(i) }, f.Op == OpWeakUntil)
	case OpRelease, OpStrongRelease:
		return scan(func(i int) (bool, bool) { return !right(i) || left(i), right(i) }, f.Op == OpRelease)
	case OpBoundedUntil:
		// Past the window's start, one more round of the word shows every position that is left.
		for step := 0; step <= min(f.Window.Last, f.Window.First+len(w.letters)); step, i = step+1, w.after(i) {
			if step >= f.Window.First && right(i) {
				return true
			}
			if !left(i) {
				break
			}
		}
		return false
	default:
		return f.Op == OpTrue
	}
}

func (w word) acceptedBy(a *Automaton) bool {
	a, _ = a.Buchi()
	product := Automaton{States: a.States * len(w.letters)}
	accepting := a.IsAccepting()
	for i, letter := range w.letters {
		for k, edge := range a.Edges {
			if slices.ContainsFunc(edge.Guard.letters(), mask{letter, ^letter}.implies) {
				product.Add(Edge{From: i*a.States + edge.From, To: w.after(i)*a.States + edge.To}, accepting[k])
			}
		}
	}
	_, found := product.FindLasso()
	return found
}

func translate(t *testing.T, f *Formula) *Automaton {
	t.Helper()
	a, err := Translate(t.Context(), f)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func translated(d property.Dice, f *Formula) *Automaton {
	a, err := Translate(d.Context(), f)
	if errors.Is(err, ErrTooLarge) {
		d.Skip(err)
	} else if err != nil {
		d.Fatal(err)
	}
	return a
}

func TestAutomataAcceptJustTheWordsOfTheirFormula(t *testing.T) {
	different := map[string]bool{}
	rabin := 0
	property.Check(t, 1000, 125_000, func(d property.Dice) {
		f := randomFormula(d, 3)
		a := translated(d, f)
		stateBased, err := a.StateBased(t.Context())
		if err != nil {
			d.Fatal(err)
		}
		variants := []*Automaton{a, a.WithFreshStart(), stateBased, a.WithFreshStart().Unrolled(2)}
		if deterministic, err := a.determinised(optional(t.Context())); err == nil {
			if is, err := deterministic.WithFreshStart().IsDeterministic(t.Context()); !is {
				d.Fatalf("the result is not deterministic and complete: %v", err)
			}
			variants = append(variants, deterministic.WithFreshStart())
			rabin += min(len(deterministic.Rabin), 1)
		}
		for range 8 {
			w := randomWord(d)
			if k := slices.IndexFunc(variants, func(variant *Automaton) bool { return w.acceptedBy(variant) != w.holds(f, 0) }); k >= 0 {
				d.Fatalf("variant %d disagrees on %v", k, w)
			}
		}
		for k, variant := range variants {
			if err := Covers(t.Context(), variant, f); err != nil && (k == 0 || !errors.Is(err, ErrTooLarge)) {
				d.Fatalf("variant %d: %v", k, err)
			}
		}
		text, _ := json.Marshal(f)
		different[string(text)] = true
	})
	t.Logf("%d different formulas, %d with Rabin pairs", len(different), rabin)
	if rabin < 5 {
		t.Error("too few needed Rabin pairs")
	}
}

func TestCoversRejectsAutomataThatMissAWord(t *testing.T) {
	missing := 0
	property.Check(t, 1000, 20_000, func(d property.Dice) {
		f := randomFormula(d, 3)
		a := translated(d, f)
		switch damage := d.IntN(3); {
		case damage == 0 && len(a.Accepting) > 0:
			a.Accepting = a.Accepting[1:]
		case damage == 1 && len(a.Edges) > 0:
			a.Edges[d.IntN(len(a.Edges))].To = d.IntN(a.States)
		default:
			a = translated(d, randomFormula(d, 3))
		}
		for range 40 {
			if w := randomWord(d); w.holds(f, 0) && !w.acceptedBy(a) {
				missing++
				if Covers(t.Context(), a, f) == nil {
					d.Fatalf("the automaton misses %v and was accepted", w)
				}
				return
			}
		}
	})
	if missing < 300 {
		t.Errorf("only %d damaged automata missed a word", missing)
	}
}

func TestFinallyWaitsOnTheNegation(t *testing.T) {
	a, err := translate(t, Unary(OpFinally, Atom(0))).StateBased(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	want := "HOA: v1\nStates: 2\nStart: 0\nAP: 1 \"a\"\nacc-name: Buchi\nAcceptance: 1 Inf(0)\n" +
		"properties: trans-labels explicit-labels state-acc\n--BODY--\nState: 0\n[!0] 0\n[0] 1\nState: 1 {0}\n[t] 1\n--END--\n"
	if got := a.HOA([]string{"a"}); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestExplosiveFormulasAreRefused(t *testing.T) {
	for _, op := range []Op{OpAnd, OpIff} {
		f := Constant(true)
		for atom := range 40 {
			f = Binary(op, f, Unary(OpFinally, Atom(atom)))
		}
		if _, err := Translate(t.Context(), f); !errors.Is(err, ErrTooLarge) {
			t.Errorf("operator %d: got %v, want ErrTooLarge", op, err)
		}
	}
}

// An automaton that guesses the second letter at the first step cannot follow a tableau letter by letter.
func TestCoversAcceptsAnAutomatonThatMustGuess(t *testing.T) {
	yes := Guard{{{Atom: 0}}}
	no := Guard{{{Atom: 0, Negated: true}}}
	always := Guard{{}}
	a := &Automaton{States: 4, Accepting: []int{4}, Edges: []Edge{{0, 1, always}, {0, 2, always}, {1, 3, yes}, {2, 3, no}, {3, 3, always}}}
	if err := Covers(t.Context(), a, Constant(true)); err != nil {
		t.Error(err)
	}
}
