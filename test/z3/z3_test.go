// Package z3 has an SMT solver confirm the scripts that check --smtlib writes.
package z3

import (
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
