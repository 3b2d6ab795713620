package local

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
)

const (
	finiteStates = 4
	// horizon is past the point where a pair of runs has shown all that a small formula can see.
	horizon = 48
)

// finiteFormula is a formula as text, with its truth at each step of a pair of runs.
type finiteFormula struct {
	text  string
	holds func(p, q []int, step int) bool
}

// Runs of four states are periodic from step 3, with a period that divides 12.
func later(step int) int {
	if step+1 == horizon {
		return horizon - 12
	}
	return step + 1
}

func until(a, b finiteFormula) func(p, q []int, step int) bool {
	return func(p, q []int, step int) bool {
		for range 16 {
			if b.holds(p, q, step) || !a.holds(p, q, step) {
				return b.holds(p, q, step)
			}
			step = later(step)
		}
		return false
	}
}

func not(a finiteFormula) finiteFormula {
	return finiteFormula{"!(" + a.text + ")", func(p, q []int, step int) bool { return !a.holds(p, q, step) }}
}

func randomFinite(rng *rand.Rand, depth int) finiteFormula {
	if c := rng.IntN(finiteStates); depth == 0 {
		return []finiteFormula{
			{fmt.Sprintf("x[p] <= %d", c), func(p, _ []int, step int) bool { return p[step] <= c }},
			{fmt.Sprintf("x[q] != %d", c), func(_, q []int, step int) bool { return q[step] != c }},
			{"x[p] < x[q]", func(p, q []int, step int) bool { return p[step] < q[step] }},
		}[rng.IntN(3)]
	}
	a, b := randomFinite(rng, depth-1), randomFinite(rng, rng.IntN(depth))
	fails := until(finiteFormula{holds: func(_, _ []int, _ int) bool { return true }}, not(a))
	return []finiteFormula{
		not(a),
		{"X (" + a.text + ")", func(p, q []int, step int) bool { return a.holds(p, q, later(step)) }},
		{"G (" + a.text + ")", func(p, q []int, step int) bool { return !fails(p, q, step) }},
		{"(" + a.text + ") U (" + b.text + ")", until(a, b)},
		{"(" + b.text + ") -> (" + a.text + ")", func(p, q []int, step int) bool { return !b.holds(p, q, step) || a.holds(p, q, step) }},
	}[rng.IntN(5)]
}

// randomSystem has two starts, and a domain that runs may leave. It returns its traces.
func randomSystem(rng *rand.Rand) (system v1alpha1.System, traces [][]int) {
	var next [finiteStates]int
	for i := range next {
		next[i] = rng.IntN(finiteStates)
	}
	top, restrict := 2+rng.IntN(2), rng.IntN(2) == 0
	starts := []int{rng.IntN(3), rng.IntN(3)}
	system = v1alpha1.System{
		Dynamics: []string{fmt.Sprintf("x' = if x < 0.5 then %d else if x < 1.5 then %d else if x < 2.5 then %d else %d", next[0], next[1], next[2], next[3])},
		Initial:  fmt.Sprintf("x == %d || x == %d", starts[0], starts[1]),
		Domain:   fmt.Sprintf("0 <= x <= %d", top),
	}
	if restrict {
		system.DomainPolicy = v1alpha1.DomainRestrict
	}
	for _, x := range starts {
		var run []int
		for ; len(run) < horizon && (x <= top || !restrict); x = next[x] {
			run = append(run, x)
		}
		if len(run) == horizon {
			traces = append(traces, run)
		}
	}
	return system, traces
}

func TestVerdictsAgreeWithEnumerationOnFiniteSystems(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	decided := 0
	for range 150 {
		system, traces := randomSystem(rng)
		formula, holds := randomFinite(rng, 3), true
		for _, p := range traces {
			for _, q := range traces {
				holds = holds && formula.holds(p, q, 0)
			}
		}
		spec := &v1alpha1.HyperVerificationSpec{
			Model: v1alpha1.Model{System: system}, Formula: "forall p. forall q. " + formula.text, Search: v1alpha1.SearchOptions{MaxDegree: 1},
		}
		conclusion, _ := Verify(t.Context(), spec)
		switch {
		case conclusion.Verdict == v1alpha1.Verified && holds, conclusion.Verdict == v1alpha1.Violated && !holds:
			decided++
		case conclusion.Reason != plan.ReasonNoBarrier:
			t.Errorf("%+v\n%s is %v, but got %s: %s", system, spec.Formula, holds, conclusion.Verdict, conclusion.Message)
		}
	}
	if t.Logf("%d of 150 formulas were decided", decided); decided < 120 {
		t.Error("too few were decided for the test to mean much")
	}
}
