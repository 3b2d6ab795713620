package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
)

// paragraphs prints text under a heading.
type paragraphs struct{ out io.Writer }

func (p paragraphs) print(lines ...string) {
	fmt.Fprintln(p.out, "  "+strings.ReplaceAll(strings.Join(lines, "\n  "), "\n", "\n  "))
}

func printText(out screen, o outcome, listsSearches bool) {
	p := paragraphs{out}
	fmt.Fprintf(out, "%s: %s\n", strings.Map(printable, o.Name()), paint(out, o.word))
	switch {
	case o.Invalid != nil:
		p.print(describeFault(o.Object, o.Invalid))
	case o.Search != nil:
		s := o.Search.Status
		p.print(s.Message)
		if s.Barrier != "" {
			p.print("Barrier: " + out.abridged(s.Barrier))
		}
		printEvidence(out, v1alpha1.Evidence{Witnesses: s.Witnesses}, s.Warnings)
	default:
		s := o.Verification.Status
		if summary := plan.Summary(s.Message); summary != s.Message && !listsSearches {
			p.print(summary + "\nWith --searches, each search says why it failed.")
		} else {
			p.print(strings.ReplaceAll(s.Message, "\n\n", "\n"))
		}
		if s.Method != "" {
			p.print("Method: " + s.Method)
		}
		printEvidence(out, s.Evidence, s.Warnings)
	}
}

func printSummary(out screen, outcomes []outcome) {
	table := newTable(out)
	expected := 0
	fmt.Fprintf(table, "\nNAME\t%s\tAS EXPECTED\tTIME\n", paint(out, "VERDICT"))
	for _, o := range outcomes {
		answer := "NO"
		if o.code == 0 {
			answer = "yes"
			expected++
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%.2f s\n", strings.Map(printable, o.Name()), paint(out, o.word), answer, o.elapsed.Seconds())
	}
	table.Flush()
	fmt.Fprintf(out, "%d of %d as expected.\n", expected, len(outcomes))
}

func printEvidence(out screen, e v1alpha1.Evidence, warnings []string) {
	p := paragraphs{out}
	for _, w := range e.Witnesses {
		lines := []string{strings.TrimSpace("Witness for "+w.Trace+" "+w.When) + ":"}
		for _, foreseen := range w.Foresees {
			lines = append(lines, "foresees: "+foreseen)
		}
		for _, start := range w.Starts {
			lines = append(lines, "start: "+start)
		}
		for _, input := range w.Inputs {
			lines = append(lines, "input: "+input)
		}
		if w.Tabled {
			lines = append(lines, "input: from a table, which check --controller writes from the proof")
		}
		if w.Keeps != "" {
			lines = append(lines, "keeps: "+out.abridged(w.Keeps))
		}
		p.print(lines...)
	}
	for _, barrier := range e.Barriers {
		p.print("Barrier: "+out.abridged(barrier.Set), "from:  "+barrier.From, "avoid: "+barrier.Avoid)
	}
	for _, invariant := range e.Invariants {
		p.print("Invariant: "+out.abridged(invariant.Set), invariant.When)
	}
	for _, rank := range e.Ranks {
		p.print("Rank: "+out.abridged(strings.Join(rank.Values, "; ")), "falls by "+rank.By+" on "+rank.Falls)
	}
	if e.Cover != nil {
		p.print("Cover: " + strings.Join(evidence.CoverLines(e.Cover), "\n  "))
	}
	if f := e.FiniteState; f != nil {
		lines := []string{f.Claim}
		if len(f.Runs) > 0 {
			lines = slices.Concat(lines, f.Runs, []string{f.Then})
		}
		p.print(append(lines, f.Traces...)...)
	}
	if c := e.Counterexample; c != nil {
		p.print(slices.Concat([]string{"Counterexample:"}, c.Table, []string{c.Then})...)
	}
	for _, warning := range warnings {
		p.print("Warning: " + warning)
	}
}

// printList prints a v1 List in the formats that have one.
func printList(out io.Writer, format string, objects []manifest.Object) error {
	list := struct {
		metav1.TypeMeta `json:",inline"`
		Items           []runtime.Object `json:"items"`
	}{TypeMeta: metav1.TypeMeta{APIVersion: "v1", Kind: "List"}}
	for _, object := range objects {
		if object.Search != nil {
			list.Items = append(list.Items, object.Search)
		} else {
			list.Items = append(list.Items, object.Verification)
		}
	}
	switch format {
	case "json":
		return jsonEncoder(out).Encode(list)
	case "yaml":
		document, err := yaml.Marshal(list)
		if err == nil {
			_, err = out.Write(document)
		}
		return err
	}
	return nil
}

func jsonEncoder(out io.Writer) *json.Encoder {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder
}
