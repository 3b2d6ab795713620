package cli

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// answers checks a proof against a manifest, and counts what z3 says of the obligations.
func answers(t *testing.T, code int, manifest, proof string) map[string]int {
	folder, counts := t.TempDir(), map[string]int{}
	expect(t, code, "obligations to "+folder, "", "check", "--smtlib", folder, manifest, proof)
	scripts, _ := filepath.Glob(filepath.Join(folder, "*.smt2"))
	for _, script := range scripts {
		out, err := exec.Command("z3", script).CombinedOutput()
		if err != nil {
			t.Fatalf("this test needs z3: %v\n%s", err, out)
		}
		counts[strings.TrimSpace(string(out))]++
	}
	return counts
}

func TestZ3ConfirmsTheObligationsOfBothCaseStudies(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"room-robustness", "vehicle-opacity"} {
		manifest := "../../config/samples/" + name + ".yaml"
		expect(t, 0, "Verified", "", "verify", "--proof-dir", folder, manifest)
		if counts := answers(t, 0, manifest, filepath.Join(folder, name+".proof.json")); len(counts) != 1 || counts["unsat"] < 8 {
			t.Errorf("%s: z3 says %v", name, counts)
		}
	}
	if counts := answers(t, 1, tight, filepath.Join(folder, "room-robustness.proof.json")); counts["sat"] == 0 {
		t.Errorf("of a false claim z3 says %v", counts)
	}
}
