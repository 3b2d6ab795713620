package oracle

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

var mention = regexp.MustCompile(`\b([A-Za-z_]\w*)'?(\[\w+\])?`)

// disguised gives each state another name and other units, in which the old value is scale*new + offset,
// and lists the equations in reverse.
func disguised(spec *v1alpha1.HyperVerificationSpec, scale, offset string) *v1alpha1.HyperVerificationSpec {
	spec = spec.DeepCopy()
	var states []string
	for i, equation := range spec.System.Dynamics {
		state, value, _ := strings.Cut(equation, "' = ")
		states, spec.System.Dynamics[i] = append(states, state), value
	}
	renamed := func(state string) string { return fmt.Sprint("größe", slices.Index(states, state)) }
	rewrite := func(text string, needsTrace bool) string {
		return mention.ReplaceAllStringFunc(text, func(word string) string {
			name, traced := mention.FindStringSubmatch(word)[1], strings.Contains(word, "[")
			if slices.Contains(states, name) && (traced || !needsTrace) {
				return fmt.Sprintf("(%s*%s%s + %s)", scale, renamed(name), word[len(name):], offset)
			}
			return word
		})
	}
	for i, value := range spec.System.Dynamics {
		spec.System.Dynamics[i] = fmt.Sprintf("%s' = ((%s) - %s)/%s", renamed(states[i]), rewrite(value, false), offset, scale)
	}
	slices.Reverse(spec.System.Dynamics)
	slices.Reverse(spec.Constants)
	for i, definition := range spec.System.Definitions {
		spec.System.Definitions[i] = rewrite(definition, false)
	}
	for name, text := range spec.Predicates {
		spec.Predicates[name] = rewrite(text, false)
	}
	spec.System.Initial, spec.System.Domain, spec.Formula = rewrite(spec.System.Initial, false), rewrite(spec.System.Domain, false), rewrite(spec.Formula, true)
	return spec
}

func negated(spec *v1alpha1.HyperVerificationSpec) *v1alpha1.HyperVerificationSpec {
	spec = spec.DeepCopy()
	prefix := regexp.MustCompile(`^(\s*(forall|exists) \w+\.)+`).FindString(spec.Formula)
	spec.Formula = strings.NewReplacer("forall", "exists", "exists", "forall").Replace(prefix) + " !(" + spec.Formula[len(prefix):] + ")"
	return spec
}

func TestDisguiseKeepsAndNegationFlipsTheVerdictOfFiniteSystems(t *testing.T) {
	changed, all := 0, 0
	property.Check(t, 15, 200, func(d property.Dice) {
		c := randomClaim(d)
		plain, other := verify(c.spec()).Verdict, verify(disguised(c.spec(), property.Pick(d, "1000", "0.001", "(-3)"), property.Pick(d, "0", "273.15"))).Verdict
		if opposite := verify(negated(c.spec())).Verdict; other == verdicts[!c.holds()] || other == v1alpha1.Invalid || opposite == verdicts[c.holds()] {
			d.Fatalf("%+v is %s, in disguise %s, and negated %s", c.spec(), plain, other, opposite)
		}
		if all++; plain != other {
			changed++
		}
	})
	if t.Logf("%d of %d were decided in one form alone", changed, all); 10*changed > all {
		t.Error("a disguise matters too often")
	}
}

func readSpecs(t *testing.T, path string) map[string]*v1alpha1.HyperVerificationSpec {
	objects, err := manifest.Read([]string{"../../" + path}, nil)
	if err != nil {
		t.Fatal(err)
	}
	specs := map[string]*v1alpha1.HyperVerificationSpec{}
	for _, object := range objects {
		if object.Verification != nil {
			specs[object.Name()] = &object.Verification.Spec
		}
	}
	return specs
}

func TestDisguiseKeepsAndNegationFlipsTheVerdictOfTheCases(t *testing.T) {
	specs := readSpecs(t, map[bool]string{false: "config/samples", true: "testdata/cases"}[property.Soaking()])
	// A search may lose its way in another order of variables. It may never come to another verdict.
	var lost atomic.Int32
	t.Cleanup(func() {
		if t.Logf("%d of %d were left open in disguise", lost.Load(), len(specs)); int(lost.Load()) > len(specs)/40 {
			t.Error("a disguise matters too often")
		}
	})
	for name, spec := range specs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plain, _ := local.Verify(t.Context(), spec, nil)
			if plain.Verdict == v1alpha1.Inconclusive {
				return
			}
			if opposite := verify(negated(spec)); opposite.Verdict == plain.Verdict || opposite.Verdict == v1alpha1.Invalid {
				t.Errorf("it is %s, and its negation %s: %s", plain.Verdict, opposite.Verdict, opposite.Message)
			}
			// A disguise rewrites one equation x' = ... for each state.
			if problem, _ := plan.Compile(spec); problem.PlantOf(0).Sampling != nil || len(problem.States) != len(spec.System.Dynamics) {
				return
			}
			if other, _ := local.Verify(t.Context(), disguised(spec, "0.001", "7"), nil); other.Verdict == v1alpha1.Inconclusive {
				lost.Add(1)
			} else if other.Verdict != plain.Verdict {
				t.Errorf("it is %s, and in disguise %s: %s", plain.Verdict, other.Verdict, other.Message)
			}
		})
	}
}
