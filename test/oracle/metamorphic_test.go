package oracle

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

var mention = regexp.MustCompile(`\b([A-Za-z_]\w*)'?(\[\w+\])?`)

var equationForm = regexp.MustCompile(`(?s)^(?:([A-Za-z_]\w*)'|d([A-Za-z_]\w*)/dt) = (.*)$`)

// equations are those of a system whose states are numbers, and all step or all flow.
type equations struct {
	states, values []string
	// left is the format of an equation's left side.
	left string
}

func equationsOf(spec *v1alpha1.HyperVerificationSpec) (e equations, found bool) {
	problem, err := plan.Compile(spec)
	if err != nil || len(problem.States) != len(spec.System.Dynamics) {
		return e, false
	}
	for _, equation := range spec.System.Dynamics {
		parts := equationForm.FindStringSubmatch(equation)
		if parts == nil || !slices.Contains(problem.States, parts[1]+parts[2]) {
			return e, false
		}
		left := map[bool]string{true: "%s'", false: "d%s/dt"}[parts[1] != ""]
		if e.left != "" && e.left != left {
			return e, false
		}
		e = equations{append(e.states, parts[1]+parts[2]), append(e.values, parts[3]), left}
	}
	return e, true
}

func newName(k int) string { return fmt.Sprint("größe", k) }

// substituted writes each old state as old(k, suffix) says, where the suffix is a prime and a trace. It leaves the
// equations to the caller, and returns their right sides.
func (e equations) substituted(spec *v1alpha1.HyperVerificationSpec, old func(k int, suffix string) string) (_ *v1alpha1.HyperVerificationSpec, values []string) {
	spec = spec.DeepCopy()
	rewrite := func(text string, needsTrace bool) string {
		return mention.ReplaceAllStringFunc(text, func(word string) string {
			name, traced := mention.FindStringSubmatch(word)[1], strings.Contains(word, "[")
			if k := slices.Index(e.states, name); k >= 0 && (traced || !needsTrace) {
				return "(" + old(k, word[len(name):]) + ")"
			}
			return word
		})
	}
	for _, value := range e.values {
		values = append(values, "("+rewrite(value, false)+")")
	}
	for i, definition := range spec.System.Definitions {
		// The parameters of a function may have the names of states.
		if head, _, _ := strings.Cut(definition, "="); rewrite(head, false) == head {
			spec.System.Definitions[i] = rewrite(definition, false)
		}
	}
	for name, text := range spec.Predicates {
		spec.Predicates[name] = rewrite(text, false)
	}
	for i, hint := range spec.Hints.Invariants {
		spec.Hints.Invariants[i] = rewrite(hint, false)
	}
	for i, hint := range spec.Hints.Inputs {
		spec.Hints.Inputs[i] = rewrite(hint, true)
	}
	spec.System.Initial, spec.System.Domain, spec.Formula = rewrite(spec.System.Initial, false), rewrite(spec.System.Domain, false), rewrite(spec.Formula, true)
	return spec, values
}

// disguised gives each state another name and other units, in which the old value is scale*new + offset,
// and lists the equations in reverse. They must step.
func disguised(spec *v1alpha1.HyperVerificationSpec, scale, offset string) *v1alpha1.HyperVerificationSpec {
	e, _ := equationsOf(spec)
	spec, values := e.substituted(spec, func(k int, suffix string) string {
		return fmt.Sprintf("%s*%s%s + %s", scale, newName(k), suffix, offset)
	})
	for k, value := range values {
		spec.System.Dynamics[k] = fmt.Sprintf("%s' = (%s - %s)/%s", newName(k), value, offset, scale)
	}
	slices.Reverse(spec.System.Dynamics)
	slices.Reverse(spec.Constants)
	return spec
}

// invertible draws a matrix of whole numbers from -3 to 3, none of them 0. Its inverse is the adjugate over the determinant.
func invertible(random *rand.Rand, n int) (matrix, adjugate *mat.Dense, determinant float64) {
	matrix, adjugate = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for determinant == 0 || adjugate.Inverse(matrix) != nil {
		matrix.Apply(func(int, int, float64) float64 { return []float64{-3, -2, -1, 1, 2, 3}[random.IntN(6)] }, matrix)
		determinant = math.Round(mat.Det(matrix))
	}
	adjugate.Apply(func(_, _ int, entry float64) float64 { return math.Round(entry * determinant) }, adjugate)
	return matrix, adjugate, determinant
}

// mixed makes each old state a random linear form of new ones.
func (e equations) mixed(spec *v1alpha1.HyperVerificationSpec, random *rand.Rand) *v1alpha1.HyperVerificationSpec {
	matrix, adjugate, determinant := invertible(random, len(e.states))
	form := func(weights []float64, operand func(k int) string) string {
		var terms []string
		for k, weight := range weights {
			if weight != 0 {
				terms = append(terms, fmt.Sprintf("(%.0f)*%s", weight, operand(k)))
			}
		}
		return strings.Join(terms, " + ")
	}
	spec, values := e.substituted(spec, func(k int, suffix string) string {
		return form(matrix.RawRowView(k), func(j int) string { return newName(j) + suffix })
	})
	for k := range values {
		sum := form(adjugate.RawRowView(k), func(j int) string { return values[j] })
		spec.System.Dynamics[k] = fmt.Sprintf(e.left+" = (%s)/(%.0f)", newName(k), sum, determinant)
	}
	return spec
}

// withIdleStates adds a state before the others and one after them. They read each other and what is given.
func withIdleStates(system v1alpha1.System, random *rand.Rand, read string) v1alpha1.System {
	first := "idleA' = " + []string{"0.5*idleA", "idleA + 1", "0.5*idleA + idleB^2"}[random.IntN(3)]
	last := "idleB' = " + []string{"1 - idleB", "0.9*idleB + " + read}[random.IntN(2)]
	system.Dynamics = slices.Concat([]string{first}, system.Dynamics, []string{last})
	system.Initial = fmt.Sprintf("(%s) && 1 <= idleA <= 2 && idleB == 0", cmp.Or(system.Initial, "true"))
	return system
}

// inOtherCoordinates mixes the states, unless they are vectors or of several systems, and adds idle ones.
func inOtherCoordinates(spec *v1alpha1.HyperVerificationSpec, random *rand.Rand) *v1alpha1.HyperVerificationSpec {
	spec = spec.DeepCopy()
	read := "1"
	if e, found := equationsOf(spec); found && len(spec.Hints.Starts) == 0 {
		spec, read = e.mixed(spec, random), newName(0)
	}
	if len(spec.Systems) == 0 {
		spec.System = withIdleStates(spec.System, random, read)
	}
	for _, name := range slices.Sorted(maps.Keys(spec.Systems)) {
		spec.Systems[name] = withIdleStates(spec.Systems[name], random, read)
	}
	return spec
}

func negated(spec *v1alpha1.HyperVerificationSpec) *v1alpha1.HyperVerificationSpec {
	spec = spec.DeepCopy()
	prefix := regexp.MustCompile(`^(\s*(forall|exists) \w+( in \w+)?\.)+`).FindString(spec.Formula)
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

// decide gives a case ample time, but under a soak only so much.
func decide(t *testing.T, spec *v1alpha1.HyperVerificationSpec, soakLimit time.Duration) *plan.Conclusion {
	ctx, cancel := context.WithTimeout(t.Context(), map[bool]time.Duration{false: 5 * time.Minute, true: soakLimit}[property.Soaking()])
	defer cancel()
	conclusion, _ := local.Verify(ctx, spec, nil)
	return conclusion
}

func TestDisguiseKeepsAndNegationFlipsTheVerdictOfTheCases(t *testing.T) {
	specs := readSpecs(t, map[bool]string{false: "config/samples", true: "testdata/cases"}[property.Soaking()])
	// No sample has several systems.
	specs["fork-early"] = readSpecs(t, "testdata/cases")["fork-early"]
	// The cases share the processors.
	limit := 3 * *caseLimit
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
			plain := decide(t, spec, limit)
			if plain.Verdict == v1alpha1.Inconclusive {
				return
			}
			if opposite := verify(negated(spec)); opposite.Verdict == plain.Verdict || opposite.Verdict == v1alpha1.Invalid {
				t.Errorf("it is %s, and its negation %s: %s", plain.Verdict, opposite.Verdict, opposite.Message)
			}
			// A disguise rewrites one equation x' = ... for each state.
			if _, found := equationsOf(spec); !found || spec.System.Sampling != "" {
				return
			}
			if other := decide(t, disguised(spec, "0.001", "7"), limit); other.Verdict == v1alpha1.Inconclusive {
				t.Log("it is left open in disguise")
				lost.Add(1)
			} else if other.Verdict != plain.Verdict {
				t.Errorf("it is %s, and in disguise %s: %s", plain.Verdict, other.Verdict, other.Message)
			}
		})
	}
}

var (
	pickedCases = flag.String("cases", "", "a regular expression for the names of the cases to put in other coordinates")
	mixingSeed  = flag.Uint64("mixing", 1, "the seed of the changes of coordinates")
	caseLimit   = flag.Duration("case-limit", 20*time.Second, "under HYPERBARRIER_SOAK, the time after which a case counts as open")
)

// quickCases have a witness, a piecewise law, a nonlinear barrier, a rank, a counterexample, a counter and finite states.
const quickCases = "^(vehicle-opacity|channel-side-hidden|predator-dominance|spiral-settles|vehicle-overshoot|periodic-reset|lamp-foresees)$"

func TestOtherCoordinatesAndIdleStatesKeepTheVerdictOfTheCases(t *testing.T) {
	picked := regexp.MustCompile(cmp.Or(*pickedCases, map[bool]string{false: quickCases, true: "."}[property.Soaking()]))
	specs := readSpecs(t, "testdata/cases")
	decided, kept := 0, 0
	for _, name := range slices.Sorted(maps.Keys(specs)) {
		if !picked.MatchString(name) {
			continue
		}
		plain := decide(t, specs[name], *caseLimit)
		if plain.Verdict != v1alpha1.Verified && plain.Verdict != v1alpha1.Violated {
			t.Logf("%s is %s as it stands", name, plain.Verdict)
			continue
		}
		decided++
		spec := inOtherCoordinates(specs[name], rand.New(rand.NewPCG(*mixingSeed, uint64(crc32.ChecksumIEEE([]byte(name))))))
		text, _ := yaml.Marshal(spec) // it was read from YAML
		switch other := decide(t, spec, *caseLimit); other.Verdict {
		case plain.Verdict:
			kept++
		case v1alpha1.Inconclusive:
			t.Logf("%s is left open as\n%s", name, text)
		default:
			t.Errorf("%s is %s, and %s (%s) as\n%s", name, plain.Verdict, other.Verdict, other.Message, text)
		}
	}
	if t.Logf("%d of %d stay decided", kept, decided); decided == 0 || 100*kept < 95*decided {
		t.Error("the coordinates matter too often")
	}
}
