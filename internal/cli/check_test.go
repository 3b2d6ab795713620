package cli

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/smtlib"
)

const inputFolder = "../../testdata/inputs/"

// The faults stand before, among and after the obligations that have none.
func TestNoScriptIsWrittenForAFaultThatNoneWouldShow(t *testing.T) {
	falseRank := read(t, inputFolder+"false-rank.proof.json")
	for _, c := range []struct {
		edits []string
		fault string
	}{
		{nil, "rank 0 must fall by more than 0"},
		{[]string{`"by":"0"`, `"by":"1"`, `[{},{},{}]`, `[{}]`}, "rank 0 needs one value"},
		{[]string{`"by":"0"`, `"by":"1"`, `[{},{},{}]`, `[{},{},{"value":"v1"}]`}, "rank 0: it reads more than it may"},
		{[]string{`"reach"`, `"invariants":["v1 >= 0","v1 >= 0","v1 >= 0"],"reach"`}, "an invariant: it reads more than it may"},
		{[]string{`"reach"`, `"barriers":[{"set":"v1 >= 0","from":[1],"avoid":[4]}],"reach"`}, "barrier 0: it reads more than it may"},
		{[]string{`"falls":[4]`, `"falls":[]`}, "an accepting lasso is not cut"},
		{[]string{`"accepting":[4]`, `"accepting":[]`}, "does not accept every violation"},
		{[]string{falseRank, `{"format":1,"counterexample":{"starts":[["9"]],"steps":[{"inputs":[[]]}],"bits":64}}`}, "a start lies outside the initial set"},
	} {
		folder := t.TempDir()
		forged := write(t, strings.NewReplacer(c.edits...).Replace(falseRank))
		expect(t, 1, c.fault, "", "check", "--smtlib", folder, inputFolder+"false-rank.yaml", forged)
		if scripts, _ := os.ReadDir(folder); len(scripts) > 0 {
			t.Errorf("%d scripts were written, though %s", len(scripts), c.fault)
		}
	}
}

func TestScriptsAreWrittenAllOrNoneAndNeverMixed(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "scripts[1]")
	proofPath := write(t, proofOf(t, clean))
	expect(t, 0, "obligations to "+folder, clean, "check", "--smtlib", folder, "-", proofPath)
	expect(t, 2, "name an empty folder", clean, "check", "--smtlib", folder, "-", proofPath)

	cutShort := errors.New("cut short")
	one := func(yield func(proof.Obligation, error) bool) { yield(proof.Obligation{Name: "first"}, nil) }
	folder = t.TempDir()
	if _, err := writeScripts(t.Context(), folder, smtlib.NewWriter(t.Context(), &model.Problem{}, nil), proof.Chain(one, proof.Failing(cutShort))); !errors.Is(err, cutShort) {
		t.Errorf("got %v", err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestCheckWithExpectFailsOnAValidProofOfTheOpposite(t *testing.T) {
	holds := small
	fails := strings.Replace(small, "<= 2", "<= 0.5", 1)
	for _, c := range []struct {
		manifest string
		code     int
		text     string
	}{
		{holds, 0, "the formula holds"},
		{holds + "  expect: Violated\n", 1, "that is Verified, and the manifest expects Violated"},
		{fails, 1, "that is Violated, and the manifest expects Verified"},
		{fails + "  expect: Verified\n", 1, "that is Violated, and the manifest expects Verified"},
		{fails + "  expect: Violated\n", 0, "the formula fails"},
	} {
		folder := t.TempDir()
		run(t, c.manifest, "verify", "--proof-dir", folder, "-")
		proofPath := filepath.Join(folder, "small.proof.json")
		expect(t, 0, "the proof is valid", c.manifest, "check", "-", proofPath)
		expect(t, c.code, c.text, c.manifest, "check", "--expect", "-", proofPath)
	}
	expect(t, 1, "rejected", "", "check", "--expect", inputFolder+"false-rank.yaml", inputFolder+"false-rank.proof.json")
}
