package proof_test

import (
	"errors"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

// lemma is written in the manifest language, but for its curves. What is empty is missing.
type lemma struct {
	rule                    proof.Rule
	s, t, sum               string
	low, high, below, above string
	mirrored                bool
}

// about is a forger whose one atom is a condition on x, y and z.
func about(t *testing.T, condition string) forger {
	return forge(t, model.Source{Dynamics: []string{"x' = x", "y' = y", "z' = z"}, Predicates: map[string]string{"asked": condition}}, "forall p. G asked[p]")
}

// term returns the variable of the problem's term that has a name, with no traces.
func (f forger) term(name string) poly.Var {
	var names []string
	for k := range f.Terms {
		v := f.Var(model.Coordinate{Index: f.Width() + k})
		if f.System.Name(v) == name {
			return v
		}
		names = append(names, f.System.Name(v))
	}
	f.Fatalf("%s is not among %q", name, names)
	return 0
}

func optional[T any](text string, read func(string) T) *T {
	if text == "" {
		return nil
	}
	return new(read(text))
}

func polynomial(text string) poly.Poly { return must(poly.Parse(text)) }

func (f forger) lemma(l lemma) proof.Lemma {
	written := proof.Lemma{
		Rule: l.rule, Mirrored: l.mirrored,
		Low: optional(l.low, number), High: optional(l.high, number),
		Below: optional(l.below, polynomial), Above: optional(l.above, polynomial),
	}
	for _, name := range slices.DeleteFunc([]string{l.s, l.t}, func(name string) bool { return name == "" }) {
		written.Terms = append(written.Terms, f.term(name))
	}
	if l.sum != "" {
		// The last term that the condition has stands for v0.
		last := f.Var(model.Coordinate{Index: f.Width() + len(f.Terms) - 1})
		written.Sum = polynomial(l.sum).Substitute(0, poly.Variable(last))
	}
	return written
}

// closes checks the fact that the atom is empty by some lemmas. It has a fact for each case, if they are all empty.
func (f forger) closes(want error, lemmas ...proof.Lemma) {
	f.Helper()
	fact := proof.Fact{Constraints: cubes.Of(f.Atoms[0].Set)[0], Lemmas: lemmas}
	given := []model.Set{model.All(fact.Constraints)}
	for _, l := range lemmas {
		if set, err := l.Set(f.Context(), &f.System); err == nil {
			given = append(given, set)
		}
	}
	if len(given) > len(lemmas) {
		cases, _ := prover.New(f.Problem).Prove(f.Context(), proof.Obligation{Given: given}) // the check finds an open case
		for _, inner := range cases {
			fact.Cases = append(fact.Cases, *inner)
		}
	}
	if err := fact.CheckIn(f.Context(), &f.System); !errors.Is(err, want) {
		f.Errorf("got %v, want %v", err, want)
	}
}

func TestLemmasOfEachRuleCloseAFact(t *testing.T) {
	for condition, l := range map[string]lemma{
		"0 < floor(x) < 1":                  {rule: proof.Whole, sum: "v0"},
		"sqrt(x) < 0 && x >= 0":             {rule: proof.Definition, s: "sqrt(x)"},
		"sin(1) < x && x == 0.84":           {rule: proof.Value, s: "sin(1)", low: "0.84", high: "0.85"},
		"sin(x) > x && x >= 0":              {rule: proof.Bounds, s: "sin(x)", low: "0", above: "v0"},
		"tanh(x)*(x - tanh(x)) < 0":         {rule: proof.Sector, s: "tanh(x)", below: "0", above: "v0"},
		"exp(x) < exp(y) && x > y":          {rule: proof.Slope, s: "exp(x)", t: "exp(y)", below: "0"},
		"(sin(x) - sin(y))^2 > (x - y)^2":   {rule: proof.SlopeProduct, s: "sin(x)", t: "sin(y)", below: "-1", above: "1"},
		"x/z > y/z && x == y":               {rule: proof.Congruence, s: "(x/z)", t: "(y/z)"},
		"sin(x) > cos(y) && x + y == pi/2":  {rule: proof.Symmetry, s: "sin(x)", t: "cos(y)", mirrored: true, sum: "1/2*v0"},
		"sin(x)^2 + cos(y)^2 > 1 && x == y": {rule: proof.Symmetry, s: "sin(x)", t: "cos(y)"},
	} {
		t.Run(string(l.rule), func(t *testing.T) {
			f := about(t, condition)
			f.closes(nil, f.lemma(l))
		})
	}
}

// Each condition has a solution, for some values outside the domains. Each lemma would exclude it but for one check.
func TestForgedLemmasAreRejected(t *testing.T) {
	const sinX, sinY, expX, expY = "sin(x)", "sin(y)", "exp(x)", "exp(y)"
	shifted := func(name, sum string) lemma { return lemma{rule: proof.Symmetry, s: name, t: sinX, sum: sum} }
	for name, c := range map[string]struct {
		condition string
		lemma     lemma
		want      error
	}{
		"a whole sine":      {"0 < sin(x) < 1", lemma{rule: proof.Whole, sum: "v0"}, proof.ErrLemma},
		"half a floor":      {"floor(x) == 1", lemma{rule: proof.Whole, sum: "1/2*v0"}, proof.ErrLemma},
		"a divisor of 0":    {"x/y == 5 && x == 1 && y == 0", lemma{rule: proof.Definition, s: "(x/y)"}, proof.ErrOpen},
		"a root below 0":    {"sqrt(x) == 1 && x == -1", lemma{rule: proof.Definition, s: "sqrt(x)"}, proof.ErrOpen},
		"a log below 0":     {"log(x) == 5 && x == -1", lemma{rule: proof.Definition, s: "log(x)"}, proof.ErrOpen},
		"a value too high":  {"sin(1) < x && x == 0.85", lemma{rule: proof.Value, s: "sin(1)", low: "0.85", high: "1"}, proof.ErrLemma},
		"a value too low":   {"sin(1) > x && x == 0.84", lemma{rule: proof.Value, s: "sin(1)", low: "0", high: "0.84"}, proof.ErrLemma},
		"an unknown value":  {"sqrt(-1) > x && x == 1", lemma{rule: proof.Value, s: "sqrt(-1)", low: "0", high: "1"}, proof.ErrLemma},
		"a varying value":   {"sin(x) > 0", lemma{rule: proof.Value, s: sinX, low: "0", high: "0"}, proof.ErrMalformed},
		"a term too few":    {"sin(x) > 0", lemma{rule: proof.Congruence, s: sinX}, proof.ErrMalformed},
		"no such rule":      {"sin(x) > 0", lemma{rule: "trust"}, proof.ErrMalformed},
		"two functions":     {"sin(x) < cos(x)", lemma{rule: proof.Congruence, s: sinX, t: "cos(x)"}, proof.ErrLemma},
		"two kinds":         {"pi > x/y", lemma{rule: proof.Congruence, s: "pi", t: "(x/y)"}, proof.ErrLemma},
		"other arguments":   {"sin(x) > sin(y)", lemma{rule: proof.Congruence, s: sinX, t: sinY}, proof.ErrOpen},
		"two odd functions": {"tanh(x) + atan(-x) < 0", lemma{rule: proof.Symmetry, s: "tanh(x)", t: "atan(-x)", mirrored: true}, proof.ErrLemma},
		"an odd exp":        {"exp(x) + exp(-x) > 0", lemma{rule: proof.Symmetry, s: expX, t: "exp(-x)", mirrored: true}, proof.ErrLemma},
		"no mirror":         {"tanh(x) > 0", lemma{rule: proof.Symmetry, s: "tanh(x)", t: "tanh(x)"}, proof.ErrLemma},
		"a shifted tanh":    {"tanh(1 - x) + tanh(x) > 0", lemma{rule: proof.Symmetry, s: "tanh(-x + 1)", t: "tanh(x)", mirrored: true, sum: "1"}, proof.ErrLemma},
		"no first wave":     {"exp(x) > sin(x)", lemma{rule: proof.Symmetry, s: expX, t: sinX}, proof.ErrLemma},
		"no second wave":    {"exp(x) > sin(x)", lemma{rule: proof.Symmetry, s: sinX, t: expX}, proof.ErrLemma},
		"a turn of 1":       {"sin(x + 1) > sin(x)", shifted("sin(x + 1)", "1"), proof.ErrLemma},
		"unrelated waves":   {"sin(x) > sin(y)", lemma{rule: proof.Symmetry, s: sinX, t: sinY}, proof.ErrOpen},
		"a third of a turn": {"sin(x) < sin(x + y) && y == 2*pi/3", shifted("sin(x + y)", "2/3*v0"), proof.ErrLemma},
		"a turn and 1":      {"sin(x) < sin(x + y) && y == 2*pi + 1", shifted("sin(x + y)", "2*v0 + 1"), proof.ErrLemma},
		"a square of pi":    {"sin(x) < sin(x + y) && y == 2*pi^2", shifted("sin(x + y)", "2*v0^2"), proof.ErrLemma},
		"another pi":        {"sin(x + z) < sin(x + y) && y == z + 2*sqrt(2)", lemma{rule: proof.Symmetry, s: "sin(x + y)", t: "sin(x + z)", sum: "2*v0"}, proof.ErrLemma},

		"a false bound":       {"sin(x) < 1 && x == 3", lemma{rule: proof.Bounds, s: sinX, low: "0", high: "3", below: "1/2*v0"}, proof.ErrLemma},
		"a false upper bound": {"exp(x) > 2 && x == 1", lemma{rule: proof.Bounds, s: expX, low: "0", high: "1", above: "v0 + 1"}, proof.ErrLemma},
		"off the range":       {"sin(x) < 0", lemma{rule: proof.Bounds, s: sinX, low: "0", high: "3", below: "0"}, proof.ErrOpen},
		"off the domain":      {"sqrt(x) < 0 && x == -1", lemma{rule: proof.Bounds, s: "sqrt(x)", low: "-1", high: "1", below: "0"}, proof.ErrLemma},
		"y in below":          {"exp(x) < y", lemma{rule: proof.Bounds, s: expX, below: "v1"}, proof.ErrMalformed},
		"y in above":          {"sin(x) > y + 1", lemma{rule: proof.Bounds, s: sinX, above: "v1 + 1"}, proof.ErrMalformed},
		"a sector's right":    {"sin(x) < 1 && x == 3", lemma{rule: proof.Sector, s: sinX, low: "0", high: "3", below: "1/2*v0", above: "v0"}, proof.ErrLemma},
		"a sector's left":     {"sin(x) > -1 && x == -3", lemma{rule: proof.Sector, s: sinX, low: "-3", high: "0", below: "1/2*v0", above: "v0"}, proof.ErrLemma},
		"half a sector":       {"sin(x) > 0", lemma{rule: proof.Sector, s: sinX, above: "v0"}, proof.ErrMalformed},
		"a mixed slope":       {"sin(x) < cos(x)", lemma{rule: proof.Slope, s: sinX, t: "cos(x)", below: "-1", above: "1"}, proof.ErrMalformed},
		"a slope that varies": {"exp(y) - exp(z) < 1 && x == 5 && y == 0 && z == -1", lemma{rule: proof.Slope, s: expY, t: "exp(z)", below: "v0"}, proof.ErrMalformed},
		"a lower slope":       {"sin(x) < sin(y) && x > y", lemma{rule: proof.Slope, s: sinX, t: sinY, below: "0"}, proof.ErrLemma},
		"a higher slope":      {"sin(x) > sin(y) && x > y", lemma{rule: proof.Slope, s: sinX, t: sinY, above: "0"}, proof.ErrLemma},
		"a false product":     {"sin(x) > sin(y) && x > y", lemma{rule: proof.SlopeProduct, s: sinX, t: sinY, below: "0", above: "0"}, proof.ErrLemma},
		"one end in range":    {"exp(x) - exp(y) < 3 && x == 1 && y == -5", lemma{rule: proof.Slope, s: expX, t: expY, low: "0", below: "1"}, proof.ErrOpen},
		"across a pole":       {"tan(x) > tan(y) && x == 1 && y == 2", lemma{rule: proof.Slope, s: "tan(x)", t: "tan(y)", low: "1", high: "2", below: "1"}, proof.ErrLemma},
		"across a jump":       {"floor(x) > floor(y)", lemma{rule: proof.Slope, s: "floor(x)", t: "floor(y)", below: "0", above: "0"}, proof.ErrLemma},
		"a slope below 0":     {"log(x) > log(y) && x == -1 && y == -2", lemma{rule: proof.Slope, s: "log(x)", t: "log(y)", low: "-2", high: "-1", above: "0"}, proof.ErrLemma},
	} {
		t.Run(name, func(t *testing.T) {
			f := about(t, c.condition)
			f.closes(c.want, f.lemma(c.lemma))
		})
	}
	t.Run("two shared terms", func(t *testing.T) {
		f := about(t, "sin(abs(x)) > sin(abs(y))")
		terms := f.TermsIn(f.Atoms[0].Set.Vars())
		congruent := func(s, t int) proof.Lemma {
			return proof.Lemma{Rule: proof.Congruence, Terms: []poly.Var{terms[s], terms[t]}}
		}
		f.closes(proof.ErrLemma, congruent(0, 2), congruent(1, 3))
	})
	t.Run("a false case", func(t *testing.T) {
		f := about(t, "sin(x) > 0")
		constraints := cubes.Of(f.Atoms[0].Set)[0]
		fact := proof.Fact{Constraints: constraints, Cases: []proof.Fact{{Constraints: constraints}}}
		if err := fact.CheckIn(t.Context(), &f.System); !errors.Is(err, proof.ErrIdentity) {
			t.Errorf("got %v", err)
		}
	})
}

// A term that reads itself, or has a function beside another kind, would have a definition that nothing satisfies.
func TestForgedTermsAreRejected(t *testing.T) {
	own := about(t, "x > 0").Var(model.Coordinate{Index: 3})
	for name, term := range map[string]model.Term{
		"itself":         {Kind: model.Shared, Value: model.Smooth(poly.Variable(own).Add(poly.Int(1)))},
		"a shared floor": {Kind: model.Shared, Function: "floor", Value: model.Smooth(poly.Variable(0))},
		"no argument":    {Kind: model.Call, Function: "sin"},
		"no kind":        {},
	} {
		t.Run(name, func(t *testing.T) {
			f := about(t, "0 < x < 1")
			extended, err := (&proof.Proof{Terms: []model.Term{term}}).Extend(f.Problem)
			if errors.Is(err, proof.ErrMalformed) {
				return
			}
			f.Problem = extended
			lemmas := []proof.Lemma{{Rule: proof.Definition, Terms: []poly.Var{own}}}
			if term.Function != "" {
				lemmas = append(lemmas, proof.Lemma{Rule: proof.Whole, Sum: poly.Variable(own)})
			}
			f.closes(proof.ErrMalformed, lemmas...)
		})
	}
}
