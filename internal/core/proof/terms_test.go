package proof_test

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// firstTerm returns the copy of the first term that a trace has, as a function.
func (f forger) firstTerm(trace int) []model.Piecewise {
	return []model.Piecewise{model.Smooth(poly.Variable(f.Var(model.Coordinate{Trace: trace, Index: f.Width()})))}
}

func TestScopeIsJudgedInsideTerms(t *testing.T) {
	free := system("-1 <= u <= 1", "-1 <= x <= 1", "x' = u")
	reading := func(inputs []model.Piecewise) *proof.Argument {
		return &proof.Argument{
			Automaton: barrier(model.Set{}).Automaton, Dead: []int{1, 3},
			Witnesses: proof.Witnesses{{Start: make([]model.Piecewise, 1), Modes: []proof.Mode{{Inputs: inputs}}}},
		}
	}
	t.Run("an input", func(t *testing.T) {
		f := forge(t, free, "exists q. forall p. G u[q] == sin(u[p])")
		f.holds(reading(f.firstTerm(1)), proof.ErrScope, "the input u[q]")
	})
	t.Run("two traces", func(t *testing.T) {
		f := forge(t, free, "exists q. forall p. G u[q] == sin(x[q] + x[p])")
		f.holds(reading(f.firstTerm(0)), proof.ErrScope, "the input u[q]")
	})
	t.Run("its own term", func(t *testing.T) {
		f := forge(t, system("u in Real", "x == 0", "x' = u"), "exists q. forall p. G u[q] == u[p]")
		alias := model.Term{Kind: model.Shared, Value: model.Smooth(poly.Variable(f.Input(0, 0)))}
		f.expect(proof.Proof{Holds: reading(f.firstTerm(1)), Terms: []model.Term{alias}}, proof.ErrScope, "the input u[q]")
	})
	t.Run("a start", func(t *testing.T) {
		f := forge(t, free, "exists q. forall p. x[q] == sin(x[p])")
		w := proof.Witness{Start: f.firstTerm(1), Modes: []proof.Mode{{Inputs: make([]model.Piecewise, 1)}}}
		f.holds(f.safety(f.automaton(), "true", w), proof.ErrScope, "the start of x[q]")
	})
}

// Each claim is false, and would be plain if two terms were one variable.
func TestTermsAreKeptApart(t *testing.T) {
	for name, claim := range map[string]string{
		"by argument":   "sin(x[p]) == sin(2*x[p])",
		"by function":   "sin(x[p]) == cos(x[p])",
		"by value":      "sin(abs(x[p])) == sin(max(x[p], 0))",
		"by trace":      "sin(x[p]) == sin(x[q])",
		"by each trace": "sin(x[p] + x[q]) == sin(2*x[p])",
	} {
		t.Run(name, func(t *testing.T) {
			f := forge(t, system("", "x == -1 || x == 0", "x' = x"), "forall p. forall q. "+claim)
			f.holds(f.safety(f.automaton(), "true"), proof.ErrOpen, "is never taken")
		})
	}
	t.Run("by step", func(t *testing.T) {
		f := forge(t, system("", "x == 0", "x' = x + 1"), "forall p. G floor(x[p]) <= 0")
		a := f.safety(f.automaton(), "true")
		a.Reach = proof.Reach{f.Atoms[0].Set}
		f.holds(a, proof.ErrOpen, "runs stay in the reachable set")
	})
}

func TestZeroOverZeroIsUnknown(t *testing.T) {
	origin := system("", "x == 0", "x' = x")
	f := forge(t, origin, "forall p. x[p]/x[p] == 0")
	f.holds(f.safety(f.automaton(), "true"), proof.ErrOpen, "is never taken")
	for _, value := range []string{"0", "1"} {
		forge(t, origin, "forall p. x[p]/x[p] != "+value).refutes(proof.Counterexample{Starts: values("0"), Steps: steps("", 1)}, proof.ErrNoViolation, "")
	}
}

func TestACounterexampleHasLegalConstants(t *testing.T) {
	atPi := func(source model.Source, want error, text string) {
		t.Helper()
		f := forge(t, source, "forall p. G x[p] + w[p] < 2*pi - 0.01")
		pi := proof.Values{{f.firstTerm(0)[0].Value}}
		f.refutes(proof.Counterexample{Starts: pi, Steps: []proof.Step{{Inputs: pi}}}, want, text)
	}
	atPi(system("w == pi", "x == pi", "x' = w"), nil, "")
	atPi(system("w == pi", "x <= 3.13", "x' = w"), proof.ErrNoRun, "outside the initial set")
	atPi(system("w <= 3.13", "x == pi", "x' = w"), proof.ErrNoRun, "outside the input set")

	// No input equals these, so nothing would be asked of the tail.
	f := forge(t, system("0 <= w <= 1", "x == 0", "x' = x + exp(w)"), "forall p. F x[p] > 2")
	for _, input := range []poly.Poly{polynomial("v1 + 1"), f.firstTerm(0)[0].Value} {
		tail := []proof.Phase{{Inputs: proof.Values{{input}}, Letter: automaton.Cube{{Atom: 0, Negated: true}}}}
		f.refutes(proof.Counterexample{Starts: values("0"), Tail: tail}, proof.ErrMalformed, "a constant value")
	}
}
