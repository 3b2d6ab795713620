package numeric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// singular is the share of the largest singular value below which one counts as 0.
const singular = 1e-12

// HighestOnFaces returns the greatest value of a quadratic among the points of a region at which it is stationary on one
// face, or minus infinity. Linear programs only creep towards such a point along a narrow valley, and Newton's
// method reaches it in one step.
func HighestOnFaces(r *Region, p poly.Poly) float64 {
	highest := math.Inf(-1)
	objective := r.Poly(p)
	vars := varsOf(objective, nil)
	if objective.Degree() != 2 || len(vars) > ManyVariables {
		return highest
	}
	inner, found := r.Find()
	if !found {
		return highest
	}
	for _, face := range r.Rows {
		if face.Degree() != 1 || !face.readsOnly(vars) {
			continue
		}
		if at, solved := stationary(objective, face.Poly, vars, inner); solved && miss(r.Rows, at) < Tolerance {
			highest = max(highest, objective.At(at))
		}
	}
	return highest
}

// stationary takes the shortest step to where a face is 0 and the gradient of a quadratic is normal to it.
func stationary(quadratic, face Poly, vars []poly.Var, from Point) (Point, bool) {
	n := len(vars)
	at := slices.Clone(from)
	gradient := func(p Poly) []float64 {
		slopes := make([]float64, n)
		p.Slopes(at, func(v poly.Var, slope float64) { slopes[slices.Index(vars, v)] += slope })
		return slopes
	}
	slopes, normal := gradient(quadratic), gradient(face)
	system, residual := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for j, v := range vars {
		at[v]++
		for i, moved := range gradient(quadratic) {
			system.Set(i, j, moved-slopes[i])
		}
		at[v] = from[v]
		system.Set(j, n, normal[j])
		system.Set(n, j, normal[j])
		residual.SetVec(j, slopes[j])
	}
	residual.SetVec(n, face.At(at))
	var svd mat.SVD
	if !(mat.Norm(system, 1) < Huge) || !svd.Factorize(system, mat.SVDThin) || svd.Rank(singular) == 0 { // also for NaN
		return nil, false
	}
	var step mat.VecDense
	svd.SolveVecTo(&step, residual, svd.Rank(singular))
	for j, v := range vars {
		at[v] -= step.AtVec(j)
	}
	return at, step.Norm(2) < Far
}
