// Package bounded measures the promise of Reachability on random bounded plants, against a simulation of its own.
package bounded

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

var names = []string{"x", "y", "z"}

// part is one summand of a law: a weight times a function of the states and the disturbance.
type part struct {
	weight float64
	text   string
	value  func(x []float64, w float64) float64
}

type plant struct {
	kind string
	laws [][]part
	// The starts lie within radius of centre, and the disturbance within 1 of 0.
	centre    []float64
	radius    float64
	disturbed bool
}

func short(x float64) float64 { return math.Round(1000*x) / 1000 }

func between(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

func monomial(weight float64, factors ...int) part {
	var texts []string
	for _, k := range factors {
		texts = append(texts, names[k])
	}
	return part{short(weight), strings.Join(texts, "*"), func(x []float64, _ float64) float64 {
		product := 1.0
		for _, k := range factors {
			product *= x[k]
		}
		return product
	}}
}

// curves are the functions that are no polynomials. Each is bounded.
var curves = []struct {
	format string
	value  func(float64) float64
}{
	{"sin(%s)", math.Sin}, {"cos(%s)", math.Cos}, {"tanh(%s)", math.Tanh}, {"atan(%s)", math.Atan},
	{"(1/(1 + (%s)^2))", func(a float64) float64 { return 1 / (1 + a*a) }},
	{"min(max(%s, -1), 1)", func(a float64) float64 { return min(max(a, -1), 1) }},
}

func curve(random *rand.Rand, weight float64, states int) part {
	f, k, rate := curves[random.IntN(len(curves))], random.IntN(states), short(between(random, 0.7, 2))
	return part{short(weight), fmt.Sprintf(f.format, fmt.Sprintf("%g*%s", rate, names[k])), func(x []float64, _ float64) float64 { return f.value(rate * x[k]) }}
}

// randomPlant turns the first two states about one another, and feeds a third from them. The turn decays, or grows
// into a cycle. Products of states or other functions then bend it.
func randomPlant(random *rand.Rand) plant {
	states := 2 + random.IntN(2)
	oscillates, isPolynomial := random.IntN(3) > 0, random.IntN(2) == 0
	p := plant{laws: make([][]part, states), radius: short(between(random, 0.02, 0.2)), disturbed: random.IntN(2) == 0}
	gain, angle, skew := between(random, 0.75, 0.97), between(random, 0.1, 1.2), between(random, 0.5, 2)
	if oscillates && isPolynomial {
		gain = between(random, 1.03, 1.15)
	}
	sin, cos := math.Sincos(angle)
	p.laws[0] = []part{monomial(gain*cos, 0), monomial(gain*sin*skew, 1)}
	p.laws[1] = []part{monomial(-gain*sin/skew, 0), monomial(gain*cos, 1)}
	if states == 3 {
		p.laws[2] = []part{monomial(between(random, 0.3, 0.9), 2), monomial(between(random, -0.4, 0.4), random.IntN(2))}
		p.laws[0] = append(p.laws[0], monomial(between(random, -0.2, 0.2), 2))
	}
	for k := range p.laws {
		p.centre = append(p.centre, short(between(random, -0.5, 0.5)))
		if isPolynomial {
			p.laws[k] = append(p.laws[k], monomial(between(random, -0.2, 0.2), random.IntN(states), random.IntN(states)), monomial(between(random, -0.2, -0.05), k, k, k))
		} else {
			p.laws[k] = append(p.laws[k], curve(random, math.Copysign(between(random, 0.3, 0.8), random.NormFloat64()), states))
		}
	}
	if p.disturbed {
		k := random.IntN(states)
		p.laws[k] = append(p.laws[k], part{short(between(random, 0.005, 0.05)), "w", func(_ []float64, w float64) float64 { return w }})
	}
	p.kind = fmt.Sprintf("%d states, %s, %s", states,
		map[bool]string{true: "polynomial", false: "functions"}[isPolynomial], map[bool]string{true: "disturbed", false: "undisturbed"}[p.disturbed])
	return p
}

// The dense simulation. A run that passes runaway shows that the plant is not bounded.
const runs, steps, runaway = 400, 600, 20

// peak returns the largest size of the first state over many runs, from corners and from inside the initial set. Their
// disturbances push with a state, or switch at random.
func (p plant) peak(random *rand.Rand) (peak float64) {
	x, next := make([]float64, len(p.laws)), make([]float64, len(p.laws))
	for run := range runs {
		lead := make([]float64, len(x))
		for k := range x {
			offset := between(random, -1, 1)
			if run%2 == 0 {
				offset = math.Copysign(1, offset)
			}
			x[k], lead[k] = p.centre[k]+p.radius*offset, random.NormFloat64()
		}
		w, switches := 1.0, random.Float64()/2
		for range steps {
			if slices.ContainsFunc(x, func(value float64) bool { return !(math.Abs(value) < runaway) }) {
				return math.Inf(1)
			}
			peak = max(peak, math.Abs(x[0]))
			push := 0.0
			for k, law := range p.laws {
				next[k] = 0
				for _, summand := range law {
					next[k] += summand.weight * summand.value(x, w)
				}
				push += lead[k] * next[k]
			}
			x, next = next, x
			if run%4 < 2 {
				w = math.Copysign(1, push)
			} else if random.Float64() < switches {
				w = -w
			}
		}
	}
	return peak
}

// drawPlant returns the plant of a seed, which is bounded, and goes well beyond its starts.
func drawPlant(seed int) (p plant, peak float64) {
	const beyond = 1.5
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	for {
		p = randomPlant(random)
		if peak = p.peak(random); peak < runaway && peak > beyond*(math.Abs(p.centre[0])+p.radius) {
			return p, peak
		}
	}
}

func (p plant) spec(bound float64) *v1alpha1.HyperVerificationSpec {
	spec := &v1alpha1.HyperVerificationSpec{Formula: fmt.Sprintf("forall p. G abs(x[p]) <= %.4g", bound)}
	var starts []string
	for k, law := range p.laws {
		var summands []string
		for _, summand := range law {
			summands = append(summands, fmt.Sprintf("%g*%s", summand.weight, summand.text))
		}
		spec.System.Dynamics = append(spec.System.Dynamics, names[k]+"' = "+strings.Join(summands, " + "))
		starts = append(starts, fmt.Sprintf("abs(%s - %g) <= %g", names[k], p.centre[k], p.radius))
	}
	spec.System.Initial = strings.Join(starts, " && ")
	if p.disturbed {
		spec.System.Inputs = "abs(w) <= 1"
	}
	return spec
}
