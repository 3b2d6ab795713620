package oracle

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

// point has the states x and y.
type point [2]float64

// formula is an expression in x and y. Its value within a period reads the point at the period's start too.
// That is NaN near a jump, a pole or the edge of a domain, where floating point could be wrong.
type formula struct {
	text  string
	value func(now, held point) float64
}

// clearOf is a value, unless a distance from trouble is small.
func clearOf(distance, value float64) float64 {
	if distance > 1e-3 {
		return value
	}
	return math.NaN()
}

func floor(a float64) float64 { return clearOf(math.Abs(a-math.Round(a)), math.Floor(a)) }

func choice(gap, inside, outside float64) float64 {
	return clearOf(math.Abs(gap), map[bool]float64{true: inside, false: outside}[gap > 0])
}

var operations = []struct {
	text  string
	value func(a, b float64) float64
}{
	{"A + B", func(a, b float64) float64 { return a + b }},
	{"A - B", func(a, b float64) float64 { return a - b }},
	{"A*B", func(a, b float64) float64 { return a * b }},
	{"A/B", func(a, b float64) float64 { return clearOf(math.Abs(b), a/b) }},
	{"A^-2", func(a, _ float64) float64 { return clearOf(math.Abs(a), 1/(a*a)) }},
	{"sin(A)", func(a, _ float64) float64 { return math.Sin(a) }},
	{"cos(A + pi/2) + cos(B)", func(a, b float64) float64 { return math.Cos(b) - math.Sin(a) }},
	{"tan(A)", func(a, _ float64) float64 { return clearOf(math.Abs(math.Cos(a)), math.Tan(a)) }},
	{"atan(A)/pi", func(a, _ float64) float64 { return math.Atan(a) / math.Pi }},
	{"exp(tanh(A))", func(a, _ float64) float64 { return math.Exp(math.Tanh(a)) }},
	{"log(abs(A))", func(a, _ float64) float64 { return clearOf(math.Abs(a), math.Log(math.Abs(a))) }},
	{"sqrt(A + 2)", func(a, _ float64) float64 { return clearOf(a+2, math.Sqrt(a+2)) }},
	{"floor(A)", func(a, _ float64) float64 { return floor(a) }},
	{"mod(A, 0.7)", func(a, _ float64) float64 { return a - 0.7*floor(a/0.7) }},
	{"mod(A, pi)", func(a, _ float64) float64 { return a - math.Pi*floor(a/math.Pi) }},
	{"max(A, B)", math.Max},
	{"sat(A) - sat(B)", func(a, b float64) float64 { return max(-1, min(a, 1)) - max(-1, min(b, 1)) }},
	{"3*norm([A, B])/2", func(a, b float64) float64 { return 1.5 * math.Hypot(a, b) }},
	{"-2*norm([A, 1])^3", func(a, _ float64) float64 { return -2 * math.Pow(math.Hypot(a, 1), 3) }},
	{"sat(norm([A, B])/4)", func(a, b float64) float64 { return min(math.Hypot(a, b)/4, 1) }},
	{"if A > 0.3 then B else 1", func(a, b float64) float64 { return choice(a-0.3, b, 1) }},
	{"if norm([A, 0.5]) <= B then 1 else A", func(a, b float64) float64 { return choice(b-math.Hypot(a, 0.5), 1, a) }},
}

// randomFormula may use hold if it is the slope of a sampled system.
func randomFormula(d property.Dice, depth int, mayHold bool) formula {
	if depth == 0 {
		k := d.IntN(2)
		return formula{[]string{"x", "y"}[k], func(now, _ point) float64 { return now[k] }}
	}
	a, b := randomFormula(d, depth-1, mayHold), randomFormula(d, d.IntN(depth), mayHold)
	if mayHold && d.IntN(6) == 0 {
		return formula{"hold(" + a.text + ")", func(_, held point) float64 { return a.value(held, held) }}
	}
	op := property.Pick(d, operations...)
	text := strings.NewReplacer("A", "("+a.text+")", "B", "("+b.text+")").Replace(op.text)
	return formula{text, func(now, held point) float64 {
		const largest = 100
		left, right := a.value(now, held), b.value(now, held)
		value := op.value(left, right)
		return clearOf(largest-math.Abs(value)-math.Abs(left)-math.Abs(right), value)
	}}
}

// plant has one run, and an output that is read after some steps.
type plant struct {
	start    point
	method   string
	laws     [2]formula
	observed formula
}

const (
	observedAt   = 2
	samplePeriod = 0.25
)

func randomPlant(d property.Dice) plant {
	p := plant{method: property.Pick(d, "", "", "Euler", "RK4"), observed: randomFormula(d, 1+d.IntN(2), false)}
	for k := range p.laws {
		p.start[k] = float64(2*d.IntN(32)-31) / 16
		p.laws[k] = randomFormula(d, 1+d.IntN(2), p.method != "")
	}
	return p
}

func (p plant) next(from point) point {
	law := func(at point) point { return point{p.laws[0].value(at, from), p.laws[1].value(at, from)} }
	along := func(at, slope point, share float64) point {
		return point{at[0] + share*samplePeriod*slope[0], at[1] + share*samplePeriod*slope[1]}
	}
	k1 := law(from)
	switch p.method {
	case "":
		return k1
	case "Euler":
		return along(from, k1, 1)
	}
	k2 := law(along(from, k1, 0.5))
	k3 := law(along(from, k2, 0.5))
	k4 := law(along(from, k3, 1))
	return along(along(along(along(from, k1, 1.0/6), k2, 1.0/3), k3, 1.0/3), k4, 1.0/6)
}

func (p plant) output(from point) float64 {
	for range observedAt {
		from = p.next(from)
	}
	return p.observed.value(from, from) + 0*from[0] + 0*from[1] // a NaN in either state spoils it
}

func (p plant) spec(bound float64) *v1alpha1.HyperVerificationSpec {
	spec := &v1alpha1.HyperVerificationSpec{}
	spec.Formula = fmt.Sprintf("forall p. G[%d,%d] out[p] <= %.9f", observedAt, observedAt, bound)
	spec.System = v1alpha1.System{
		Definitions: []string{"sat(z) = max(-1, min(z, 1))", "out = " + p.observed.text},
		Dynamics:    []string{"x' = " + p.laws[0].text, "y' = " + p.laws[1].text},
		Initial:     fmt.Sprintf("x == %v && y == %v", p.start[0], p.start[1]),
	}
	if p.method != "" {
		spec.System.Sampling = fmt.Sprintf("%s(%v)", p.method, samplePeriod)
		spec.System.Dynamics = []string{"dx/dt = " + p.laws[0].text, "dy/dt = " + p.laws[1].text}
	}
	return spec
}

// claimAbout draws a plant whose output floating point can be trusted with, and a bound just over or under that.
func claimAbout(d property.Dice) (p plant, spec *v1alpha1.HyperVerificationSpec, holds bool) {
	const nudge, margin = 1e-12, 1e-5
	for range 20 {
		p = randomPlant(d)
		output, nearby := p.output(p.start), p.output(point{p.start[0] + nudge, p.start[1] - 2*nudge})
		if math.Abs(output-nearby) < margin/1000 {
			offset := property.Pick(d, margin, -margin)
			return p, p.spec(output + offset), offset > 0
		}
	}
	d.Skip("no plant kept clear of trouble")
	return p, nil, false
}

// The replay encloses in rationals and the cover in floats. Each must accept just the proof that is right.
func TestEnclosuresOfFunctionsAgreeWithFloatingPoint(t *testing.T) {
	property.Check(t, 200, 20_000, func(d property.Dice) {
		p, spec, holds := claimAbout(d)
		compiled, err := plan.New(t.Context(), spec)
		if err != nil {
			d.Fatalf("%+v: %v", spec, err)
		}
		problem := compiled.Problem()
		run := proof.Counterexample{Starts: make(proof.Values, 1), Steps: []proof.Step{{Inputs: make(proof.Values, 1), Repeat: observedAt + 1}}, Bits: 64}
		var start cover.Chart
		for k, v := range problem.StateVars(0) {
			value := new(big.Rat).SetFloat64(p.start[k])
			run.Starts[0] = append(run.Starts[0], poly.Constant(value))
			start.Axes = append(start.Axes, cover.Axis{Var: v, Form: poly.Variable(v), Low: poly.NewNumber(value), High: poly.NewNumber(value)})
		}
		if err := proof.Check(t.Context(), problem, &proof.Proof{Format: proof.Format, Counterexample: &run}); (err != nil) != holds {
			d.Fatalf("%+v is %v, but its replay gives %v", spec, holds, err)
		}
		violations, err := automaton.Translate(t.Context(), automaton.Not(problem.Body))
		if err != nil {
			d.Fatal(err)
		}
		argument := proof.Argument{Automaton: violations.WithFreshStart()}
		tube := cover.Cover{
			States: problem.StateVars(0), Starts: []cover.Start{{Chart: start, Tree: cover.Tree{cover.LeafOf(0)}}},
			Charts: make([]cover.Chart, 1), Plans: []cover.Plan{{Steps: observedAt + 1}},
		}
		for range argument.Automaton.Edges {
			tube.Edges = append(tube.Edges, []int{0})
		}
		if err := tube.Check(t.Context(), argument.Product(problem).Setting()); (err == nil) != holds {
			d.Fatalf("%+v is %v, but its tube gives %v", spec, holds, err)
		}
	})
}

func TestVerdictsOnFunctionsAgreeWithFloatingPoint(t *testing.T) {
	decided, all := 0, 0
	property.Check(t, 10, 1000, func(d property.Dice) {
		_, spec, holds := claimAbout(d)
		switch got := verify(spec); {
		case got.Verdict == verdicts[holds]:
			decided++
		case got.Verdict != v1alpha1.Inconclusive || got.Reason == plan.ReasonProofRejected:
			d.Fatalf("%+v is %v, but got %s: %s", spec, holds, got.Verdict, got.Message)
		}
		all++
	})
	if t.Logf("%d of %d decided", decided, all); 5*decided < 4*all {
		t.Error("less than 80% were decided")
	}
}
