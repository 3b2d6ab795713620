package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/manifest"
)

func printText(out io.Writer, object manifest.Object) {
	indented := func(text string) { fmt.Fprintln(out, "  "+strings.ReplaceAll(text, "\n", "\n  ")) }
	if bs := object.Search; bs != nil {
		fmt.Fprintf(out, "%s: %s\n", bs.Name, bs.Status.Outcome)
		if indented(bs.Status.Message); bs.Status.Barrier != "" {
			indented("Barrier: " + bs.Status.Barrier)
		}
		return
	}
	s := object.Verification.Status
	fmt.Fprintf(out, "%s: %s\n", object.Verification.Name, s.Verdict)
	if s.Verdict == v1alpha1.Invalid {
		s.Message = object.Source + ": " + s.Message
	}
	indented(s.Message)
	for _, barrier := range s.Barriers {
		indented(fmt.Sprintf("Barrier: %s\n  from:  %s\n  avoid: %s", barrier.Set, barrier.From, barrier.Avoid))
	}
	for _, warning := range s.Warnings {
		indented("Warning: " + warning)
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
