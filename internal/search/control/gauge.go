package control

import (
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// gauge measures how deep a point lies in a set. Outside it is below 0.
type gauge struct {
	kind  model.SetKind
	parts []gauge
	form  numeric.Poly
	signs model.Signs
	// A depth is in units of the form. widest is the largest size that the form has had.
	unit, widest float64
}

func newGauge(scaling *numeric.Scaling, set model.Set) gauge {
	g := gauge{kind: set.Kind(), unit: 1}
	if g.kind == model.Basic {
		g.form = scaling.Normalised(set.Constraint().Poly())
		g.signs = set.Constraint().Signs()
	}
	for _, part := range set.Parts() {
		g.parts = append(g.parts, newGauge(scaling, part))
	}
	return g
}

func (g *gauge) at(x numeric.Point) float64 {
	if g.kind == model.Basic {
		value := g.form.At(x)
		g.widest = max(g.widest, math.Abs(value))
		return depth(value/g.unit, g.signs)
	}
	sign := 1.0
	if g.kind == model.Union {
		sign = -1
	}
	least := certain
	for k := range g.parts {
		least = min(least, sign*g.parts[k].at(x))
	}
	return sign * least
}

// calibrate measures each form by how far runs have moved it, where that is far more than the scaling guessed. A small
// goal for a speed would otherwise keep a greedy run from ever moving.
func (g *gauge) calibrate() {
	const usualSize = 4
	g.unit = max(1, g.widest/usualSize)
	for k := range g.parts {
		g.parts[k].calibrate()
	}
}

// depth takes a value within rounding of 0 to be exactly 0. An equality that holds has no margin to gain.
func depth(value float64, signs model.Signs) float64 {
	size := min(math.Abs(value), certain)
	sign := model.Zero
	switch {
	case value > numeric.Tolerance:
		sign = model.Positive
	case value < -numeric.Tolerance:
		sign = model.Negative
	case signs == model.Zero || signs == model.Positive|model.Negative:
		size = certain
	default:
		size = numeric.Tolerance
	}
	if signs&sign == 0 {
		return -size
	}
	return size
}
