package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// argumentNoise is the rounding error within which an argument is taken to be whole, or at the edge of a domain.
const argumentNoise = 1e-11

// Apply returns a function's value and slope. Outside its domain both are 0, which is as good as any value.
func Apply(f interval.Function, a float64) (value, slope float64, defined bool) {
	switch f {
	case interval.Sin:
		sin, cos := math.Sincos(a)
		return sin, cos, true
	case interval.Cos:
		sin, cos := math.Sincos(a)
		return cos, -sin, true
	case interval.Atan:
		return math.Atan(a), 1 / (1 + a*a), true
	case interval.Exp:
		value = math.Exp(a)
		return value, value, true
	case interval.Tanh:
		value = math.Tanh(a)
		return value, 1 - value*value, true
	case interval.Floor:
		return math.Floor(a + argumentNoise), 0, true
	case interval.Tan:
		if value = math.Tan(a); math.Abs(value) < 1/argumentNoise {
			return value, 1 + value*value, true
		}
	case interval.Log:
		if a > 0 {
			return math.Log(a), 1 / a, true
		}
	case interval.Sqrt:
		if a > -argumentNoise {
			return math.Sqrt(max(a, 0)), 1 / (2 * math.Sqrt(max(a, argumentNoise))), true
		}
	}
	return 0, 0, false
}

// call is a term in floating point. It remembers its last point, since the graph reads a node many times.
type call struct {
	scaling  *Scaling
	v        poly.Var
	kind     model.TermKind
	function interval.Function
	// arguments and shared are in the user's units.
	arguments []Poly
	shared    *Function
	// The call's value is scaled by these.
	centre, radius float64

	// leaves are the places of a point that it reads, and seen their values when it was last evaluated.
	leaves []poly.Var
	seen   []float64
	value  float64
	// defined is false if the arguments are outside the domain. rates are the slopes by argument, and gradient by leaf.
	defined         bool
	rates           [2]float64
	gradient        []float64
	gradientIsStale bool
}

func (c *call) at(x Point) float64 {
	isSame := c.seen != nil
	if !isSame {
		c.seen = make([]float64, len(c.leaves))
	}
	for k, v := range c.leaves {
		isSame = isSame && c.seen[k] == x[v]
		c.seen[k] = x[v]
	}
	if !isSame {
		c.value = (c.evaluate(x) - c.centre) / c.radius
		c.gradientIsStale = true
	}
	if !c.defined && c.scaling.undefined != nil {
		c.scaling.undefined(c.v)
	}
	return c.value
}

func (c *call) evaluate(x Point) (value float64) {
	c.defined = true
	switch c.kind {
	case model.Shared:
		return c.shared.At(x)
	case model.Call:
		value, c.rates[0], c.defined = Apply(c.function, c.arguments[0].At(x))
		return value
	case model.Quotient:
		divisor := c.arguments[1].At(x)
		c.defined = math.Abs(divisor) > argumentNoise*c.arguments[1].Size()
		c.rates = [2]float64{}
		if c.defined {
			value = c.arguments[0].At(x) / divisor
			c.rates = [2]float64{1 / divisor, -value / divisor}
		}
		return value
	default:
		return math.Pi
	}
}

// slopes visits the gradient times a factor, by the chain rule.
func (c *call) slopes(x Point, factor float64, visit func(v poly.Var, slope float64)) {
	c.at(x)
	if c.gradientIsStale {
		c.gradientIsStale = false
		c.gradient = slices.Repeat([]float64{0}, len(c.leaves))
		add := func(p Poly, rate float64) {
			p.Slopes(x, func(v poly.Var, slope float64) {
				k, _ := slices.BinarySearch(c.leaves, v)
				c.gradient[k] += rate * slope / c.radius
			})
		}
		for k, argument := range c.arguments {
			add(argument, c.rates[k])
		}
		if c.shared != nil {
			add(c.shared.Piece(x), 1)
		}
	}
	for k, v := range c.leaves {
		visit(v, factor*c.gradient[k])
	}
}
