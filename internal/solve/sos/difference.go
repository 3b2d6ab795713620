package sos

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// inDifferences returns the region with u - c*v as a variable wherever a polynomial holds its square, if
// that leaves fewer terms. Two traces that follow one law have far fewer terms in their gap and one of them.
func (r *region) inDifferences(ctx context.Context) (*region, error) {
	var changes []proof.Change
	taken := map[poly.Var]bool{}
	for _, p := range slices.SortedStableFunc(slices.Values(r.polys()), func(a, b poly.Poly) int { return a.Degree() - b.Degree() }) {
		for m := range p.Support() {
			vars := poly.FromMonomial(m).Vars()
			if m.Degree() != 2 || len(vars) != 2 || taken[vars[0]] || taken[vars[1]] {
				continue
			}
			if change, found := difference(p, vars[0], vars[1]); found {
				taken[vars[0]], taken[vars[1]] = true, true
				changes = append(changes, change)
			}
		}
	}
	changed := r.clone()
	if err := changed.apply(ctx, changes...); err != nil {
		return nil, err
	}
	if changed.nonlinearTerms() > r.nonlinearTerms() {
		return r, nil
	}
	return changed, nil
}

// difference finds whether the terms of p in u*u, u*v and v*v are a*(u - c*v)^2. The change makes u that
// difference, in units in which the square is about as large as p's constant.
func difference(p poly.Poly, u, v poly.Var) (proof.Change, bool) {
	a := p.Coefficient(poly.Power(u, 2))
	mixed := p.Coefficient(poly.Power(u, 1).Mul(poly.Power(v, 1)))
	if a.Sign() == 0 {
		return proof.Change{}, false
	}
	c := numeric.Half(new(big.Rat).Neg(mixed.Quo(mixed, a)))
	if square := new(big.Rat).Mul(c, c); square.Mul(square, a).Cmp(p.Coefficient(poly.Power(v, 2))) != 0 {
		return proof.Change{}, false
	}
	size := -numeric.Magnitude(a)
	if constant := p.Coefficient(poly.One); constant.Sign() != 0 {
		size += numeric.Magnitude(constant)
	}
	return proof.Change{Var: u, Value: poly.Variable(u).Scale(numeric.PowerOfTwo(min(size/2, 0))).Add(poly.Variable(v).Scale(c))}, true
}

func (r *region) nonlinearTerms() (terms int) {
	for _, p := range r.polys() {
		if p.Degree() > 1 {
			terms += p.Len()
		}
	}
	return terms
}
