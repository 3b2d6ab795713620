package numeric

import (
	"slices"

	"gonum.org/v1/gonum/optimize"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// hugeDimension is the number of variables above which a linear program costs more than a whole descent.
	hugeDimension = 64
	// descentSteps bounds the gradients of one descent.
	descentSteps = 150
)

// aims are the depths at which a descent aims, in turn. A region that is thinner than one leaves it near the middle for the next.
var aims = []float64{1e-2, 1e-4, 1e-6}

// descend looks for a point that is clearly inside many inequalities, by L-BFGS on the squares of what they lack.
// A step costs only as much as they have terms.
func descend(constraints []Constraint, vars []poly.Var, start Point) (Point, bool) {
	at := slices.Clone(start)
	slopes := make(Point, len(at))
	x := make([]float64, len(vars))
	for j, v := range vars {
		x[j] = at[v]
	}
	moveTo := func(x []float64) {
		for j, v := range vars {
			at[v] = x[j]
		}
	}
	isOutside := func(g Constraint) bool { return !(g.At(at) > clearDepth) }
	for _, aim := range aims {
		problem := optimize.Problem{
			Func: func(x []float64) (sum float64) {
				moveTo(x)
				for _, g := range constraints {
					lack := max(0, 1-g.At(at)/aim)
					sum += lack * lack
				}
				return sum
			},
			Grad: func(gradient, x []float64) {
				moveTo(x)
				clear(slopes)
				for _, g := range constraints {
					if lack := 1 - g.At(at)/aim; lack > 0 {
						g.Slopes(at, func(v poly.Var, slope float64) { slopes[v] -= 2 * lack / aim * slope })
					}
				}
				for j, v := range vars {
					gradient[j] = slopes[v]
				}
			},
		}
		settings := &optimize.Settings{GradEvaluations: descentSteps, Converger: &optimize.FunctionConverge{Relative: 1e-4, Iterations: 10}}
		// A line search that fails still leaves the best point.
		if result, _ := optimize.Minimize(problem, x, settings, &optimize.LBFGS{}); result != nil {
			x = result.X
		}
		moveTo(x)
		if !slices.ContainsFunc(constraints, isOutside) {
			return at, true
		}
	}
	return start, false
}
