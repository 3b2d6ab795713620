package manifest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

const plant = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: plant}
spec:
  system:
    dynamics: ["x' = x/2"]
    initial: 0 <= x <= 1
  formula: forall p. G x[p] <= 2
`

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plant) }

// item writes a document as a member of a YAML list.
func item(document string) string {
	return "- " + strings.ReplaceAll(strings.TrimSpace(document), "\n", "\n  ") + "\n"
}

const listHeader = "apiVersion: v1\nkind: List\nitems:\n"

// reading is all that a reader says of its input.
type reading struct {
	objects []Object
	notes   []string
	err     error
}

func readAll(stdin string, paths ...string) (r reading) {
	reader := Reader{Stdin: strings.NewReader(stdin), Note: func(text string) { r.notes = append(r.notes, text) }}
	r.objects, r.err = reader.Read(paths)
	return r
}

func (r reading) fails(text string) bool {
	return r.err != nil && strings.Contains(r.err.Error(), text)
}

func TestASlipInTheHeaderIsAFaultAloneAndInAList(t *testing.T) {
	const apiVersion, kind = "apiVersion: hyperbarrier.dev/v1alpha1\n", "kind: HyperVerification\n"
	for _, c := range []struct{ document, fault string }{
		{edited("hyperbarrier.dev", "hyperbarier.dev"), `the group "hyperbarier.dev"`},
		{edited("hyperbarrier.dev", "example.com"), `the group "example.com"`},
		{edited("hyperbarrier.dev", "apps", "HyperVerification", "BarrierSearch"), `the group "apps"`},
		{edited("hyperbarrier.dev", "example.com", "HyperVerification", "hyperverifcation"), `the group "example.com"`},
		{edited("hyperbarrier.dev", "hyperbarrier.io", "HyperVerification", "Check"), `the group "hyperbarrier.io"`},
		{edited("v1alpha1", "v1"), `apiVersion is "hyperbarrier.dev/v1"`},
		{edited("/v1alpha1", ""), `apiVersion is "hyperbarrier.dev"`},
		{edited("hyperbarrier.dev/v1alpha1", "v1"), `apiVersion is "v1"`},
		{edited(apiVersion, ""), "apiVersion is missing"},
		{edited("apiVersion", "apiVerison", "HyperVerification", "Verification"), "apiVersion is missing"},
		{edited(apiVersion, "", kind, ""), "apiVersion is missing"},
		{edited(kind, ""), "kind is missing"},
		{edited("kind:", "knid:", "hyperbarrier.dev", "example.com"), `the group "example.com"`},
		{edited("HyperVerification", "Hyperverification"), `did you mean "HyperVerification"?`},
		{edited("HyperVerification", "[HyperVerification]"), "must be strings"},
	} {
		for _, text := range []string{plant + "---\n" + c.document, listHeader + item(plant) + item(c.document)} {
			if r := readAll(text, "-"); !r.fails(c.fault) || len(r.objects) != 1 {
				t.Errorf("got %d objects and %v, want one and %q, from\n%s", len(r.objects), r.err, c.fault, text)
			}
		}
	}
}

func TestAVerificationInAMalformedListIsAFault(t *testing.T) {
	for text, fault := range map[string]string{
		item(plant): "line 1: a verification stands in a plain list",
		"apiVersion: v1\nkind: List\nitem:\n" + item(plant):                     "line 4: a verification stands in a malformed list",
		"apiVersion: v1\nkind: list\nitems:\n" + item(plant):                    "malformed list",
		"apiVersion: v1\nkind: Lsit\nitems:\n" + item(plant):                    "malformed list",
		"items:\n" + item(plant):                                                "malformed list",
		listHeader + "  " + item(plant)[2:]:                                     "line 4: items must be a list",
		listHeader + item(item(plant)):                                          "plain list",
		listHeader + item(edited(".dev", ".io")) + item(edited(".dev", ".com")): `line 12: the group "hyperbarrier.com"`,
	} {
		if r := readAll(text, "-"); !r.fails(fault) {
			t.Errorf("got %v, want %q, from\n%s", r.err, fault, text)
		}
	}
}

func TestOtherObjectsAreSkippedAndOursInsideThemNoted(t *testing.T) {
	const foreign = "apiVersion: v1\nkind: Namespace\n---\nresources: [a.yaml]\n---\n- {kind: HyperVerification, path: spec/formula}\n---\nwords\n---\n"
	r := readAll(foreign+listHeader+item("{apiVersion: apps/v1, kind: Deployment}")+item(plant), "-", "../../../config/crd", "../../../config/gitops")
	if r.err != nil || len(r.objects) != 1 || len(r.notes) > 0 {
		t.Errorf("got %+v", r)
	}
	r = readAll("apiVersion: template.openshift.io/v1\nkind: Template\nobjects:\n"+item(plant), "-")
	if r.err != nil || len(r.objects) > 0 || len(r.notes) != 1 || !strings.HasPrefix(r.notes[0], "stdin:4: skipped") {
		t.Errorf("got %+v", r)
	}
}

func TestAFolderIsSearchedAndWhatLooksLeftOutIsNoted(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"a.yaml", "deep/b.YML", ".hidden/c.yaml", "d.proof.json", "e.yaml.old", "f.md", "g.yam", "h.yaml.txt", "i"} {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(plant), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(os.Symlink("deep", filepath.Join(folder, "link")), os.WriteFile(filepath.Join(folder, "LICENSE"), []byte("free"), 0o600)); err != nil {
		t.Fatal(err)
	}
	r := readAll("", folder, "absent.yaml")
	var sources, noted []string
	for _, object := range r.objects {
		sources = append(sources, filepath.Base(object.Source))
	}
	for _, note := range r.notes {
		path, _, _ := strings.Cut(note, ": skipped")
		noted = append(noted, filepath.Base(path))
	}
	if !slices.Equal(sources, []string{"a.yaml", "b.YML"}) || !slices.Equal(noted, []string{"g.yam", "h.yaml.txt", "i", "link"}) || !r.fails("absent.yaml") {
		t.Errorf("read %v, noted %v, and failed with %v", sources, noted, r.err)
	}
}

func TestWhatCameAlongWithACopiedManifestIsNamed(t *testing.T) {
	for text, fault := range map[string]string{
		"```yaml\n" + plant + "```\n":                                  "line 1: this is a Markdown code fence",
		plant + "```\n":                                                "line 9: this is a Markdown code fence",
		"Here it is:\n\n~~~\n" + plant + "~~~\n":                       "line 3: this is a Markdown code fence",
		"```\n" + plant + "---\n" + plant + "```":                      "line 19: this is a Markdown code fence",
		"cat <<EOF | kubectl apply -f -\n" + plant + "EOF\n":           "line 1: this belongs to a shell's here-document",
		edited("  formula:", "<<<<<<< HEAD\n  formula:"):               "line 8: this marks a merge conflict",
		"// exported\n" + plant:                                        "line 1: neither JSON nor YAML has such comments",
		"{{- if .Values.on }}\n" + plant + "{{- end }}\n":              "line 1: this is a template",
		edited("    initial", "   initial") + "# a comment with ```\n": "check the indentation",
	} {
		if r := readAll(text, "-"); !r.fails(fault) {
			t.Errorf("got %v, want %q, from\n%s", r.err, fault, text)
		}
	}
	if r := readAll(edited("{name: plant}", "\n name: plant\n annotations:\n  notes: |\n   ```\n   x\n   ```"), "-"); r.err != nil || r.objects[0].Invalid != nil {
		t.Errorf("a fence inside a value gave %+v", r)
	}
}

func TestEncodingsAndLineEndsKeepTheTextAndItsLines(t *testing.T) {
	text := "apiVersion: v1\nkind: Namespace\n---\n" + plant
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, variant := range []string{text, "\uFEFF" + text, string(wide), strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, " ", "\u00A0")} {
		r := readAll(variant, "-")
		if r.err != nil || len(r.objects) != 1 {
			t.Fatalf("got %+v from %q", r, variant)
		}
		object := r.objects[0]
		if object.Verification.Spec.Formula != "forall p. G x[p] <= 2" || object.Locate("spec.system.dynamics[0]") != "stdin:9" {
			t.Errorf("got %q at %s from %q", object.Verification.Spec.Formula, object.Locate("spec.system.dynamics[0]"), variant)
		}
	}
}

func TestWhatTheAPIServerWouldRefuseIsInvalidAtItsField(t *testing.T) {
	for text, field := range map[string]string{
		edited("initial", "initil"):                 "spec.system.initil",
		edited(`["x' = x/2"]`, "x' = x/2"):          "spec.system.dynamics",
		edited("name: plant", "name: Plant"):        "metadata.name",
		edited("{name: plant}", "{}"):               "metadata.name",
		plant + "  expect: Maybe\n":                 "spec.expect",
		plant + "  search: {maxDegree: 21}\n":       "spec.search",
		plant + "  search: {methods: [Guessing]}\n": "spec.search.methods[0]",
	} {
		fault, placed := errors.AsType[*model.Error](readAll(text, "-").objects[0].Invalid)
		if !placed || fault.Field != field {
			t.Errorf("got %v, want a fault in %s", fault, field)
		}
	}
}

func TestAValueThatYAMLWouldChangeIsInvalid(t *testing.T) {
	for _, text := range []string{edited("0 <= x <= 1", "! x > 1"), edited("0 <= x <= 1", `"0 <= x /\ x <= 1"`), edited(`["x' = x/2"]`, "[x' = max(x, 1)]")} {
		if invalid := readAll(text, "-").objects[0].Invalid; invalid == nil || !strings.Contains(invalid.Error(), "YAML") {
			t.Errorf("got %v from\n%s", invalid, text)
		}
	}
}

func TestJSONMayUseAllItsEscapes(t *testing.T) {
	const text = `
{"apiVersion": "hyperbarrier.dev\/v1alpha1", "kind": "HyperVerification",
 "metadata": {"name": "plant", "annotations": {"note": "\ud83d\uDC69 \u00e9 \\ud83d\\/"}}}`
	r := readAll(text, "-")
	if r.err != nil || r.objects[0].Invalid != nil || r.objects[0].Locate("metadata.name") != "stdin:3" {
		t.Fatalf("got %+v", r)
	}
	if note := r.objects[0].Verification.Annotations["note"]; note != `👩 é \ud83d\/` {
		t.Errorf("got %q", note)
	}
}

func TestATimeInAnotherFormIsShownTheRightOne(t *testing.T) {
	invalid := readAll(edited("{name: plant}", `{name: plant, creationTimestamp: "2026-01-02 03:04"}`), "-").objects[0].Invalid
	if invalid == nil || !strings.Contains(invalid.Error(), `the time "2026-01-02 03:04" is not written as`) {
		t.Errorf("got %v", invalid)
	}
}

func TestAStatusInTheFileIsDropped(t *testing.T) {
	object := readAll(plant+"status: {verdict: Verified}\n", "-").objects[0]
	if object.Invalid != nil || object.Verification.Status.Verdict != "" {
		t.Errorf("got %v and %+v", object.Invalid, object.Verification.Status)
	}
}
