package sos

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// ridge keeps a scale at 1 where the coefficients leave it open, as those of a form do for all scales together.
const ridge = 1e-3

// balance fits the variables with two bounds to those, and lets the coefficients choose the others.
func (r *region) balance(ctx context.Context, scaling *numeric.Scaling, base int64) error {
	var open []poly.Var
	spans := r.spans()
	for _, v := range r.vars {
		low, high := spans[v].low, spans[v].high
		if low.value == nil || high.value == nil {
			open = append(open, v)
			continue
		}
		centre, radius := scaling.Fit(v, low.value, high.value)
		if err := r.apply(ctx, moving(v, centre, radius)...); err != nil {
			return err
		}
	}
	if len(open) == 0 {
		return ErrInfeasible // these are the usual variables
	}
	g := r.members[r.highest()].g
	r.keepIfSparser(ctx, turns(algebra.Part(g, g.Degree(), g.Degree()), open)...)
	for _, v := range open {
		if parts := r.members[r.highest()].g.Collect(v); len(parts) > 1 {
			r.keepIfSparser(ctx, turns(parts[len(parts)-1], open)...)
		}
		r.keepIfSparser(ctx, r.shift(v))
	}
	r.vars = varsOf(r.polys()...)
	for k, logarithm := range r.logScales(open) {
		exponent := int64(math.Round(logarithm / math.Log2(float64(base))))
		radius := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(base), big.NewInt(max(exponent, -exponent)), nil))
		if exponent < 0 {
			radius.Inv(radius)
		}
		if err := r.apply(ctx, moving(open[k], new(big.Rat), radius)...); err != nil {
			return err
		}
	}
	return nil
}

// keepIfSparser makes some changes if together they leave fewer terms.
func (r *region) keepIfSparser(ctx context.Context, changes ...proof.Change) {
	changed := r.clone()
	for _, change := range changes {
		if changed.apply(ctx, change) != nil {
			return
		}
	}
	if changed.nonlinearTerms() < r.nonlinearTerms() {
		*r = *changed
	}
}

// turns makes variables of the linear factors of some highest terms. Along their zeros a polynomial grows slowly, which
// leaves a Gram matrix no margin, unless they are axes: the Newton polytope then shows it.
func turns(highest poly.Poly, open []poly.Var) (changes []proof.Change) {
	left := slices.Clone(open)
	for _, factor := range algebra.LinearFactors(highest) {
		for _, change := range changes {
			factor = factor.Substitute(change.Var, change.Value)
		}
		k := slices.IndexFunc(left, func(v poly.Var) bool { return factor.DegreeIn(v) > 0 })
		if k < 0 {
			continue
		}
		root, _ := factor.Solve(left[k])
		changes = append(changes, proof.Change{Var: left[k], Value: poly.Variable(left[k]).Add(root)})
		left = slices.Delete(left, k, k+1)
	}
	return changes
}

// shift moves v so that the term below its highest one vanishes, as in completing a square.
func (r *region) shift(v poly.Var) proof.Change {
	change := proof.Change{Var: v, Value: poly.Variable(v)}
	parts := r.members[r.highest()].g.Collect(v)
	if degree := len(parts) - 1; degree > 1 {
		for m, c := range parts[degree].Terms() {
			offset := c.Quo(parts[degree-1].Coefficient(m), c.Mul(c, big.NewRat(int64(degree), 1)))
			change.Value = change.Value.Sub(poly.Constant(offset))
			break
		}
	}
	return change
}

// logScales returns binary logarithms of scales for some variables, under which the coefficients of each member are as
// alike as can be. It fits their logarithms by least squares, with one more unknown for the size of each member.
func (r *region) logScales(vars []poly.Var) []float64 {
	unknowns := len(vars) + len(r.members)
	var rows, sizes []float64
	for i, member := range r.members {
		for m, c := range member.g.Terms() {
			row := make([]float64, unknowns)
			for k, v := range vars {
				row[k] = float64(m.Exponent(v))
			}
			row[len(vars)+i] = 1
			rows = append(rows, row...)
			sizes = append(sizes, -float64(numeric.Magnitude(c)))
		}
	}
	for k := range vars {
		row := make([]float64, unknowns)
		row[k] = ridge
		rows = append(rows, row...)
		sizes = append(sizes, 0)
	}
	var fit mat.VecDense
	if fit.SolveVec(mat.NewDense(len(sizes), unknowns, rows), mat.NewVecDense(len(sizes), sizes)) != nil {
		return nil
	}
	return fit.RawVector().Data[:len(vars)]
}
