package control

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// locator turns the coordinates of a start's chart into the first states and inputs, in scaled variables.
type locator struct {
	origin numeric.Point
	vars   []poly.Var
	forms  []numeric.Poly
	// starts has those that the witnesses give, in the order of the traces.
	starts []given
}

type given struct {
	state poly.Var
	value *numeric.Function
}

func newLocator(scaling *numeric.Scaling, setting *cover.Setting, chart cover.Chart) *locator {
	l := &locator{origin: scaling.Origin()}
	for _, axis := range chart.Axes {
		l.vars = append(l.vars, axis.Var)
		l.forms = append(l.forms, scaling.Poly(axis.Form))
	}
	for _, v := range setting.Problem.AllStates(len(setting.Problem.Prefix)) {
		if start, isGiven := setting.Starts[v]; isGiven {
			l.starts = append(l.starts, given{v, scaling.Function(v, start)})
		}
	}
	return l
}

// at finds the point by Newton's method. The forms are linear, but for the terms that they may read.
func (l *locator) at(coordinates []float64) numeric.Point {
	const rounds = 2
	point := slices.Clone(l.origin)
	n := len(l.vars)
	for round := 0; round < rounds && n > 0; round++ {
		slopes, misses := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		for i, form := range l.forms {
			misses.SetVec(i, coordinates[i]-form.At(point))
			form.Slopes(point, func(v poly.Var, slope float64) {
				if j := slices.Index(l.vars, v); j >= 0 {
					slopes.Set(i, j, slopes.At(i, j)+slope)
				}
			})
		}
		var move mat.VecDense
		if move.SolveVec(slopes, misses) != nil {
			break
		}
		for j, v := range l.vars {
			point[v] += move.AtVec(j)
		}
	}
	for _, start := range l.starts {
		point[start.state] = start.value.At(point)
	}
	return point
}
