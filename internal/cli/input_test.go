package cli

import (
	"bytes"
	"context"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"hyperbarrier.dev/hyperbarrier/test/hostile"
)

const clean = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: clean
spec:
  constants:
    - a = 0.5
  system:
    dynamics:
      - x' = a*x - 0.001*x^2 + w
    inputs: 0 <= w <= 5
    initial: 0 <= x <= 1
  predicates:
    low: x <= 10
  formula: forall p. G low[p]
`

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

// A proof names no variable, so two manifests that mean the same have the same file.
func proofOf(t *testing.T, manifest string) string {
	t.Helper()
	folder := t.TempDir()
	expect(t, 0, "clean: Verified", manifest, "verify", "--proof-dir", folder, "-")
	text, _ := os.ReadFile(folder + "/clean.proof.json")
	return string(text)
}

func TestFilesAsPeopleWriteThemGiveTheSameProof(t *testing.T) {
	var little, big []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + edited("\n", "\r\n"))) {
		little = append(little, byte(unit), byte(unit>>8))
		big = append(big, byte(unit>>8), byte(unit))
	}
	_, asJSON := run(t, clean, "verify", "-o", "json", "-")
	_, asList := run(t, clean, "verify", "-o", "yaml", "-")
	const equation = "x' = a*x - 0.001*x^2 + w"
	want := proofOf(t, clean)
	for name, manifest := range map[string]string{
		"a byte-order mark": "\uFEFF" + clean, "UTF-16": string(little), "big-endian UTF-16": string(big), "unmarked UTF-16": string(little[2:]),
		"CRLF": edited("\n", "\r\n"), "CR": edited("\n", "\r"), "JSON": asJSON, "JSON with tabs": strings.ReplaceAll(asJSON, "\n  ", "\n\t"),
		"a stream of JSON":         `{"apiVersion":"v1","kind":"Namespace"}` + "\n" + asJSON,
		"a List":                   asList,
		"empty documents":          "---\n# nothing\n---\napiVersion: v1\nkind: Namespace\n--- # ours\n" + clean + "---\n",
		"joined files":             "\uFEFFapiVersion: v1\nkind: Namespace\n---\n\uFEFF" + clean,
		"kubectl get":              edited("  name: clean\n", fromKubectl) + "status:\n  observedGeneration: 1\n  verdict: Violated\n",
		"a folded string":          edited("formula: forall p. ", "formula: >-\n    forall p.\n    "),
		"a literal string":         edited("- "+equation, "- |\n        x' = a*x\n          - 0.001*x^2 + w"),
		"non-breaking spaces":      edited(" ", "\u00A0"),
		"thin and empty spaces":    edited("a*x", "a\u2009*\u200Bx\u2060"),
		"mathematical symbols":     edited("forall p. G", "∀p. □", "<=", "≤", "a*x - ", "a·x − ", "x'", "x′", "1*x^2", "1×x²"),
		"a dash and slanted signs": edited("x - ", "x – ", "<=", "⩽"),
		"Greek and accents":        edited("x", "θ", "a = ", "α₁ = ", "a*", "α₁*", "low:", "tie\u0300de:", "low[", "tiède["),
		"short numbers":            edited("0.5", ".5", "<= 5", "<= 5.", "0.001", "1E-3"),
		"x(k+1)":                   edited(equation, "x(k+1) = a*x(k) - 0.001*x(k)^2 + w(k)"),
		"x[t+1]":                   edited(equation, "x[t + 1] = a*x[t] - 0.001*x[t]^2 + w"),
		"x(n)":                     edited(equation, "x(n) = a*x(n-1) - 0.001*x(n-1)^2 + w(n-1)"),
		"an escaped wedge":         edited("0 <= x <= 1\n", `"0 <= x /\\ x <= 1"`+"\n"),
		"a folded division":        edited("a = 0.5", "\"a = 1 /\\\n      \\ 2\""),
		"a needless trace":         edited("low: x", "low: x[p]"),
		"x+":                       edited("x' =", "x+ ="),
		"a raised plus":            edited("x' =", "x⁺ :="),
	} {
		t.Run(name, func(t *testing.T) {
			if got := proofOf(t, manifest); got != want {
				t.Errorf("the proof is\n%s\nwant\n%s", got, want)
			}
		})
	}
}

const fromKubectl = `  annotations:
    kubectl.kubernetes.io/last-applied-configuration: |
      {"apiVersion":"hyperbarrier.dev/v1alpha1","spec":{"formula":"!"}}
  creationTimestamp: "2026-01-02T03:04:05Z"
  generation: 1
  managedFields:
  - {manager: kubectl, operation: Apply, fieldsType: FieldsV1, fieldsV1: {"f:spec": {"f:formula": {}}}}
  name: clean
  namespace: plant
  resourceVersion: "812"
  uid: 6f1c2d9e-3b0a-4c55-9a41-0d6f3c1b7e22
`

func TestMistakesGetPlaceCauseAndFix(t *testing.T) {
	for _, c := range []struct{ old, replacement, message string }{
		{"0.5", "0,5", `stdin:7: spec.constants[0], column 6: expected an operator or the end of the text, found ","; write decimals with a point`},
		{"a*x", "2x", `stdin:10: spec.system.dynamics[0], column 7: expected an operator or the end of the text, found "x"; write a product with "*"`},
		{"    inputs", "\tinputs", "line 11: YAML does not allow a tab there; indent with spaces"},
		{"initial:", "initil:", `stdin:12: spec.system.initil: unknown field; did you mean "initial"?`},
		{"    initial:", "  initial:", "stdin:12: spec.initial: unknown field; it belongs under spec.system"},
		{"  formula:", "  solver: {resources: {limits: {memory: '1e-999999999'}}}\n  formula:", `stdin:15: spec.solver.resources.limits.memory: "1e-999999999" is not a quantity`},
		{"initial:", "start:", "unknown field; the fields here are dynamics, definitions, sampling, inputs, domain"},
		{"G low", "G lwo", `stdin:15: spec.formula, column 13: unknown name "lwo"; did you mean "low"?`},
		{"  formula:", "  formula: a\n  formula:", `line 16: key "formula" already set in map; a key may stand only once`},
		{"    inputs", "      - x' = 0\n    inputs", `stdin:11: spec.system.dynamics[1], column 1: "x" is already defined, as a state in spec.system.dynamics[0]; remove or rename one`},
		{"low[p]", "low[q]", `column 13: no quantifier binds the trace "q"; write [p], or add "forall q." for one more run`},
		{"forall p.", "forall p. exists p.", `column 11: the trace "p" is bound twice; give each quantifier its own name`},
		{"a = 0.5", "a = 1 - a", `spec.constants[0], column 9: "a" is defined in terms of itself; break the circle`},
		{"x <= 10", "x <= 10 && low", `stdin:14: spec.predicates.low, column 12: "low" is defined in terms of itself`},
		{"a*x", "erf(x)", `column 6: unknown function "erf": define it in system.definitions`},
		{"a*x", "x^0.5", "column 8: an exponent is a constant whole number; write sqrt(a) for a root"},
		{"a*x", "x/(2*a - 1)", "column 9: division by zero; check the constants"},
		{"x <= 10", "! x > 10", `line 14, column 10: YAML takes a leading "!" for a tag; put the value in quotes`},
		{"forall p. G", "forall p: G", `line 15: mapping values are not allowed in this context; check the indentation, and put a value in quotes`},
		{"x' = ", "x': ", `stdin:10: spec.system.dynamics: YAML read a map where a string belongs; put the text in quotes`},
		{"\n      - x' = a*x - 0.001*x^2 + w", " [x' = max(x, w)]", "line 9: YAML splits a list in square brackets at every comma; put each item in quotes"},
		{"low:", "on:", "spec.predicates.true: YAML read this key as a boolean, as it does y, n, on and off; put the name in quotes"},
		{"- a = 0.5", "a: 0.5", `stdin:7: spec.constants: expected a list, found a map; give each item a line of its own, such as "- a = 1"`},
		{"x' = a*x", "x(k+1) = a*x(k-1)", "column 12: the right side may read only the step just before the left"},
		{"x' = a*x", "x(k) = a*x", "an equation gives the next value of a state, as x' = ..."},
		{"x <= 10", "&high ! x > 10", `YAML takes a leading "!" for a tag`},
		{"x <= 10", `! "x > 10"`, `YAML takes a leading "!" for a tag`},
		{"x <= 10", "&high  # a note\n      ! x > 10", `YAML takes a leading "!" for a tag`},
		{"  predicates:\n    low: x <= 10", "  # a\u2028  # b\u2029  # c\u0085  predicates:\n    low: ! x > 10", `line 17, column 10: YAML takes a leading "!" for a tag`},
		{"0 <= x <= 1", `"0 <= x <= 1 /\ 2 >= x"`, `line 12, column 14: in double quotes YAML turns /\ into a division; write && or use single quotes`},
		{"0 <= x <= 1", "!!str \"0 <= x <= 1 /\\\n      2 >= x\"", `YAML turns /\ into a division`},
		{"x' = a*x", "x += a*x", `column 3: "+=" has two readings; write the whole next value, as in x' = x + 1`},
		{"x^2", "x²^3", "a raised exponent is raised again; add brackets"},
		{"x <= 10\n  formula: forall p. G low[p]", "x[p] <= 10\n  formula: forall p. forall q. low[p] -> G low[q]", `column 33: "low" names its own traces and never reads q; use it bare`},
		{"x <= 10\n  formula: forall p. G low[p]", "own\n    own: x[p] <= 10\n  formula: forall p. forall q. G low[q]", `"low" names its own traces and never reads q`},
		{"0 <= w <= 5", "w in (0, 5)", "write an open one as 0 < x < 1"},
		{"x <= 10", "x <= 10 and x > 0", `write "&&" for "and"`},
		{"x <= 10", "x > 0 => x < 9", `write "->" for an implication`},
		{"x <= 10", "0 <= |x|", "write abs(x) for |x|"},
		{"forall p.", "forall p, q.", "each trace has a quantifier and a point of its own"},
		{"name: clean", "name: caf\xe9", "line 4: the text is not UTF-8; save the file as UTF-8"},
		{"apiVersion", "a: 1\n---\n\nb: [\n---\napiVersion", "line 4: did not find expected node content"},
		{"x <= 10", "x <= 1O", "x <= 1O\n          ^"},
	} {
		expect(t, 2, c.message, strings.Replace(clean, c.old, c.replacement, 1), "verify", "-")
	}
}

func TestInputPastALimitIsRefused(t *testing.T) {
	for _, input := range slices.Concat(hostile.Specs(), hostile.Files()) {
		if code, out := run(t, input.Text, "verify", "-"); code != 2 || !strings.Contains(out, input.Refusal) || len(out) > 2000 {
			t.Errorf("%s gave %d and %.2000s", input.Name, code, out)
		}
	}
	for _, input := range hostile.Proofs() {
		if code, out := run(t, "", "check", write(t, hostile.Base), write(t, input.Text)); code == 0 || !strings.Contains(out, input.Refusal) || len(out) > 2000 {
			t.Errorf("%s gave %d and %.2000s", input.Name, code, out)
		}
	}
}

// The input never ends, so only the interrupt can end the command.
func TestAnInterruptEndsARead(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	in, feed := io.Pipe()
	go func() {
		_, _ = feed.Write([]byte("kind:"))
		interrupt()
	}()
	var errOut bytes.Buffer
	if code := Run(ctx, []string{"verify", "-"}, in, io.Discard, &errOut); code != 130 || errOut.String() != "interrupted\n" {
		t.Errorf("got %d and %q", code, errOut.String())
	}
	folder := t.TempDir()
	if err := writeWhole(ctx, folder+"/late.proof.json", []byte("{}")); err == nil {
		t.Error("a file was written after the interrupt")
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestNoVerificationIsSkippedInSilence(t *testing.T) {
	for _, text := range []string{"good: Verified", `line 11: the group "hyperbarier.dev" is not hyperbarrier.dev`, `line 21: the group "hyperbarrier.io"`} {
		expect(t, 2, text, "", "verify", inputFolder+"group-typo.yaml")
	}
	expect(t, 2, "hyperbarier.dev", "", "report", "-o", os.DevNull, inputFolder+"group-typo.yaml")
	expect(t, 0, "note: stdin is empty", "", "verify", write(t, small), "-")
}

func TestACodeFenceIsNamed(t *testing.T) {
	expect(t, 2, "code-fence.yaml: line 1: this is a Markdown code fence", "", "verify", inputFolder+"code-fence.yaml")
}
