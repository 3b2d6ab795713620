// Package slips makes in valid manifests the slips that people make, and looks at what becomes of them.
package slips

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/explain/reading"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

// A slip replaces one match of its pattern.
type slip struct {
	name        string
	pattern     *regexp.Regexp
	replacement string
	// plausible says that the result can be a manifest that someone else means. No rule can refuse it then, and
	// only the reading shows the change.
	plausible bool
}

var slips = []slip{
	{"dropped &&", regexp.MustCompile(` && `), " ", false},
	{"line break for &&", regexp.MustCompile(` && `), "\n", false},
	{"line break", regexp.MustCompile(` `), "\n", false},
	{"dropped bracket", regexp.MustCompile(`[()]`), "", false},
	{"dropped prime", regexp.MustCompile(`^(\w+)'`), "$1", false},
	{"dropped *", regexp.MustCompile(`(\D)\*|\*(\D)`), "$1$2", false},
	{"space for *", regexp.MustCompile(`\*`), " ", false},
	{"dropped index of a trace or a loop", regexp.MustCompile(`\[\pL\w*\]`), "", false},
	{"X for a prime", regexp.MustCompile(`(\w+)'(\[\w+\])`), "X $1$2", false},
	{"X( ) for a prime", regexp.MustCompile(`(\w+)'(\[\w+\])`), "X($1$2)", false},
	{"== for <->", regexp.MustCompile(`<->`), "==", false},
	{"dropped prime in a condition", regexp.MustCompile(`(\W\w+)'`), "$1", true},
	{"dropped pair of brackets", regexp.MustCompile(`\(([^()]*(?:\([^()]*\)[^()]*)*)\)`), "$1", true},
	{"dropped index of an entry", regexp.MustCompile(`\[\d+\]`), "", true},
	{"the first trace twice", regexp.MustCompile(`\[q\]`), "[p]", true},
}

type spec = v1alpha1.HyperVerificationSpec

var ownFolders = []string{"../../testdata/cases", "../../config/samples", "../../internal/cli/starter"}

func specsIn(t *testing.T, folders ...string) (specs []*spec) {
	t.Helper()
	objects, err := manifest.Read(folders, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, object := range objects {
		if object.Verification != nil {
			specs = append(specs, &object.Verification.Spec)
		}
	}
	return specs
}

// edit offers each text of a spec to change, which returns what it becomes.
func edit(s *spec, change func(string) string) *spec {
	s = s.DeepCopy()
	for _, text := range []*string{&s.Formula, &s.System.Inputs, &s.System.Domain, &s.System.Initial} {
		*text = change(*text)
	}
	for _, list := range [][]string{s.Constants, s.System.Dynamics} {
		for i := range list {
			list[i] = change(list[i])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Predicates)) {
		s.Predicates[name] = change(s.Predicates[name])
	}
	return s
}

// count says in how many places the slip can be made.
func (sl slip) count(s *spec) (places int) {
	edit(s, func(text string) string {
		places += len(sl.pattern.FindAllStringIndex(text, -1))
		return text
	})
	return places
}

// make returns the spec with the slip at one of its places, and the text before and after.
func (sl slip) make(s *spec, place int) (slipped *spec, change string) {
	slipped = edit(s, func(text string) string {
		matches := sl.pattern.FindAllStringSubmatchIndex(text, -1)
		at := place
		place -= len(matches)
		if at < 0 || at >= len(matches) {
			return text
		}
		match := matches[at]
		after := text[:match[0]] + string(sl.pattern.ExpandString(nil, sl.replacement, text, match)) + text[match[1]:]
		change = fmt.Sprintf("%q became %q", text, after)
		return after
	})
	return slipped, change
}

// meaning leaves out how the atoms are spelt.
func meaning(t property.Dice, problem *model.Problem) string {
	bare := model.Problem{System: problem.System, Prefix: problem.Prefix, Body: problem.Body}
	for _, atom := range problem.Atoms {
		bare.Atoms = append(bare.Atoms, model.Atom{Set: atom.Set})
	}
	text, err := json.Marshal(bare)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func readingOf(t property.Dice, s *spec) string {
	parts, err := reading.OfVerification(s)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(parts)
}

func TestOurOwnManifestsGetNoWarningOnTheirText(t *testing.T) {
	for _, s := range specsIn(t, ownFolders...) {
		if problem, err := plan.Compile(s); err != nil {
			t.Errorf("%s: %v", s.Formula, err)
		} else if len(problem.Warnings) > 0 {
			t.Errorf("%s: %q", s.Formula, problem.Warnings)
		}
	}
}

// With -v, this lists the slips that change the meaning with neither a refusal nor a warning.
func TestASlipThatChangesTheMeaningLeavesASign(t *testing.T) {
	specs, silent := specsIn(t, ownFolders...), map[string]bool{}
	// Other people's manifests bring other habits. Those that this version cannot read are of no use here.
	if data := os.Getenv("HYPERBARRIER_DATA"); data != "" {
		specs = append(specs, slices.DeleteFunc(specsIn(t, filepath.Join(data, "published")), func(s *spec) bool {
			problem, err := plan.Compile(s)
			return err != nil || len(problem.Warnings) > 0
		})...)
	}
	property.Check(t, 3000, 30000, func(d property.Dice) {
		original, sl := property.Pick(d, specs...), property.Pick(d, slips...)
		places := sl.count(original)
		if places == 0 {
			return
		}
		slipped, change := sl.make(original, d.IntN(places))
		after, err := plan.Compile(slipped)
		if err != nil || len(after.Warnings) > 0 {
			return
		}
		before, err := plan.Compile(original)
		if err != nil {
			d.Fatal(err)
		}
		if meaning(d, before) == meaning(d, after) {
			return
		}
		if !sl.plausible || readingOf(d, original) == readingOf(d, slipped) {
			d.Fatalf("%s: %s, with no sign", sl.name, change)
		}
		silent[sl.name+": "+change] = true
	})
	t.Log("\n" + strings.Join(slices.Sorted(maps.Keys(silent)), "\n"))
}

// Few of our manifests have loops, so random slips would seldom come to one.
func TestEachDroppedIndexOfALoopLeavesASign(t *testing.T) {
	dropped, tried := slip{pattern: regexp.MustCompile(`\[[ijk]\]`)}, 0
	for _, s := range specsIn(t, ownFolders...) {
		for place := range dropped.count(s) {
			slipped, change := dropped.make(s, place)
			if after, err := plan.Compile(slipped); err == nil && len(after.Warnings) == 0 {
				t.Errorf("%s, with no sign", change)
			}
			tried++
		}
	}
	if tried == 0 {
		t.Error("no manifest has a loop")
	}
}

func TestANameUsedTwiceIsRefused(t *testing.T) {
	for _, s := range specsIn(t, ownFolders...) {
		problem, err := plan.Compile(s)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range slices.Concat(problem.States, problem.Inputs, slices.Collect(maps.Keys(s.Predicates))) {
			slipped := s.DeepCopy()
			slipped.Constants = append(slipped.Constants, name+" = 0.25")
			if after, err := plan.Compile(slipped); err == nil && len(after.Warnings) == 0 {
				t.Errorf("a constant took the place of %s with no sign, in %s", name, s.System.Inputs)
			}
		}
	}
}
