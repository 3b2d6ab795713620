package fixedrun

import (
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// penalty is the price of missing a row that is not in focus. It exceeds the usual multipliers.
	penalty = 1000
	// deepest is the most that slack in the rows in focus is worth.
	deepest = 100
	// negligible is a slope that rounding may have made.
	negligible = 1e-12
)

// row says that a constant plus a linear form of the changes of a side's choices is at least 0.
type row struct {
	constant float64
	slopes   []float64
	inFocus  bool
}

// optimum is the end of a linear program.
type optimum struct {
	change, duals []float64
	// merit is the least slack of a row in focus, less the penalty for miss, which is the worst of the other rows.
	merit, miss float64
}

// solve maximises the merit, with no change above trust.
func (s *search) solve(rows []row, choices int, trust float64) (optimum, bool) {
	slack, miss := poly.Var(choices), poly.Var(choices+1)
	var constraints []numeric.Constraint
	add := func(constant float64, vars []poly.Var, slopes []float64) {
		constraints = append(constraints, numeric.Constraint{Poly: numeric.Linear(vars, slopes).Affine(1, constant)})
	}
	for _, r := range rows {
		vars, slopes := []poly.Var{miss}, []float64{1}
		if r.inFocus {
			vars, slopes = []poly.Var{slack}, []float64{-1}
		}
		size := math.Abs(r.constant)
		for j, slope := range r.slopes {
			size += math.Abs(slope)
			if math.Abs(slope) > negligible {
				vars, slopes = append(vars, poly.Var(j)), append(slopes, slope)
			}
		}
		if !(size < 1/negligible) { // also for NaN
			return optimum{}, false
		}
		add(r.constant, vars, slopes)
	}
	for j := range poly.Var(choices) {
		add(trust, []poly.Var{j}, []float64{1})
		add(trust, []poly.Var{j}, []float64{-1})
	}
	add(deepest, []poly.Var{slack}, []float64{-1})
	add(0, []poly.Var{miss}, []float64{1})
	s.work -= len(constraints) * choices
	best, found := numeric.Maximise(numeric.Linear([]poly.Var{slack, miss}, []float64{1, -penalty}), constraints, make(numeric.Point, choices+2))
	if !found {
		return optimum{}, false
	}
	return optimum{change: best.At[:choices], duals: best.Duals[:len(rows)], merit: best.Value, miss: best.At[miss]}, true
}
