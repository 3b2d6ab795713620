package cli

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const finiteCases = "../../testdata/cases/finite/"

func TestAFiniteProofIsShownInTheUsersNames(t *testing.T) {
	for name, want := range map[string]string{
		"pin-early-exit":  `(?s)At step 1, \(pc\[p\] == pc\[q\]\) is false.*Method: FiniteState.*Counterexample:.*pin\[q\].*1 \*`,
		"lamp-stays-dark": `(?s)With p as below, for every q, the body fails.*lamp\[p\] +switch\[p\].*Step 0 repeats.*q +1 +2 +4 +lamp`,
		"fork-early":      `(?s)For every p, for some q, the body holds.*p +1 +4 +5 +s\n +q +1 +5 +6 +s`,
	} {
		_, out := run(t, "", "verify", finiteCases+name+".yaml")
		if !regexp.MustCompile(want).MatchString(out) {
			t.Errorf("%s is shown as\n%s", name, out)
		}
	}
}

func TestAFiniteProofHasAReportAndNoScript(t *testing.T) {
	folder := t.TempDir()
	page := filepath.Join(folder, "report.html")
	run(t, "", "report", "-o", page, finiteCases+"maze-shortest.yaml", finiteCases+"pin-early-exit.yaml", finiteCases+"fork-early.yaml")
	text := read(t, page)
	for _, want := range []string{"The runs of the proof", "The counterexample", "For every p, for some q, the body holds."} {
		if !strings.Contains(text, want) || strings.Contains(text, "pictures are missing") {
			t.Errorf("the report lacks %q, or a picture", want)
		}
	}
	expect(t, 0, "nothing for an SMT solver", "", "check", "--smtlib", folder, finiteCases+"lamp-foresees.yaml", "../../testdata/format1/lamp-foresees.proof.json")
}

func TestAFiniteSystemGetsTheWarningsOfAnyOther(t *testing.T) {
	const counter = `dynamics: ["x' = min(x + 1, 3)"], `
	for _, c := range []struct{ system, formula, want string }{
		{counter + "initial: x == 0, domain: x <= 2", "forall p. F x[p] == 3", "Runs may leave the domain, so the verdict is about the runs wherever they go. A run breaks x <= 2"},
		{counter + "initial: x == 0, domain: x <= 2, domainPolicy: Restrict", "forall p. F x[p] == 9", "no run was found that stays in the restricted domain"},
		{counter + "initial: x in -1..1, domain: x >= 0", "forall p. F x[p] == 3", "removes starts of spec.system.initial, by x >= 0."},
		{counter + "initial: x == 0", "forall p. x[p] == 1 -> F x[p] == 9", "the premise (x[p] == 1) never holds"},
		{counter + "initial: x == 0", "forall p. G (x[p] == 4 -> F x[p] == 9)", "the premise (x[p] == 4) never holds"},
		{counter + "initial: x == 0, domain: x in 0..3", "forall p. G (x[p] == 1 -> F x[p] == 3)", ""},
	} {
		_, out := run(t, manifestOf(c.system, c.formula), "verify", "-")
		if !strings.Contains(out, "Method: FiniteState") || !strings.Contains(out, c.want) || c.want == "" && strings.Contains(out, "Warning") {
			t.Errorf("with %s, want %q and got\n%s", c.system, c.want, out)
		}
	}
}
