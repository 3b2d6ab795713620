package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

const (
	room  = "../../config/samples/room-robustness.yaml"
	tight = "../../config/samples/room-robustness-tight.yaml"
)

func run(t *testing.T, stdin string, args ...string) (int, string) {
	t.Helper()
	var out bytes.Buffer
	return Run(t.Context(), args, strings.NewReader(stdin), &out, &out), out.String()
}

func expect(t *testing.T, code int, text, stdin string, args ...string) {
	t.Helper()
	if got, out := run(t, stdin, args...); got != code || !strings.Contains(out, text) {
		t.Errorf("%v gave %d and\n%s\nwant %d and %q", args, got, out, code, text)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRoomProofIsValidForTheRoomAlone(t *testing.T) {
	folder := t.TempDir()
	expect(t, 0, "Barrier: T[p] <= 25 && T[q] <= 25", "", "verify", "--proof-dir", folder, room)
	path := filepath.Join(folder, "room-robustness.proof.json")
	expect(t, 0, "valid", "", "check", room, path)
	expect(t, 1, "rejected", "", "check", tight, path)
	const barrier = `"set":{"all":["v0 - 25 <= 0"`
	if !strings.Contains(read(t, path), barrier) {
		t.Fatalf("the proof has no %s", barrier)
	}
	expect(t, 1, "barrier 0", "", "check", room, write(t, strings.Replace(read(t, path), barrier, strings.Replace(barrier, "25", "26", 1), 1)))
	expect(t, 2, "not a proof", "", "check", room, write(t, read(t, path)[:100]))
	expect(t, 2, "format 99", "", "check", room, write(t, `{"format":99}`))
}

func TestStoredProofsStillCheck(t *testing.T) {
	proofs, _ := filepath.Glob("../../testdata/format1/*.proof.json")
	for _, path := range proofs {
		expect(t, 0, "valid", "", "check", "../../testdata/format1/manifests.yaml", path)
	}
	if len(proofs) < 8 {
		t.Errorf("found only %v", proofs)
	}
}

const small = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: small}
spec:
  system:
    dynamics: ["x' = x/2"]
    initial: 0 <= x <= 1
  formula: forall p. G x[p] <= 2
`

func TestVerifyExitCodesAndMessages(t *testing.T) {
	for _, c := range []struct {
		old, replacement string
		code             int
		text             string
	}{
		{"spec:", "spec:\n  expect: Violated", 1, "Verified"},
		{"<= 2", "<= 0.5", 1, "At step 0, (x[p] <= 0.5) is false"},
		{"forall p. G", "exists p. G", 0, "start: x[p] = 0.5"},
		{"<= 2", "<= 0.5\n  expect: Violated", 0, "small: Violated"},
		{"<= 2", "<= 0.5\n  search: {methods: [PairBarriers]}", 3, "With --searches"},
		{"<= 2", "<= 2\n  search: {methods: [Magic]}", 2, "spec.search.methods[0]"},
		{"G x[p] <= 2", "x[p] > 5 -> G x[p] < 0", 0, "vacuous"},
		{"initial:", "domain: 0.5 <= x <= 1\n    initial:", 0, "may leave the domain"},
		{"0 <= x <= 1", "x^2 + 1 <= 0", 2, "spec.system.initial: no state"},
		{"initial:", "domainPolicy: restrict\n    initial:", 2, "spec.system.domainPolicy"},
		{"name: small", "name: ../small", 2, "metadata.name"},
		{"HyperVerification", "HyperCheck", 2, "unknown kind"},
		{"hyperbarrier.dev/", "example.com/", 2, `the group "example.com"`},
		{small, "{apiVersion: v1, kind: Namespace}", 2, "nothing to verify"},
	} {
		expect(t, c.code, c.text, strings.Replace(small, c.old, c.replacement, 1), "verify", "-")
	}
	expect(t, 3, "the sets overlap", strings.Replace(small, "<= 2", "<= 0.5\n  search: {methods: [PairBarriers]}", 1), "verify", "--searches", "-")
	expect(t, 3, "Inconclusive", small, "verify", "--timeout", "1ns", "-")
	expect(t, 2, "small: Verified", small, "verify", "-", "absent.yaml")
	expect(t, 2, "overwrite", small+"---\n"+small, "verify", "--proof-dir", t.TempDir(), "-")
	expect(t, 0, "room-barrier: Found", "", "verify", "../../config/samples/room-barrier.yaml")
}

func TestAutomatonAndSDPCommands(t *testing.T) {
	expect(t, 0, "States: 2\nStart: 0\nAP: 2 \"a\" \"b\"", "", "automaton", "G (a -> F b)")
	expect(t, 0, "doublecircle", "", "automaton", "-o", "dot", "forall p. F x[p] > 0")
	expect(t, 2, "column 4", "", "automaton", "a U")
	// Minimise x subject to [x 1; 1 x] being positive semidefinite.
	expect(t, 0, "objective: 1", "", "sdp", write(t, "1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 1\n"))
	// x >= 1 and -x >= 0.
	expect(t, 0, `"status": "PrimalInfeasible"`, "", "sdp", "-o", "json", write(t, "1\n1\n-2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n"))
	expect(t, 2, "line 5", "", "sdp", write(t, "1\n1\n2\n1\n0 1 9 9 1\n"))
}

// Each case's header gives its truth, and the verdict to want. Where any will do, the degree is kept low to be quick.
func TestCasesGetTheirVerdict(t *testing.T) {
	paths, err := filepath.Glob("../../testdata/cases/*/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no case: %v", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".yaml")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text := read(t, path)
			folder := t.TempDir()
			truth := "holds"
			want := v1alpha1.Verified
			if strings.Contains(text, "# truth: fails") {
				truth = "fails"
				want = v1alpha1.Violated
			}
			open := strings.Contains(text, "# want: any")
			if open {
				text += "\n  search: {maxDegree: 1}\n"
			}
			_, out := run(t, text, "verify", "-o", "json", "--timeout", "5m", "--proof-dir", folder, "-")
			var list v1alpha1.HyperVerificationList
			if err := json.Unmarshal([]byte(out), &list); err != nil {
				t.Fatal(err, out)
			}
			status := list.Items[0].Status
			for _, warning := range status.Warnings {
				// Warnings that start with a field say that the author has slipped.
				if strings.HasPrefix(warning, "spec.") {
					t.Errorf("a needless warning: %s", warning)
				}
			}
			switch {
			case status.Verdict == want:
				expect(t, 0, "valid: the formula "+truth, "", "check", path, filepath.Join(folder, name+".proof.json"))
			case !open || status.Reason != "NoBarrierFound":
				t.Errorf("got %s, want %s: %s", status.Verdict, want, status.Message)
			}
		})
	}
}
