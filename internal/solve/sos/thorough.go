package sos

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxPaired is the most inequalities of which every two are multiplied.
	maxPaired = 6
	// narrowBits is how far below its largest coefficient a constraint's peak must lie to need a unit of its own.
	narrowBits = 12
)

// AtZeros finishes a proof, given a fact that also assumes a sum of squares to be positive.
type AtZeros func(elsewhere *proof.Fact, squares []algebra.Square) (*proof.Fact, error)

// Thorough is a dense search for a conjunction on which the usual ones have failed. It also uses the products of
// nonlinear constraints, and identities that are a contradiction only off the zeros of a multiplier.
type Thorough struct {
	Cube    []model.Constraint
	Scaling *numeric.Scaling
	// Spare is as for ProveDense.
	Spare   int
	AtZeros AtZeros
}

// thorough is what a region keeps of such a search.
type thorough struct {
	atZeros AtZeros
	// If unit is not nil, the member narrowest comes within its square of holding at the origin.
	unit      *big.Rat
	narrowest int
}

// prove searches in the variables that a frame chooses.
func (t Thorough) prove(ctx context.Context, frame func(*region) error) (*proof.Fact, error) {
	system := eliminated(t.Cube)
	if i, found := falseConstant(system); found {
		return farkas.ProveEmpty(ctx, system, [][]int{{i}})
	}
	r := newRegion(system, slices.Concat(system.Components()...), nil)
	if len(r.members) == 0 {
		return nil, ErrInfeasible
	}
	r.thorough = &thorough{atZeros: t.AtZeros}
	if err := frame(r); err != nil {
		return nil, err
	}
	return r.proveDense(ctx, t.Spare)
}

// Usual scales the variables as ProveDense does.
func (t Thorough) Usual(ctx context.Context) (*proof.Fact, error) {
	return t.prove(ctx, func(r *region) error { return r.scale(ctx, t.Scaling) })
}

// Balanced lets the coefficients choose the variables that have no bounds. Their scales are powers of a base: 10 keeps
// the fractions of a face simple, and 2 is finer.
func (t Thorough) Balanced(ctx context.Context, base int64) (*proof.Fact, error) {
	return t.prove(ctx, func(r *region) error { return r.balance(ctx, t.Scaling, base) })
}

// Centred moves the origin to a peak of the constraint of the highest degree, near one of some points, if it all but
// holds there. Every other multiplier must be as small at that point, so its basis has a small number in place of 1.
func (t Thorough) Centred(ctx context.Context, near []algebra.Point) (*proof.Fact, error) {
	return t.prove(ctx, func(r *region) error {
		k := r.highest()
		g := r.members[k].g
		for i := range near {
			near[i] = algebra.Peak(g, near[i])
		}
		peak := slices.MaxFunc(near, func(a, b algebra.Point) int { return g.Eval(a.Value).Cmp(g.Eval(b.Value)) })
		for _, v := range r.vars {
			_, radius := t.Scaling.Extent(v)
			if err := r.apply(ctx, moving(v, peak.Value(v), radius)...); err != nil {
				return err
			}
		}
		_, largest := largestTerm(r.members[k].g)
		margin := r.members[k].g.Coefficient(poly.One)
		bits := numeric.Magnitude(largest) - numeric.Magnitude(margin)
		if margin.Sign() >= 0 || bits < narrowBits {
			return ErrInfeasible
		}
		r.thorough.unit, r.thorough.narrowest = numeric.PowerOfTwo(-bits/2), k
		return nil
	})
}

// highest finds the last member of the highest degree.
func (r *region) highest() (k int) {
	for i, m := range r.members {
		if m.g.Degree() >= r.members[k].g.Degree() {
			k = i
		}
	}
	return k
}

// narrow puts the unit, if there is one, into the bases of an identity.
func (t *thorough) narrow(id *identity) {
	if t == nil || t.unit == nil {
		return
	}
	for _, m := range id.squares {
		if !slices.Contains(m.factors, t.narrowest) {
			m.basis[slices.IndexFunc(m.basis, isNumber)] = poly.Constant(t.unit)
		}
	}
}

// mostRows bounds one identity. A thorough search is of little use where it cannot move to a face.
func (t *thorough) mostRows() float64 {
	if t == nil {
		return maxRows
	}
	return maxFaceRows
}

// nonlinearPairs lists the pairs of inequalities that are not both linear, if there are few.
func (r *region) nonlinearPairs() (pairs [][]int) {
	var inequalities []int
	for i, m := range r.members {
		if m.IsEquality() {
			continue
		}
		for _, j := range inequalities {
			if m.g.Degree() > 1 || r.members[j].g.Degree() > 1 {
				pairs = append(pairs, []int{j, i})
			}
		}
		inequalities = append(inequalities, i)
	}
	if len(inequalities) > maxPaired {
		return nil
	}
	return pairs
}
