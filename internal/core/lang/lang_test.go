package lang

import (
	"errors"
	"strings"
	"testing"
)

// wholeWords takes a word for operators if it has no other letter.
func wholeWords(word string, indexed bool) int {
	if indexed || LeadingOperators(word) < len(word) {
		return 0
	}
	return len(word)
}

func TestFormulasGroupAsTheManualSays(t *testing.T) {
	for text, want := range map[string]string{
		"a -> b -> c":                                  "a -> (b -> c)",
		"a || b && c <-> d":                            "(a || (b && c)) <-> d",
		"G a -> F b U c W d":                           "(G a) -> ((F b) U (c W d))",
		"!x > 0 && X y[p] < 1":                         "(!(x > 0)) && (X (y[p] < 1))",
		"0 <= x < 1":                                   "(0 <= x) && (x < 1)",
		"-x^2 + 2^3^2*y/4 - z - 1 == 0":                "((((-(x^2)) + (((2^(3^2))*y)/4)) - z) - 1) == 0",
		"a + b + c*d*e > 0":                            "(a + b + (c*d*e)) > 0",
		"if a then 1 else 2 + w > 0":                   "(if a then 1 else (2 + w)) > 0",
		"min(x², 1 − y) ≠ .5":                          "min(x^2, 1 - y) != .5",
		"∀π. ∃π′. □◇ x′[π] = x[π′]'":                   "forall π. exists π'. G (F (x'[π] == x'[π']))",
		"[](a -> <>b)":                                 "G (a -> (F b))",
		"a U []b V V":                                  "a U ((G b) R V)",
		"GF a && FG(b) && GF[GF]":                      "(G (F a)) && (F (G b)) && GF[GF]",
		"G[0,N+1] a U[1,inf] ◇[2,3] F[1][p] > 0":       "(G[0, N + 1] a) U[1, inf] (F[2, 3] (F[1][p] > 0))",
		"[1 -2; +3 4.]@x.^2.*y == [1 - 2]":             "(([[1, -2], [3, 4.]]*(x^2)) .* y) == [1 - 2]",
		"m ∈ 0..6 && x in [-1,1]^2 || w in {0}":        "((m in 0..6) && (x in [-1, 1]^2)) || (w in {0})",
		"all(A[i,j] < in for i in 1..N for j in i..N)": "all(A[i, j] < in for i in 1..N for j in i..N)",
		"X X'[p] > X[p]":                               "X (X'[p] > X[p])",
	} {
		formula, err := ParseFormula(text, wholeWords)
		if err != nil || formula.String() != want {
			t.Errorf("%s reads as %v, %v; want %s", text, formula, err, want)
			continue
		}
		if again, err := ParseFormula(want, wholeWords); err != nil || again.String() != want {
			t.Errorf("%s reads back as %v, %v", want, again, err)
		}
	}
}

func TestEachSpellingOfAnEquationGivesTheNextValue(t *testing.T) {
	for _, text := range []string{"x' = a*x", "x⁺ := a·x", "x+ = a*x", "x(k+1) = a*x(k)", "x[t+1] = a*x[t]", "x(k) = a*x(k-1)"} {
		d, err := ParseDefinition(text)
		if err != nil || d.Target.String() != "x'" || d.Value.String() != "a*x" {
			t.Errorf("%s reads as %v = %v, %v", text, d.Target, d.Value, err)
		}
	}
}

func TestFaultsHaveAPlaceAndAdvice(t *testing.T) {
	formula := func(text string) error { _, err := ParseFormula(text, wholeWords); return err }
	expression := func(text string) error { _, err := ParseExpression(text); return err }
	definition := func(text string) error { _, err := ParseDefinition(text); return err }
	for _, c := range []struct {
		parse func(string) error
		// The sign ‸ stands before the place of the fault.
		text, want string
	}{
		{formula, "x[p] <= ‸X x[p]", "written x'[p]"},
		{formula, "G (‸{x}_A <= 1)", "as in x[A]"},
		{formula, `G {‸"high"_B = 1}`, "as in high[B]"},
		{formula, "G (a -> O ‸b)", "past operators"},
		{formula, "a ‸S b", "past operators"},
		{formula, "x[p] ‸<> 1", `write "!="`},
		{formula, "(x[p] + 1)‸' > 0", "straight after the name"},
		{formula, "safe[p] ‸low[p]", `join conditions with "&&"`},
		{formula, "a ‸and b", `write "&&"`},
		{formula, "G[0‸..3] a", `expected ","`},
		{formula, "G[3] ‸a", "two ends"},
		{expression, "x in ‸(0, 1]", "0 < x < 1"},
		{expression, "[a ‸-b] == x", "only where all are plain numbers"},
		{expression, "[1, 2 ‸3] == x", "only where all are plain numbers"},
		{expression, "[1 2\n‸3 4] == x", "does not end a row"},
		{definition, "‸x/dt = 1", "dx/dt"},
		{expression, "X ‸x <= x", "written x'[p]"},
		{expression, "‸[] safe", "only in the formula"},
		{definition, "x' = x - y' ‸= y", "a list item of its own"},
		{definition, "x ‸+= 1", "two readings"},
		{definition, "x(k+1) = ‸x(k-1)", "only the step just before"},
	} {
		before, after, _ := strings.Cut(c.text, "‸")
		fault, _ := errors.AsType[*Error](c.parse(before + after))
		if fault == nil || fault.Offset != len(before) || !strings.Contains(fault.Cause, c.want) {
			t.Errorf("%s: got %#v, want %s", c.text, fault, c.want)
		}
	}
}

func TestWalkVisitsEachNameOfNestedChainsOnce(t *testing.T) {
	const depth = 50
	root, err := ParseExpression(strings.Repeat("a < (if ", depth) + "z" + strings.Repeat(" then 1 else 0) < b", depth))
	if err != nil {
		t.Fatal(err)
	}
	var names strings.Builder
	for _, n := range root.Names() {
		names.WriteString(n.Text)
	}
	if want := strings.Repeat("a", depth) + "z" + strings.Repeat("b", depth); names.String() != want {
		t.Errorf("got %s", names.String())
	}
}
