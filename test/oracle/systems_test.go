package oracle

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

// spelling is the names that a system gives its state and its input. Some are shared, and some change their roles.
type spelling struct{ state, input string }

var (
	spellings    = []spelling{{"x", "w"}, {"x", "w"}, {"x", "u"}, {"z", "w"}, {"w", "x"}}
	stateOrInput = regexp.MustCompile(`\b[xw]\b`)
	onTrace      = regexp.MustCompile(`[xw]\[.\]`)
)

func (s spelling) of(text string) string {
	return stateOrInput.ReplaceAllStringFunc(text, func(name string) string { return map[string]string{"x": s.state, "w": s.input}[name] })
}

// severalSystems is a claim whose traces range over some of a few systems, and how the manifest writes those.
type severalSystems struct {
	claim
	pool    []claim
	spelt   []spelling
	rangeOf []int
}

func randomSystems(d property.Dice) severalSystems {
	s := severalSystems{claim: randomClaim(d)}
	for len(s.exists) == 1 {
		s.claim = randomClaim(d)
	}
	for range 2 + d.IntN(2) {
		s.pool = append(s.pool, randomSystem(d, 2+d.IntN(3), len(s.next[0])))
		s.spelt = append(s.spelt, property.Pick(d, spellings...))
	}
	for len(slices.Compact(slices.Clone(s.rangeOf))) < 2 {
		s.rangeOf = nil
		for range s.exists {
			s.rangeOf = append(s.rangeOf, d.IntN(len(s.pool)))
		}
	}
	return s.bound()
}

// bound gives each trace its system from the pool.
func (s severalSystems) bound() severalSystems {
	s.systems, s.restrict = nil, false
	for _, k := range s.rangeOf {
		s.systems = append(s.systems, s.pool[k])
		s.restrict = s.restrict || s.pool[k].restrict
	}
	return s
}

func (s severalSystems) spec() *v1alpha1.HyperVerificationSpec {
	spec := &v1alpha1.HyperVerificationSpec{}
	spec.Systems = map[string]v1alpha1.System{}
	for k, own := range s.pool {
		own.body = s.body
		system, spelt := own.spec().System, s.spelt[k]
		system.Dynamics[0], system.Inputs = spelt.of(system.Dynamics[0]), spelt.of(system.Inputs)
		system.Initial, system.Domain = spelt.of(system.Initial), spelt.of(system.Domain)
		spec.Systems[fmt.Sprint("s", k)] = system
	}
	var prefix strings.Builder
	for trace, exists := range s.exists {
		fmt.Fprintf(&prefix, "%s %c in s%d. ", map[bool]string{true: "exists", false: "forall"}[exists], 'p'+trace, s.rangeOf[trace])
	}
	spec.Formula = prefix.String() + onTrace.ReplaceAllStringFunc(s.body.text(), func(name string) string {
		return s.spelt[s.rangeOf[name[len("x[")]-'p']].of(name)
	})
	return spec
}

func TestVerdictsOnSeveralSystemsAgreeWithBruteForce(t *testing.T) {
	agreeWithBruteForce(t, 20, func(d property.Dice) (claim, *v1alpha1.HyperVerificationSpec) {
		s := randomSystems(d)
		return s.claim, s.spec()
	})
}

func TestForgedProofsAboutSeveralSystemsAreRejected(t *testing.T) {
	kinds := map[string]int{}
	property.Check(t, 15, 500, func(d property.Dice) {
		s := randomSystems(d)
		for range 20 {
			other, k := s, property.Pick(d, s.rangeOf...)
			other.pool = slices.Clone(s.pool)
			other.pool[k] = s.pool[k].neighbour(d)
			if other = other.bound(); other.holds() == s.holds() {
				continue
			}
			if valid := verify(s.spec()).Proof; valid != nil {
				newCounterfeiter(d, other.spec(), other.holds()).try(d, valid, 20, kinds)
			}
			return
		}
	})
	report(t, kinds, 6)
}
