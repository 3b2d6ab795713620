package model

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// meaning writes all that a manifest says, with no name in it.
func meaning(text, formula string) string {
	p, err := problem(system(text), formula)
	if err != nil {
		return "refused: " + err.Error()
	}
	parts := []any{len(p.States), len(p.Inputs), len(p.Terms), p.PlantOf(0).InputSet, p.PlantOf(0).Starts()}
	for _, law := range p.PlantOf(0).Dynamics {
		parts = append(parts, law.Pieces())
	}
	for _, atom := range p.Atoms {
		parts = append(parts, atom.Set)
	}
	return fmt.Sprintln(parts...)
}

func TestTheNamesOfFunctionsAndOfPiStayFreeInEveryRole(t *testing.T) {
	words := []string{"pi", "π", "ln", "mod", "norm", "e"}
	for _, f := range interval.Functions {
		words = append(words, string(f))
	}
	for role, c := range map[string]struct{ system, formula string }{
		"constant":          {"constants: # = 3\ndynamics: x' = x/# + w\ninputs: -# <= w <= #/2", "forall p. G x[p] <= #^2"},
		"state":             {"dynamics: #' = 0.5*# + w\ninputs: 0 <= w <= 1\ninitial: # <= 1", "forall p. G #[p] <= 2"},
		"state with a step": {"dynamics: #(k+1) = 0.5*#(k)", "forall p. G #[p] <= 2"},
		"input":             {"dynamics: x' = x*#\ninputs: 0 <= # <= 1", "forall p. G #[p] <= x[p]"},
		"predicate":         {"dynamics: x' = x\n#: x <= 1", "forall p. G #[p]"},
		"bare predicate":    {"dynamics: x' = x\n#: x[p] <= x[q]", "forall p. forall q. G #"},
		"definition":        {"definitions: # = 2*x\ndynamics: x' = # + 1", "forall p. G #[p] <= 1"},
		"function":          {"definitions: #(z) = z - z^3/6\ndynamics: x' = #(x)", "forall p. G #(x[p]) <= 1"},
		"parameter":         {"definitions: f(#) = 2*#\ndynamics: x' = f(x)", "forall p. G x[p] <= 1"},
		"index":             {"dynamics: x[#]' = #*x[#] for # in 1..2", "forall p. G x[p] <= 1"},
		"trace":             {"dynamics: x' = x\nlow: x <= 1", "forall #. exists q. G (low[#] -> x[#] <= x[q])"},
	} {
		named := func(word string) string {
			return meaning(strings.ReplaceAll(c.system, "#", word), strings.ReplaceAll(c.formula, "#", word))
		}
		want := named("plain")
		if strings.HasPrefix(want, "refused") {
			t.Fatalf("%s: %s", role, want)
		}
		for _, word := range words {
			if got := named(word); got != want {
				t.Errorf("%s as a %s\n got %s\nwant %s", word, role, got, want)
			}
		}
	}
}

func TestTheSpellingOfAForeignFunctionHasItsValues(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"arctan": math.Atan, "asin": math.Asin, "acos": math.Acos, "sinh": math.Sinh, "cosh": math.Cosh, "ceil": math.Ceil,
		"cot":     func(a float64) float64 { return 1 / math.Tan(a) },
		"sec":     func(a float64) float64 { return 1 / math.Cos(a) },
		"sigmoid": func(a float64) float64 { return (1 + math.Tanh(a/2)) / 2 },
		"sign":    func(a float64) float64 { return math.Copysign(1, a) },
	} {
		for _, a := range []float64{-1, -0.25, 0.5, 1} {
			scope, err := Compile(system(fmt.Sprintf("constants: a = %v\ndynamics: x' = %s", a, foreignFunctions[name])))
			if err != nil {
				t.Fatal(err)
			}
			if got := scope.System.encloseLeaves(scope.System.Plants[0].Dynamics[0]); max(got.High-f(a), f(a)-got.Low) > 1e-12 {
				t.Errorf("%s(%v) is in %v, want %v", name, a, got, f(a))
			}
		}
	}
}
