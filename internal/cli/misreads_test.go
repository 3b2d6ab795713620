package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestManifestsThatWouldBeMisreadAreInvalid(t *testing.T) {
	for name, want := range map[string]string{
		"misreads/bounds-on-two-lines":  `put "&&" before the sign`,
		"misreads/constant-hides-input": `"d" is a constant`,
		"misreads/next-as-a-call":       "write (x'[p]) - x[p] <= 0.1",
		"misreads/next-gap":             "write (x'[p] - x'[q])^2 <=",
		"misreads/next-on-one-side":     "write x'[p] <= x[p]",
		"misreads/signs-compared":       `write "xor"`,
		"inputs/trace-suffix":           "as in x[A]",
	} {
		expect(t, 2, want, "", "verify", filepath.Join("../../testdata", name+".yaml"))
	}
}

func TestTheSpellingsOfOtherToolsAreRead(t *testing.T) {
	for _, name := range []string{"gf-glued", "spin-box", "trace-primed"} {
		expect(t, 0, name+": Verified", "", "verify", filepath.Join("../../testdata/inputs", name+".yaml"))
	}
}

func TestAVerdictThatRestsOnThereBeingNoTraceSaysSo(t *testing.T) {
	code, out := run(t, "", "verify", "../../testdata/inputs/vacuous-violated.yaml")
	violated, verified, _ := strings.Cut(out, ": Verified")
	if code != 0 || !strings.Contains(violated, "there may be no trace") || !strings.Contains(verified, "there may be no trace") {
		t.Errorf("got %d and\n%s", code, out)
	}
}

func manifestOf(system, formula string) string {
	return "apiVersion: hyperbarrier.dev/v1alpha1\nkind: HyperVerification\nmetadata: {name: m}\nspec:\n  system: {" + system + "}\n  formula: " + formula + "\n"
}

func TestSetsThatAreNotWhatTheyLookLikeAreWarnedOf(t *testing.T) {
	const removed, free = "removes starts of spec.system.initial, by ", "nothing bounds "
	expect(t, 0, removed+"x <= 5.", "", "verify", "../../testdata/inputs/starts-cut-off.yaml")
	const still, driven = `dynamics: ["x' = 0", "y' = 0"], `, `dynamics: ["x' = u*w", "y' = 0"], `
	for system, want := range map[string]string{
		still + "domain: 0 <= x <= 5, initial: x <= 1e9":                            removed + "x <= 5.",
		still + "domain: x^2 + y^2 <= 1, initial: abs(x) <= 1 && abs(y) <= 1":       removed + "x^2 + y^2 <= 1.",
		still + "domain: x >= 0, initial: x == 1 || x == y && y == -1":              removed + "x >= 0.",
		still + "domain: 0 <= x <= 5 && 0 <= y <= 5, initial: x <= 1":               "",
		still + "domain: 0 <= x <= 5, initial: 0 <= x <= 5":                         "",
		driven + "inputs: u == u && w >= 0":                                         free + "u,",
		driven + "inputs: abs(u) <= w":                                              free + "u,",
		driven + "inputs: u == 2*w":                                                 free + "u, w,",
		driven + "inputs: abs(u) + abs(w) <= 1":                                     "",
		driven + "inputs: u^2 + w^2 <= 1e12":                                        "",
		driven + "inputs: (u == 0 || u == 1) && (w <= -1 && w >= -2 || w - u == 4)": "",
	} {
		// The formula fails, since these warnings stand whatever the verdict is.
		_, out := run(t, manifestOf(system, "forall p. X y[p] == 1"), "verify", "-")
		if !strings.Contains(out, "m: Violated") || !strings.Contains(out, want) || want == "" && strings.Contains(out, "Warning") {
			t.Errorf("%s: want %q in\n%s", system, want, out)
		}
	}
}

func TestExplainShowsTheReadingAndKeepsJSONWhole(t *testing.T) {
	text := manifestOf(`dynamics: ["x' = x/2 + u*k"], inputs: 0 <= u <= k <= 1, initial: x == 0`, "forall p. G x[p] >= 0 -> F x[p] < 1")
	const want = `m reads as:
  States:      x
  Inputs:      u, k
  Dynamics:    x' = (x/2) + (u*k)
  Input set:   (0 <= u) && (u <= k) && (k <= 1)
  Initial set: x == 0
  Formula:     forall p. (G (x[p] >= 0)) -> (F (x[p] < 1))
m: Verified
`
	expect(t, 0, want, text, "verify", "--explain", "-")
	var out, errOut strings.Builder
	Run(t.Context(), []string{"verify", "--explain", "-o", "json", "-"}, strings.NewReader(text), &out, &errOut)
	if !strings.HasPrefix(out.String(), "{") || !strings.HasPrefix(errOut.String(), "m reads as:") {
		t.Errorf("got\n%s\nand on standard error\n%s", out.String(), errOut.String())
	}
	expect(t, 0, "<code>forall p. (G (x[p] &gt;= 0)) -&gt; (F (x[p] &lt; 1))</code>", text, "report", "-", "-o", "-")
}

func TestAutomatonReadsFormulasAsSpotAndNuSMVDo(t *testing.T) {
	for written, meant := range map[string]string{
		"GFa": "G F a", "a U TRUE": "a U true", "a U 1": "a U true", "(ok == true) && !ok": "ok && !ok", "G (a != FALSE)": "G a",
		"[](a -> <>b)": "G (a -> F b)", "a V b": "a R b", "(a && b) == c": "a && b <-> c",
	} {
		_, want := run(t, "", "automaton", meant)
		if code, got := run(t, "", "automaton", written); code != 0 || got != want {
			t.Errorf("%s gave %d and\n%s\nwant\n%s", written, code, got, want)
		}
	}
	expect(t, 0, `Warning: "Fack" is read as one name, where Spot reads F ack`, "", "automaton", "G(req -> Fack)")
	expect(t, 0, `Warning: "ok" is a proposition, and also stands in a comparison`, "", "automaton", "ok == 1 && !ok")
	expect(t, 2, "past operators are not supported", "", "automaton", "G (a -> O b)")
	expect(t, 2, "past operators are not supported", "", "automaton", "G (a -> Y(b))")
}
