package smtlib

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// script writes the claim that no point lies in all the conditions.
func script(t *testing.T, conditions ...string) string {
	t.Helper()
	scope, err := model.Compile(model.Source{Dynamics: []string{"x' = x + w"}, Inputs: "0 <= w <= 1"})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: "forall p. forall q. G x[p] <= x[q]"})
	if err != nil {
		t.Fatal(err)
	}
	var sets []model.Set
	for _, text := range conditions {
		set, _, err := scope.Condition(problem.Prefix, model.Text{Value: text})
		if err != nil {
			t.Fatal(err)
		}
		sets = append(sets, set)
	}
	return Script(problem, proof.Obligation{Name: "runs stay close", Bad: sets[0], Given: sets[1:]})
}

func TestAScriptAssertsTheBadSetAndAllThatIsGiven(t *testing.T) {
	const want = `; Claim: runs stay close.
(set-logic QF_NRA)
(declare-const v0 Real) ; x[p]
(declare-const v1 Real) ; w[p]
(declare-const v4 Real) ; x[q]
(assert (> (+ (* 1.0 v0) (* (- 1.0) v4)) 0.0))
(assert (= (* 1.0 v1) 0.0))
(check-sat)
`
	if got := script(t, "x[p] > x[q]", "w[p] == 0"); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestEachConditionIsWrittenExactly(t *testing.T) {
	for condition, want := range map[string]string{
		"x[p]/3 <= 0.5":                     "(<= (+ (* 2.0 v0) (- 3.0)) 0.0)",
		"-x[p] > 1e-25":                     "(< (+ (* 10000000000000000000000000.0 v0) 1.0) 0.0)",
		"x[p]^2*w[p] >= 0":                  "(>= (* 1.0 v0 v0 v1) 0.0)",
		"x[p] != 0":                         "(or (< (* 1.0 v0) 0.0) (> (* 1.0 v0) 0.0))",
		"x[p] > 0 || w[p] == 0 && x[q] < 0": "(or (> (* 1.0 v0) 0.0) (and (= (* 1.0 v1) 0.0) (< (* 1.0 v4) 0.0)))",
		"false":                             "false",
	} {
		if got := script(t, condition); !strings.Contains(got, "\n(assert "+want+")\n") {
			t.Errorf("%s gave\n%s", condition, got)
		}
	}
	if got := script(t, "true"); strings.Contains(got, "assert") {
		t.Errorf("everything should be satisfiable, and gave\n%s", got)
	}
}
