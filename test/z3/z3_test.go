// Package z3 has an SMT solver confirm the scripts that check --smtlib writes.
package z3

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/cli"
	"hyperbarrier.dev/hyperbarrier/test/need"
)

const samples = "../../config/samples/"

func run(t *testing.T, code int, args ...string) {
	t.Helper()
	var out strings.Builder
	if got := cli.Run(t.Context(), args, nil, &out, &out); got != code {
		t.Fatalf("%v gave %d, want %d:\n%s", args, got, code, &out)
	}
}

// answers checks a proof against a manifest, and counts what z3 says of the obligations.
func answers(t *testing.T, code int, manifest, proof string) map[string]int {
	t.Helper()
	folder := t.TempDir()
	run(t, code, "check", "--smtlib", folder, manifest, proof)
	scripts, _ := filepath.Glob(filepath.Join(folder, "*.smt2"))
	counts := map[string]int{}
	for _, script := range scripts {
		out, err := exec.Command("z3", script).CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		counts[strings.TrimSpace(string(out))]++
	}
	return counts
}

func TestZ3ConfirmsTheObligationsOfBothCaseStudies(t *testing.T) {
	need.Programs(t, "z3")
	folder := t.TempDir()
	for _, name := range []string{"room-robustness", "vehicle-opacity"} {
		manifest := samples + name + ".yaml"
		run(t, 0, "verify", "--proof-dir", folder, manifest)
		if counts := answers(t, 0, manifest, filepath.Join(folder, name+".proof.json")); len(counts) != 1 || counts["unsat"] < 8 {
			t.Errorf("%s: z3 says %v", name, counts)
		}
	}
	if counts := answers(t, 1, samples+"room-robustness-tight.yaml", filepath.Join(folder, "room-robustness.proof.json")); counts["sat"] == 0 {
		t.Errorf("of a false claim z3 says %v", counts)
	}
}

func plant(t *testing.T, system, formula string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plant.yaml")
	text := "apiVersion: hyperbarrier.dev/v1alpha1\nkind: HyperVerification\nmetadata: {name: plant}\nspec:\n  system: {" + system + "}\n  formula: " + formula
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestZ3ConfirmsProofsAboutFunctionsAndNoneForAnotherPlant(t *testing.T) {
	need.Programs(t, "z3")
	const system = `dynamics: ["x' = %s + w"], inputs: "w in [-1, 1]", initial: "x in [-1, 1]"`
	for law, faulty := range map[string]string{
		"x/(1 + x^2)":            "4*x/(1 + x^2)",
		"0.1*sqrt(1 + x^2)":      "sqrt(1 + x^2)",
		"floor(x)/4":             "floor(x)",
		"0.25*pi*sin(x)":         "pi*sin(x)",
		"0.5*tanh(max(x, -x/2))": "5*tanh(max(x, -x/2))",
	} {
		const formula = "forall p. G abs(x[p]) <= 2"
		folder := t.TempDir()
		manifest, proof := plant(t, fmt.Sprintf(system, law), formula), filepath.Join(folder, "plant.proof.json")
		run(t, 0, "verify", "--proof-dir", folder, manifest)
		if counts := answers(t, 0, manifest, proof); len(counts) != 1 || counts["unsat"] == 0 {
			t.Errorf("%s: z3 says %v", law, counts)
		}
		if counts := answers(t, 1, plant(t, fmt.Sprintf(system, faulty), formula), proof); counts["sat"] == 0 {
			t.Errorf("%s: of a false claim z3 says %v", faulty, counts)
		}
	}
}
