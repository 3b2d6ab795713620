package model

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

func cart() Source {
	return Source{
		Constants:  []string{"a = 0.5", "ae = 2"},
		Dynamics:   []string{"x' = a*x + y", "y' = max(y + u, 0) + w"},
		Inputs:     "-1 <= u <= 1 && -1 <= w <= 1",
		Predicates: map[string]string{"low": "x <= a", "near": "abs(x[p] - x[q]) <= 1", "falls": "x' <= x"},
	}
}

func outcome(source Source, body string) string {
	return outcomeOf(source, "forall p. forall q. near && G ("+body+")")
}

// outcomeOf is "refused: ", "warned: " or "silent", with the messages.
func outcomeOf(source Source, formula string) string {
	p, err := problem(source, formula)
	switch {
	case err != nil:
		return "refused: " + err.Error()
	case len(p.Warnings) > 0:
		return "warned: " + strings.Join(p.Warnings, "\nwarned: ")
	}
	return "silent"
}

// expectOutcome takes the kind of outcome, and then a part of its one message.
func expectOutcome(t *testing.T, text, got, want string) {
	t.Helper()
	kind, part, _ := strings.Cut(want, ": ")
	if !strings.HasPrefix(got, kind) || !strings.Contains(got, part) || strings.Contains(got, "\n") {
		t.Errorf("%s\n got %s\nwant %s", text, got, want)
	}
}

func expectOfBodies(t *testing.T, wants map[string]string) {
	t.Helper()
	for body, want := range wants {
		expectOutcome(t, body, outcome(cart(), body), want)
	}
}

func TestXMeantForATermIsRefusedWithBothWaysToWriteIt(t *testing.T) {
	expectOfBodies(t, map[string]string{
		"X x[p] <= x[p]":                          "refused: reads as X (x[p] <= x[p]). If that is meant, write those brackets. For the next value, write x'[p] <= x[p]",
		"X(x[q]) == x[p]":                         "refused: write (x'[q]) == x[p]",
		"X (x[q]) == x[p]":                        "refused: write (x'[q]) == x[p]",
		"○(x[p])*2 > y[p]":                        "refused: write (x'[p])*2 > y[p]",
		"X(x[p]) - x[p] <= 0.1":                   "refused: write (x'[p]) - x[p] <= 0.1",
		"X x[p] - 0.5*(x[p] + u[p]) == 0":         "refused: write x'[p] - 0.5*",
		"X x[p]^2 - x[p]*x[p] <= 1":               "refused: write x'[p]^2 -",
		"X 2*x[p] + 1 < x[p]":                     "refused: write 2*x'[p] + 1 <",
		"X X x[p] >= x[p]":                        "refused: write x'[p] >= x[p]",
		"X abs(x[p] - x[q]) <= a*abs(x[p]-x[q])":  "refused: write abs(x'[p] - x'[q]) <= a*abs(x[p]-x[q])",
		"X (x[p] - x[q])^2 <= (x[p] - x[q])^2":    "refused: write (x'[p] - x'[q])^2 <=",
		"X x[p] <= 2 <= x[p]":                     "refused: write x'[p] <= 2 <= x[p]",
		"X u[p] == u[p]":                          "refused: keep its value in a state",
		"abs(X x[p] - x[p]) <= 1":                 "refused: written x'[p]",
		"(X x[p]) <= x[p]":                        "refused: written x'[p]",
		"next(x[p]) <= x[p]":                      "refused: written x'[p]",
		"X x[p] <= x[q]":                          "warned: reads as X (x[p] <= x[q])",
		"X x[p]*y[p] > 0":                         "warned: write x'[p]*y[p] > 0",
		"X (x[p] - x[q])^2 + (x[p] + y[q])^2 < 1": "warned: reads as X (",
		"X x[p] > 0":                              "silent",
		"X(x[p]) > a":                             "silent",
		"X abs(x[p] - x[q]) <= 1":                 "silent",
		"X 0 <= x[p] <= y[p]":                     "silent",
		"X (x[p] <= x[q])":                        "silent",
		"X(x[p] <= x[q]) && X low[p]":             "silent",
	})
}

func TestAPrimeReadsTheLawOfAState(t *testing.T) {
	for primed, written := range map[string]string{
		"x'[p] <= x[p]":         "a*x[p] + y[p] <= x[p]",
		"x[q]' == y′[p]":        "a*x[q] + y[q] == max(y[p] + u[p], 0) + w[p]",
		"falls[q]":              "a*x[q] + y[q] <= x[q]",
		"y'[q]^2 < x'[p]*x'[q]": "(max(y[q] + u[q], 0) + w[q])^2 < (a*x[p] + y[p])*(a*x[q] + y[q])",
	} {
		p, err := problem(cart(), "forall p. forall q. G ("+primed+") && F ("+written+")")
		if err != nil || len(p.Atoms) != 1 {
			t.Errorf("%s is not %s: %v", primed, written, err)
		}
	}
	expectOfBodies(t, map[string]string{
		"u'[p] > 0": "refused: keep it in a state", "low'[p]": "refused: takes no prime", "x[p] < a'": "refused: takes no prime", "x' > 0": "refused: as in x'[p]",
	})
	for want, change := range map[string]func(*Source){
		"refused: an equation reads only the current step":  func(s *Source) { s.Dynamics[0] = "x' = y' + 1" },
		"refused: predicates.falls, column 1: x' is a next": func(s *Source) { s.Dynamics[0] = "x' = if falls then 1 else 0" },
		"refused: a set is about one step":                  func(s *Source) { s.Initial = "x' == 0" },
	} {
		source := cart()
		change(&source)
		expectOutcome(t, "a prime in the system", outcome(source, "low[p]"), want)
	}
}

func TestChainsThatComeOfASlipAreRefused(t *testing.T) {
	expectOfBodies(t, map[string]string{
		"-1 <= x[p] <= 1 -1 <= y[p] <= 1":        `refused: column 48: this reads as one chain of comparisons, through 1 -1; put "&&"`,
		"x[p] <= ae - 2*a <= y[p]":               "refused: through ae - 2*a",
		"x[p] <= 1\n-y[p] <= 1":                  "refused: line 2, column 1",
		"x[p] <= y[p] -1 + a <= y[q]":            "refused: one chain",
		"x[p] < if near then 1 else 2 -3 < y[p]": "refused: one chain",
		"x[p] > 0 != x[q] > 0":                   `refused: reads as (x[p] > 0) && (0 != x[q]) && (x[q] > 0); write "xor"`,
		"x[p] < y[p] == x[q] < y[q]":             `refused: write "<->"`,
		"x[p] == 1 == x[q] == 1":                 `refused: write "<->"`,
		"0 == x[p] != 0 == x[q]":                 `refused: write "xor"`,
		"(x[p] > 0) == (x[q] > 0)":               `refused: equated by "<->"`,
		"0 <= x[p] >= 1":                         "warned: reads as (0 <= x[p]) && (x[p] >= 1)",
		"x[p] != y[p] != x[q]":                   "warned: the chain",
		"x[p] > 0 == y[p]":                       "warned: the chain",
		"x[p] <= 0 <= y[p]":                      "silent",
		"x[p] <= -a <= y[p]":                     "silent",
		"x[p] <= (1 - a) <= y[p]":                "silent",
		"-1 -a <= x[p] - y[p]+1 <= 1 -a":         "silent",
		"x[p] == x[q] == y[p] == 0":              "silent",
		"x[p] == x[q] <= 1":                      "silent",
	})
}

func TestPartsThatDoNothingAreWarnedOf(t *testing.T) {
	expectOfBodies(t, map[string]string{
		"x[p] <= x[p] + 1":                 "warned: x[p] <= x[p] + 1 is always true",
		"abs(x[p] - x[p]) > 1":             "warned: is always false",
		"low[p] && a < 1":                  "warned: a < 1 is always true",
		"low[p] || true":                   "warned: low[p] || true is always true",
		"x[p] <= a*x[p]":                   "warned: a prime may be wrong",
		"(x[p] - x[p])^2 + y[p]^2 < 1":     `warned: x[p] stands on both sides of "-"`,
		"near && low[p] && low[p]":         `warned: low[p] stands on both sides of "&&"`,
		"near[q]":                          "warned: [q] changes nothing",
		"x[p]^1/2 < 3":                     "warned: no root",
		"min(x[p], 0,5) < y[p]":            "warned: reads as min(x[p], 0, 5)",
		"G low[p] -> low[q]":               "warned: reads as (G low[p]) -> low[q]",
		"F x[p] > 0 && y[p] > 0":           `warned: "F" applies only to x[p] > 0`,
		"G low[p] -> X low[q]":             `warned: "G" applies only`,
		"G x[p] > 1 -> F low[p]":           "warned: reads as (G (x[p] > 1)) -> (F low[p])",
		"X G low[p] <-> X low[q]":          `warned: "G" applies only`,
		"x[p]^2 + y[p] == x[p]^2 + y[q]":   "warned: x[p]^2 stands on both sides",
		"G u[p] > 0 -> F low[p]":           "silent",
		"G near -> F G low[p]":             "silent",
		"G (low[p]) && low[q]":             "silent",
		"G low[p] && near -> G low[q]":     "silent",
		"true":                             "silent",
		"x[p] < if a > 0 then 1 else y[p]": "silent",
		"max(0,1,x[p]) < 2":                "silent",
	})
	source := cart()
	source.Predicates["near"] = "x[p] < x[p] + 1"
	expectOutcome(t, "a predicate that folds", outcome(source, "low[q] || X near"), "warned: spec.predicates.near, column 1")
	source.Predicates["near"] = "low[p]"
	expectOutcome(t, "a trace that is not read", outcome(source, "low[p]"), `warned: never reads the trace "q"`)
}

func TestANumberThatEndsInANameIsWarnedOf(t *testing.T) {
	source := cart()
	source.Constants = append(source.Constants, "e1 = 3")
	for body, want := range map[string]string{"x[p] <= 0.5e1": "warned: write 0.5*e1 for the product", "x[p] <= 0.5e2": "silent", "x[p] <= e1*5e-1": "silent"} {
		expectOutcome(t, body, outcome(source, body), want)
	}
}

func TestTheInputsAreThoseThatTheAuthorMeant(t *testing.T) {
	for inputs, want := range map[string]string{
		"abs(u) <= 1 && w == 0 && -ae <= a <= ae":  `refused: column 33: "a" is a constant, from spec.constants[0], so -ae <= a <= ae bounds no input`,
		"(a == 0 || a == 1) && u^2 + w^2 <= 1":     `refused: "a" is a constant`,
		"u^2 + w^2 <= 1 && abs(ae) <= 1":           `refused: "ae" is a constant`,
		"-pi <= u <= pi/2 && w == 0":               "silent",
		"abs(u) + abs(w) <= 2*π":                   "silent",
		"-1 <= u <= 1\n-1 <= w <= 1":               "refused: spec.system.inputs, line 2, column 1",
		"u^2 + 4*a^2 <= 1 && w == 0":               `warned: "a" is a constant here`,
		"(u - a)^2 + w^2 <= a^2 + 1":               "silent",
		"u == 0 || u == 1 && w == 0":               `warned: reads as (u == 0) || ((u == 1) && (w == 0))`,
		"u == 0 && w == 1 || u == 1 && w == 0":     "silent",
		"0 <= a <= u && w == 0":                    "warned: 0 <= a is always true",
		"u == u && -a <= w <= a":                   "silent",
		"TRUE && (a > u || u > ae) && abs(w) <= 1": "silent",
	} {
		source := cart()
		source.Inputs = inputs
		expectOutcome(t, inputs, outcome(source, "low[p]"), want)
	}
	source := cart()
	source.Inputs = "0 <= u <= pi <= 1 && w == 0"
	expectOutcome(t, "pi with a bound of its own", outcome(source, "pi[p] < 2"), `warned: "pi" is an input here`)
	source.Constants, source.Inputs = append(source.Constants, "pi = 3"), "-pi <= u <= pi && w == 0"
	expectOutcome(t, "pi as a constant", outcome(source, "x[p] < pi"), "silent")
}

func TestUnknownNamesGetTheLikeliestFix(t *testing.T) {
	expectOfBodies(t, map[string]string{
		"naer[q]": `refused: did you mean "near"?`, "naer": `refused: did you mean "near"?`, "x[p] < aee": `refused: did you mean "ae"?`,
		"x_p > 0": "refused: as in x[p]", "x(p) > 0": "refused: as in x[p]", "GFlow[p]": "refused: if GF is an operator",
		"x[p] < pi[p]": "refused: takes no trace", "H(low[p])": "refused: past operators",
	})
}

func TestNewSpellingsNeverTakeANameAway(t *testing.T) {
	source := cart()
	source.Constants = append(source.Constants, "GF = 1", "V = 2")
	source.Dynamics = append(source.Dynamics, "FG' = FG")
	source.Predicates["TRUE"] = "x[p] > x[q]"
	p, err := problem(source, "forall p. forall q. GF - x[p] <= V R FG FG[p] > 0")
	if err == nil {
		t.Errorf("the state FG was read as operators, in %v", p.AtomTexts())
	}
	p, err = problem(source, "forall p. forall q. GF - x[p] <= V R XF FG[p] > 0 && X TRUE && X FALSE")
	if want := []string{"(GF - x[p] <= V)", "(FG[p] > 0)", "TRUE"}; err != nil || !slices.Equal(p.AtomTexts(), want) {
		t.Fatalf("got %v, %v", p, err)
	}
	if p.Body.Left.Left.Op != automaton.OpRelease || p.Body.Right.Left.Op != automaton.OpFalse {
		t.Errorf("got the body %+v", p.Body)
	}
}
