package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

const sinking = `definitions: ["r = sqrt(x)"], dynamics: ["x' = x - 1", "y' = r"], initial: "x == 1 && y == 0"`

func TestARunThatLeavesTheDomainOfAFunctionSaysWhereAndWhen(t *testing.T) {
	const note = " takes sqrt(x) outside its domain at step 2 (spec.system.definitions[0], column 5)."
	text := manifestOf(sinking, "forall p. G x[p] <= 1")
	expect(t, 0, "Run 1"+note, text, "simulate", "-")
	expect(t, 0, "A simulated run"+note, text, "report", "-o", "-", "-")
	expect(t, 0, "A line has a gap where its value is unknown", manifestOf(sinking, "forall p. G x[p] >= -3"), "report", "-o", "-", "-")
}

func TestEveryCommandNamesTermsAsTheUserDoes(t *testing.T) {
	const system = `dynamics: ["x' = 0.5*sin(x) + w"], inputs: "w in [-1, 1]", initial: "abs(x) <= pi/4"`
	for formula, want := range map[string]struct{ reading, page, script string }{
		"forall p. forall q. G w[p] == w[q] -> G cos(x[p] - x[q]) >= -0.5": {"cos(x[p] - x[q])", "<code>cos(x[p] - x[q])</code>", "cos, pi, sin"},
		"forall p. G abs(x[p]) <= pi/2":                                    {"(pi/2)", "<figcaption>Barrier 1", "pi, sin"},
		// The proof brings the terms of these hints.
		"forall p. exists q. G abs(x[q]) <= 2\n  hints: {inputs: ['w[q] = tanh(w[p])']}": {"w[q] = tanh(w[p])", "trace q, the witness", "pi, sin, tanh"},
	} {
		manifest, folder := write(t, manifestOf(system, formula)), t.TempDir()
		expect(t, 0, want.reading, "", "verify", "--explain", "--proof-dir", folder, manifest)
		expect(t, 0, "An SMT solver cannot be given "+want.script+".", "", "check", "--smtlib", folder, manifest, filepath.Join(folder, "m.proof.json"))
		if _, page := run(t, "", "report", "-o", "-", manifest); !strings.Contains(page, want.page) || strings.Contains(page, "missing") {
			t.Errorf("%s: the report lacks %q, or a picture", formula, want.page)
		}
	}
	expect(t, 0, `AP: 1 "(sin(x[p]) < pi/2)"`, "", "automaton", "G sin(x[p]) < pi/2")
	expect(t, 0, "States: 4", "", "automaton", "X G[0,floor(pi/2)] a")
}

func TestMistakesWithFunctionsNameTheFix(t *testing.T) {
	for law, fix := range map[string]string{
		"sin(x, 1)":       "write sin(a)",
		"sin x":           "round brackets, as in sin(a)",
		"sin^2(x)":        "as in sin(a)^2",
		"x mod 2":         "write mod(a, n)",
		"x % 2":           "mod(a, n)",
		"√x":              "write sqrt(a)",
		"sin*x":           "round brackets, as in sin(a)",
		"Sin(x)":          "write sin(a)",
		"PI*x":            `the number is written "pi"`,
		"e^x":             "write exp(a) for e^a",
		"x^0.5":           "write sqrt(a)",
		"log10(x)":        "write log(a)/log(10)",
		"atan2(x, 1)":     "write atan(y/x) where x > 0",
		"arctan(x)":       "write atan(a)",
		"sign(x)":         "write (if a > 0 then 1",
		"ceil(x)":         "write -floor(-a)",
		"round(x)":        "write floor(a + 0.5)",
		"exp([1 2; 3 4])": "write the entries out",
		"mod(x, 0)":       "one constant above 0",
		"mod(x, -2)":      "write a - n*floor(a/n)",
	} {
		expect(t, 2, fix, manifestOf(fmt.Sprintf(`dynamics: ["x' = %s"]`, law), "forall p. G x[p] <= 1"), "verify", "-")
	}
}
