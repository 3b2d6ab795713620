package sos

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// part is what makes an identity a contradiction: a strict generator times the squares of some of its basis. Those
// sum to scale if they are a number. Otherwise they sum to scale times a further constraint, and the identity says
// nothing where they are all 0. That is how a multiplier such as x^2 + y^2 fails at the origin.
type part struct {
	block     int
	positions []int
	scale     *big.Rat
}

func (p part) elements(id *identity) (elements []poly.Poly) {
	for _, i := range p.positions {
		elements = append(elements, id.squares[p.block].basis[i])
	}
	return elements
}

func (p part) isAnchor(id *identity) bool { return isNumber(p.elements(id)[0]) }

// positivePart prefers an anchor. Failing that, a thorough search takes the elements of the lowest degree whose
// being 0 would be news.
func (r *region) positivePart(ctx context.Context, id *identity) (best part, found bool) {
	if block, position, isAnchored := id.anchor(); isAnchored {
		return part{block, []int{position}, id.squares[block].basis[position].Pow(2).Coefficient(poly.One)}, true
	}
	if r.thorough == nil {
		return best, false
	}
	known := id.multiplesOfEqualities()
	lowest := maxDegree
	for k, m := range id.squares {
		for i, b := range m.basis {
			switch {
			case !m.strict || b.Degree() > lowest || known.Reduce(reduce.Pair{Image: b}).Image.IsZero():
			case b.Degree() < lowest:
				lowest = b.Degree()
				best = part{block: k, positions: []int{i}}
			case best.block == k:
				best.positions = append(best.positions, i)
			}
		}
	}
	if best.positions == nil {
		return best, false
	}
	zeros := best.elements(id)
	changed, err := substitute(ctx, []poly.Poly{r.offZeros(zeros).Oriented()}, r.changes)
	if err != nil {
		return best, false
	}
	m, c := largestTerm(algebra.Sum(algebra.Unweighted(zeros)))
	best.scale = c.Quo(c, changed[0].Coefficient(m))
	return best, true
}

// multiplesOfEqualities spans the polynomials that the identity knows to be 0.
func (id *identity) multiplesOfEqualities() (span reduce.Echelon) {
	for _, m := range id.free {
		for _, b := range m.basis {
			if next := span.Reduce(reduce.Pair{Image: b.Mul(m.g)}); !next.Image.IsZero() {
				pivot, _ := largestTerm(next.Image)
				span.Add(next, pivot)
			}
		}
	}
	return span
}

// undone writes polynomials in the variables that the region had before its changes.
func (r *region) undone(polys []poly.Poly) []poly.Poly {
	polys = slices.Clone(polys)
	for _, change := range slices.Backward(r.changes) {
		v := poly.Variable(change.Var)
		slope := change.Value.Coefficient(poly.Power(change.Var, 1))
		inverse := v.Sub(change.Value.Sub(v.Scale(slope))).Scale(new(big.Rat).Inv(slope))
		for i := range polys {
			polys[i] = polys[i].Substitute(change.Var, inverse)
		}
	}
	return polys
}

// offZeros says, in the variables of the system, that some polynomials of the region are not all 0.
func (r *region) offZeros(zeros []poly.Poly) model.Constraint {
	return model.NewConstraint(algebra.Sum(algebra.Unweighted(r.undone(zeros))), model.Positive)
}

// completeOffZeros is complete for an identity that holds off some zeros, and leaves those to the caller's own proof.
func (r *region) completeOffZeros(ctx context.Context, identity proof.Fact, zeros []poly.Poly) (*proof.Fact, error) {
	off := r.offZeros(zeros)
	wider := r.clone()
	wider.system = r.system.With(off)
	wider.members = append(wider.members, member{Constraint: off, index: len(r.system.Cube)})
	identity.Positive = append(slices.Clip(identity.Positive), len(r.members))
	fact, err := wider.complete(ctx, identity)
	if err != nil {
		return nil, err
	}
	whole, err := r.thorough.atZeros(fact, algebra.Unweighted(r.undone(zeros)))
	if err != nil && ctx.Err() == nil {
		err = ErrInfeasible
	}
	return whole, err
}
