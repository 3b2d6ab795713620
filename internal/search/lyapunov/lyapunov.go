// Package lyapunov proposes quadratic functions that fall along the linearised dynamics. They are only candidates.
package lyapunov

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

const (
	// MaxStates and maxJacobians bound the program.
	MaxStates    = 8
	maxJacobians = 32
	// Jacobians that are within alike of each other count as one.
	alike = 1e-4
)

// roundings are the distances within which short coefficients are looked for, in turn. The largest coefficient is 1.
var roundings = []float64{1e-2, 1e-3, 1e-5, 1e-8}

// ErrNone says that no quadratic falls under all the Jacobians.
var ErrNone = errors.New("no norm shrinks under every Jacobian")

// Linearisation gives the slopes of some states' laws by those states. All is scaled.
type Linearisation struct {
	states []poly.Var
	laws   []*numeric.Function
}

// NewLinearisation compiles the laws.
func NewLinearisation(scaling *numeric.Scaling, states []poly.Var) Linearisation {
	l := Linearisation{states: states}
	for _, v := range states {
		l.laws = append(l.laws, scaling.Function(v, scaling.System().Law(v)))
	}
	return l
}

// At returns the Jacobian at a point.
func (l Linearisation) At(x numeric.Point) *mat.Dense {
	jacobian := mat.NewDense(len(l.states), len(l.states), nil)
	for i, law := range l.laws {
		law.Piece(x).Slopes(x, func(v poly.Var, slope float64) {
			if j := slices.Index(l.states, v); j >= 0 {
				jacobian.Set(i, j, jacobian.At(i, j)+slope)
			}
		})
	}
	return jacobian
}

// FixedPoint looks for one by Newton's method. Only the states move.
func (l Linearisation) FixedPoint(from numeric.Point) (numeric.Point, bool) {
	const newtonSteps = 32
	x := slices.Clone(from)
	for range newtonSteps {
		drift, slopes := mat.NewVecDense(len(l.states), nil), l.At(x)
		for i, v := range l.states {
			drift.SetVec(i, l.laws[i].At(x)-x[v])
			slopes.Set(i, i, slopes.At(i, i)-1)
		}
		var step mat.VecDense
		if step.SolveVec(slopes, drift) != nil {
			return nil, false
		}
		for i, v := range l.states {
			x[v] -= step.AtVec(i)
		}
		if step.Norm(2) < numeric.Tolerance {
			return x, true
		}
	}
	return nil, false
}

// OfGap takes the highest terms of a form about trace 0 of the gap between two traces.
func OfGap(system *model.System, form poly.Poly, a, b int) poly.Poly {
	var leading poly.Sum
	for m, c := range form.Terms() {
		if m.Degree() == form.Degree() {
			leading.Add(poly.Term(c, m))
		}
	}
	onA, onB := system.OnTrace(a), system.OnTrace(b)
	return leading.Poly().Compose(func(v poly.Var) poly.Poly { return poly.Variable(onA(v)).Sub(poly.Variable(onB(v))) })
}

// Common returns a positive quadratic form in some coordinates that falls under each Jacobian, with nearly the largest margin.
func Common(ctx context.Context, scaling *numeric.Scaling, jacobians []*mat.Dense, coordinates []poly.Poly) (poly.Poly, error) {
	jacobians = spread(jacobians)
	if len(jacobians) == 0 || !all(jacobians, isStable) {
		return poly.Poly{}, ErrNone
	}
	// The program's variables are parameters, which are not scaled.
	var z []poly.Poly
	norm := poly.Int(-1)
	for k := range coordinates {
		z = append(z, poly.Variable(scaling.Parameter(k)))
		norm = norm.Add(z[k].Mul(z[k]))
	}
	outsideBall := []model.Constraint{model.NewConstraint(norm, model.NonNegative)}
	conditions := []sos.Condition{{Given: outsideBall, Terms: products(z)}}
	for _, jacobian := range jacobians {
		falls := products(z)
		for k, after := range products(image(jacobian, z)) {
			falls[k] = falls[k].Sub(after)
		}
		conditions = append(conditions, sos.Condition{Given: outsideBall, Terms: falls})
	}
	weights, err := sos.Synthesise(ctx, len(conditions[0].Terms), conditions, scaling)
	if err != nil {
		return poly.Poly{}, errors.Join(ErrNone, err)
	}
	floats.Scale(1/floats.Norm(weights, math.Inf(1)), weights)
	return shortened(weights, jacobians, coordinates), nil
}

// shortened returns the form with the shortest weights that keep half of its margin.
func shortened(weights []float64, jacobians []*mat.Dense, coordinates []poly.Poly) (form poly.Poly) {
	for _, distance := range roundings {
		form = poly.Poly{}
		var rounded []float64
		for k, product := range products(coordinates) {
			weight := numeric.Near(weights[k], distance)
			rounded = append(rounded, numeric.Float(weight))
			form = form.Add(product.Scale(weight))
		}
		if margin(rounded, jacobians) >= margin(weights, jacobians)/2 {
			break
		}
	}
	return form
}

// margin is the least eigenvalue of P - A'PA over the Jacobians, where P is the matrix of a form.
func margin(weights []float64, jacobians []*mat.Dense) float64 {
	n, _ := jacobians[0].Dims()
	p := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			p.SetSym(i, j, weights[j]/2)
		}
		p.SetSym(i, i, weights[i])
		weights = weights[i+1:]
	}
	least := math.Inf(1)
	for _, a := range jacobians {
		var fall mat.Dense
		fall.Product(a.T(), p, a)
		fall.Sub(p, &fall)
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(n, fall.RawMatrix().Data), false) {
			return math.Inf(-1)
		}
		least = min(least, slices.Min(eigen.Values(nil)))
	}
	return least
}

// products lists z[i]*z[j] for j <= i, by rows.
func products(z []poly.Poly) (all []poly.Poly) {
	for i := range z {
		for j := range i + 1 {
			all = append(all, z[i].Mul(z[j]))
		}
	}
	return all
}

func image(a *mat.Dense, z []poly.Poly) []poly.Poly {
	rows := make([]poly.Poly, len(z))
	for i := range z {
		for j := range z {
			rows[i] = rows[i].Add(z[j].Scale(numeric.Exact(a.At(i, j))))
		}
	}
	return rows
}

// spread drops the Jacobians that are near an earlier one, and looks less closely until few are left.
func spread(jacobians []*mat.Dense) []*mat.Dense {
	if !all(jacobians, func(a *mat.Dense) bool { return mat.Norm(a, 2) < numeric.Far }) { // also for NaN
		return nil
	}
	for distance := alike; ; distance *= 2 {
		var kept []*mat.Dense
		for _, a := range jacobians {
			if all(kept, func(b *mat.Dense) bool { return !mat.EqualApprox(a, b, distance) }) {
				kept = append(kept, a)
			}
		}
		if len(kept) <= maxJacobians {
			return kept
		}
	}
}

func isStable(a *mat.Dense) bool {
	var eigen mat.Eigen
	return eigen.Factorize(a, mat.EigenNone) && all(eigen.Values(nil), func(value complex128) bool { return cmplx.Abs(value) < 1 })
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}
