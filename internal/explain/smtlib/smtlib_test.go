package smtlib

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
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
	return NewWriter(t.Context(), problem, nil).Script(proof.Obligation{Name: "runs stay close", Bad: sets[0], Given: sets[1:]})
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

func TestOnlyLemmasThatPassTheirCheckAreAssumed(t *testing.T) {
	problem := fixture.Problem{Dynamics: "x' = x", Formula: "forall p. sin(x[p]) > 2"}.Compile(t)
	bad := problem.Atoms[0].Set
	for above, want := range map[int64]int{1: 1, 0: 0} {
		lemma := proof.Lemma{Rule: proof.Bounds, Terms: bad.Vars(), Above: new(poly.Int(above))}
		writer := NewWriter(t.Context(), problem, []proof.Fact{{Constraints: []model.Constraint{bad.Constraint()}, Lemmas: []proof.Lemma{lemma}}})
		got := writer.Script(proof.Obligation{Name: "the sine is small", Bad: bad})
		if strings.Count(got, ") ; ASSUMED") != want || !strings.Contains(got, "\n; An SMT solver cannot be given sin.") || !strings.Contains(got, "; sin(x[p])\n") {
			t.Errorf("with sin <= %d, got\n%s", above, got)
		}
	}
}

func TestOnlyBoxesThatPassTheirCheckAreAssumed(t *testing.T) {
	for condition, want := range map[string]int{"sin(x[p]) > 0.9": 1, "sin(x[p]) > 0.8": 0, "sqrt(x[p]) > 2": 0} {
		problem := fixture.Problem{Dynamics: "x' = x", Formula: "forall p. 0 <= x[p] <= 1 && " + condition}.Compile(t)
		bad := problem.Atoms[0].Set
		fact := proof.Fact{Constraints: slices.Collect(bad.Constraints()), Boxes: &proof.Boxes{Tree: []int{proof.Excluded}}}
		got := NewWriter(t.Context(), problem, []proof.Fact{fact}).Script(proof.Obligation{Name: "it is small", Bad: bad})
		if strings.Count(got, ") ; ASSUMED, by branch and bound") != want {
			t.Errorf("%s gave\n%s", condition, got)
		}
	}
}
