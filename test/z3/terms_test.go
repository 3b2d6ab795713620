package z3

import (
	"os/exec"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/smtlib"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
	"hyperbarrier.dev/hyperbarrier/test/need"
)

func TestScriptsGiveTermsTheirValuesAndNoMore(t *testing.T) {
	need.Programs(t, "z3")
	for condition, want := range map[string]string{
		"x[p] == 4 && sqrt(x[p]) != 2":                                          "unsat",
		"x[p] == 0 && sqrt(x[p]) != 0":                                          "unsat",
		"x[p] == -1 && sqrt(x[p]) == -7":                                        "sat",
		"x[p] == -1 && x[q] == -2 && sqrt(x[p]) != sqrt(x[q])":                  "sat",
		"x[p] == x[q] && sqrt(x[p]) != sqrt(x[q])":                              "unsat",
		"x[p] == 3 && y[p] == -2 && x[p]/y[p] != -1.5":                          "unsat",
		"x[p] == 0 && y[p] == 0 && x[p]/y[p] == 7":                              "sat",
		"y[p] == 0 && y[q] == 0 && x[p]/y[p] != x[q]/y[q]":                      "sat",
		"x[p] == x[q] && y[p] == y[q] && x[p]/y[p] != x[q]/y[q]":                "unsat",
		"x[p] == -0.5 && floor(x[p]/3 - 0.25) != -1":                            "unsat",
		"0 < floor(x[p]) < 1":                                                   "unsat",
		"x[p] == -1 && mod(x[p], 3) == 2":                                       "sat",
		"x[p] - x[q] == -9 && sqrt(abs(x[p] - x[q])) != 3":                      "unsat",
		"x[p] == x[q] && sin(x[p]) != sin(x[q])":                                "unsat",
		"x[p] == x[q] && sin(x[p]) != cos(x[q])":                                "sat",
		"x[p] == x[q] && any(sin(x[p] + i) != sin(x[q] + i) for i in 1..40)":    "unsat",
		"floor(x[p]) == 1 && any(sin(x[p] + i) > sin(x[q] + i) for i in 1..40)": "sat",
	} {
		problem := fixture.Problem{Dynamics: "x' = x; y' = y", Formula: "forall p. forall q. " + condition}.Compile(t)
		solver := exec.Command("z3", "-in")
		solver.Stdin = strings.NewReader(smtlib.NewWriter(t.Context(), problem, nil).Script(proof.Obligation{Name: "it fails", Bad: problem.Atoms[0].Set}))
		if out, err := solver.CombinedOutput(); err != nil || strings.TrimSpace(string(out)) != want {
			t.Errorf("%s: z3 says %s, %v; want %s", condition, out, err, want)
		}
	}
}
