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
	"hyperbarrier.dev/hyperbarrier/internal/manifest"
)

// paragraphs prints text under a heading.
type paragraphs struct{ out io.Writer }

func (p paragraphs) print(lines ...string) {
	fmt.Fprintln(p.out, "  "+strings.ReplaceAll(strings.Join(lines, "\n  "), "\n", "\n  "))
}

func printText(out io.Writer, object manifest.Object) {
	p := paragraphs{out}
	if bs := object.Search; bs != nil {
		fmt.Fprintf(out, "%s: %s\n", bs.Name, bs.Status.Outcome)
		if p.print(bs.Status.Message); bs.Status.Barrier != "" {
			p.print("Barrier: " + bs.Status.Barrier)
		}
		p.evidence(v1alpha1.Evidence{Witnesses: bs.Status.Witnesses}, bs.Status.Warnings)
		return
	}
	s := object.Verification.Status
	fmt.Fprintf(out, "%s: %s\n", object.Verification.Name, s.Verdict)
	if s.Verdict == v1alpha1.Invalid {
		s.Message = object.Source + ": " + s.Message
	}
	if p.print(s.Message); s.Method != "" {
		p.print("Method: " + s.Method)
	}
	p.evidence(s.Evidence, s.Warnings)
}

func (p paragraphs) evidence(e v1alpha1.Evidence, warnings []string) {
	for _, w := range e.Witnesses {
		lines := []string{strings.TrimSpace("Witness for "+w.Trace+" "+w.When) + ":"}
		for _, start := range w.Starts {
			lines = append(lines, "start: "+start)
		}
		for _, input := range w.Inputs {
			lines = append(lines, "input: "+input)
		}
		if w.Keeps != "" {
			lines = append(lines, "keeps: "+w.Keeps)
		}
		p.print(lines...)
	}
	for _, barrier := range e.Barriers {
		p.print("Barrier: "+barrier.Set, "from:  "+barrier.From, "avoid: "+barrier.Avoid)
	}
	for _, invariant := range e.Invariants {
		p.print("Invariant: "+invariant.Set, invariant.When)
	}
	for _, rank := range e.Ranks {
		p.print("Rank: "+strings.Join(rank.Values, "; "), "falls by "+rank.By+" on "+rank.Falls)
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
