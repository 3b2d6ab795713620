package model

import (
	"strings"
	"testing"
)

func TestAnInputThatALoopReadsWithNoIndexIsWarnedOf(t *testing.T) {
	const shared = `warned: the input "w" has no index, so it is one number that every i shares; write w[i]`
	for text, want := range map[string]string{
		"dynamics: x[i]' = max(x[i], w) for i in 1..3\ninputs: w in {0, 1}":                         shared,
		"dynamics: x[i]' = w*x[i] + w for i in 1..3\ninputs: abs(w) <= 1":                           shared,
		"dynamics: x[1]' = w[1] | x[i]' = x[i - 1] + w for i in 2..3\ninputs: abs(w) <= 1":          shared,
		"dynamics: x' = sum(i*w for i in 1..3)\ninputs: abs(w) <= 1":                                shared,
		"definitions: u = [2*w for i in 1..3]\ndynamics: x' = x + u\ninputs: abs(w) <= 1":           shared,
		"dynamics: x[i]' = max(x[i], w[i]) for i in 1..3\ninputs: w in {0, 1}":                      "silent",
		"dynamics: x[i]' = x[i] + w for i in 1..3\ninputs: abs(w) <= 1 && w in Real^1":              "silent",
		"dynamics: x[i]' = x[i] + w for i in 1..3\ninputs: w in [0, 1]^1":                           "silent",
		"dynamics: x[i]' = x[i] + w for i in 1..3 | total' = total + w\ninputs: abs(w) <= 1":        "silent",
		"dynamics: x[i]' = x[i] + sum(w) for i in 1..3\ninputs: w in [0, 1]^2":                      "silent",
		"dynamics: x[i]' = x[i] + w for i in 1..3 | y[i]' = w[i] for i in 1..3\ninputs: w in [0,1]": "refused: out of range",
	} {
		expectOutcome(t, text, outcomeOf(system(text), "forall p. G x[p] <= 1"), want)
	}
}

func TestAVectorThatStandsWholeInALoopIsWarnedOf(t *testing.T) {
	const plant = `constants: top = [1, 2, 3] | A = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
		definitions: y = 2*x
		dynamics: x' = A*x`
	const whole = "warned: x[p] is a vector of 3, and stands whole for every i; give it the index [i]"
	for body, want := range map[string]string{
		"all(x[p] <= top[i] for i in 1..3)":                         whole,
		"any(abs(x[p]) in [0, i] for i in 1..3)":                    whole,
		"all(G (x[p] == 1 -> F x[i + 1][p] == 0) for i in 1..2)":    whole,
		"sum(top[i]*x[p] for i in 1..3) <= 1":                       whole,
		"[x[p] for i in 1..3] == A":                                 whole,
		"all(x[p] <= j for i in 1..3 for j in 1..9)":                whole,
		"all(y[p] <= top[i] for i in 1..3)":                         "warned: y[p] is a vector of 3",
		"sum(top*x[i][p] for i in 1..3) <= 1":                       "warned: top is a vector of 3",
		"all(A*x[p] <= top[i] for i in 1..3)":                       "warned: A is a 3 by 3 matrix",
		"all(x[i][p] <= top[i] for i in 1..3)":                      "silent",
		"all(all(x[p] <= top[i]) for i in 1..3)":                    "silent",
		"all(A[i]*x[p] <= top[i] for i in 1..3)":                    "silent",
		"all(x[i][p] <= sum(x[p]) + norm(x[p])^2 for i in 1..3)":    "silent",
		"any(x[p] == A[i] for i in 1..3)":                           "silent",
		"sum(x[i][p]*A[i] for i in 1..3) <= 1":                      "silent",
		"all(F[i,i] x[p] <= 1/i for i in 1..9)":                     "silent",
		"[[A[i, j]*x[j][p] for j in 1..3] for i in 1..3]*top <= 10": "silent",
	} {
		expectOutcome(t, body, outcomeOf(system(plant), "forall p. "+body), want)
	}
	const branch = "dynamics: x[i]' = if x == 0 then 1 else x[i] for i in 1..3"
	expectOutcome(t, branch, outcomeOf(system(branch), "forall p. G x[p] <= 1"), "warned: x is a vector of 3")
}

func TestAnUnknownNameInSquareBracketsGetsAdviceThatFitsItsPlace(t *testing.T) {
	const plant = "dynamics: x' = x/2 | v' = [v[2], v[1]]"
	for formula, want := range map[string]string{
		"forall p. x[pi] <= 1":            `write [p], or add "forall pi." for one more run`,
		"forall π. exists q. x[pi] <= 1":  `write [π] or [q], or add "forall pi." for one more run`,
		"forall p. v[i] <= 1":             `If i is an index, make it a constant, or add "for i in 1..N"`,
		"forall p. v[p][i] <= 1":          `If i is an index, make it a constant, or add "for i in 1..N"`,
		"forall p. v[pi][p] <= 1":         "The number pi is no index, since it is not whole",
		"forall p. forall q. v[p][q] < 1": "has two traces, p and q; leave one out",
	} {
		if got := outcomeOf(system(plant), formula); !strings.HasSuffix(got, want) {
			t.Errorf("%s\n got %s\nwant %s", formula, got, want)
		}
	}
	for text, want := range map[string]string{
		"dynamics: x' = x[pi]/2": "refused: leave out [pi]. The number pi is no index",
		"dynamics: x' = x[i]/2":  "refused: leave out [i]. If i is an index",
	} {
		expectOutcome(t, text, outcomeOf(system(text), "forall p. x[p] <= 1"), want)
	}
}

func TestADefinitionHidesNoSlip(t *testing.T) {
	const plant = "definitions: y = x | a = [x, 2*x] | b = a\ndynamics: x' = x/2"
	for body, want := range map[string]string{
		"y[p] <= x[p]":                          "warned: is always true",
		"all(a[i][p] <= b[i][p] for i in 1..2)": "warned: is always true",
		"(X y[p] <= x[p])":                      "refused: reads as X (y[p] <= x[p])",
		"(X x[p] <= y[p])":                      "refused: write x'[p] <= y[p]",
	} {
		expectOutcome(t, body, outcomeOf(system(plant), "forall p. G "+body), want)
	}
}

// The links of a chain share its inner operands, so a walk that followed each link would take 2^40 steps.
func TestNestedChainsInALoopAreWalkedOnce(t *testing.T) {
	nested := "w"
	for range 40 {
		nested = "(if 0 <= " + nested + " <= 1 then 1 else 0)"
	}
	text := "dynamics: x' = sum((if i > 0 then x else " + nested + ") for i in 1..2)\ninputs: w in [0, 1]^1\ninitial: x in Real^2"
	expectOutcome(t, "nested chains", outcomeOf(system(text), "forall p. w[p] <= 1"), "warned: x is a vector of 2")
}
