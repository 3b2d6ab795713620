package cases

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

// Line proves that constraints in one variable have no solution, which algebra.Solve must have decided.
//
// It cuts the line into pieces on each of which the signs of an expansion break a constraint. Around a root that
// several constraints share, or that one only touches, the sign of the root's own polynomial makes three more cases.
func Line(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	l := &line{cube: cube, x: poly.Variable(cube[0].Poly().Vars()[0]), product: poly.Int(1)}
	for _, c := range cube {
		l.polys = append(l.polys, c.Poly())
		l.product = l.product.Mul(c.Poly())
	}
	l.roots = algebra.Roots(l.polys...)
	cut := algebra.Cut(l.product, big.NewRat(-1, 1), big.NewRat(1, 1))
	l.cover(ctx, piece{high: cut})
	l.cover(ctx, piece{low: cut})
	return l.Fact(cube), ctx.Err()
}

type line struct {
	Split
	cube    []model.Constraint
	x       poly.Poly
	polys   []poly.Poly
	product poly.Poly
	roots   []algebra.Root
}

// piece is the numbers above low and up to high. Neither is a root, and one of them may be nil.
type piece struct{ low, high *big.Rat }

func (l *line) above(low *big.Rat) model.Constraint {
	return model.NewConstraint(l.x.Sub(poly.Constant(low)), model.Positive)
}

func (l *line) upTo(high *big.Rat) model.Constraint {
	return l.above(high).WithSigns(model.NonPositive)
}

// ends lists the constraints that bound a piece.
func (l *line) ends(p piece) (ends []model.Constraint) {
	if p.low != nil {
		ends = append(ends, l.above(p.low))
	}
	if p.high != nil {
		ends = append(ends, l.upTo(p.high))
	}
	return ends
}

// cover closes a piece, from left to right.
func (l *line) cover(ctx context.Context, p piece) {
	if ctx.Err() != nil {
		return
	}
	fact := l.broken(p, nil)
	if fact == nil {
		fact = l.aroundRoot(p)
	}
	if fact == nil {
		cut := l.cut(p)
		l.cover(ctx, piece{p.low, cut})
		l.cover(ctx, piece{cut, p.high})
		return
	}
	if p.high != nil {
		l.On(l.upTo(p.high))
	}
	l.Close(fact)
}

// cut halves a piece. One without an end is cut a few times further out than it begins.
func (l *line) cut(p piece) *big.Rat {
	stride := func(end *big.Rat) *big.Rat {
		return new(big.Rat).Mul(new(big.Rat).Add(new(big.Rat).Abs(end), big.NewRat(1, 1)), big.NewRat(8, 1))
	}
	switch {
	case p.low == nil:
		p.low = new(big.Rat).Sub(p.high, stride(p.high))
	case p.high == nil:
		p.high = new(big.Rat).Add(p.low, stride(p.low))
	}
	return algebra.Cut(l.product, p.low, p.high)
}

// broken looks for a constraint that fails on all of a piece, where a strict constraint holds if one is given.
func (l *line) broken(p piece, given *model.Constraint) *proof.Fact {
	for _, c := range l.cube {
		fact := &proof.Fact{Constraints: append([]model.Constraint{c}, l.ends(p)...)}
		power, cofactor := 0, c.Oriented()
		if given != nil {
			power, cofactor = algebra.DivideOut(cofactor, given.Oriented())
			fact.Constraints = append(fact.Constraints, *given)
		}
		coefficients := algebra.Expansion(cofactor, p.low, p.high)
		degree := len(coefficients) - 1
		sign := coefficients[degree].Sign()
		if sign > 0 && !c.IsEquality() || slices.ContainsFunc(coefficients, func(x *big.Rat) bool { return x.Sign() == -sign }) {
			continue
		}
		// The last product has no factor that may be 0, so it is the positive part.
		var unit *big.Rat
		for k, coefficient := range slices.Backward(coefficients) {
			factors, scale := p.product(k, degree-k)
			factors = append(factors, slices.Repeat([]int{len(fact.Constraints) - 1}, power)...)
			weight := new(big.Rat).Quo(coefficient, scale)
			if k == degree {
				fact.Positive = factors
				unit = weight.Inv(weight)
			} else if weight.Sign() != 0 {
				fact.Terms = append(fact.Terms, proof.Term{Factors: factors, Constant: poly.NewNumber(weight.Mul(weight, unit))})
			}
		}
		addMultiple(fact, 0, unit.Neg(unit))
		return fact
	}
	return nil
}

// product lists the factors of (x - low)^up * (high - x)^down, where the ends follow one other constraint. The
// constraints have whole coefficients, so their product is larger by a scale.
func (p piece) product(up, down int) (factors []int, scale *big.Rat) {
	scale = big.NewRat(1, 1)
	index := 0
	for k, end := range []*big.Rat{p.low, p.high} {
		if end == nil {
			continue
		}
		index++
		for range []int{up, down}[k] {
			factors = append(factors, index)
			scale.Mul(scale, new(big.Rat).SetInt(end.Denom()))
		}
	}
	return factors, scale
}

// aroundRoot tries to close a piece by the sign of a polynomial that has a root near it.
func (l *line) aroundRoot(p piece) *proof.Fact {
	for _, root := range l.roots {
		if p.low != nil && root.High.Cmp(p.low) <= 0 || p.high != nil && root.Low.Cmp(p.high) >= 0 {
			continue
		}
		factor := root.Factor(l.polys)
		both := sides(factor)
		facts := []*proof.Fact{l.atZero(factor), l.broken(p, &both[0]), l.broken(p, &both[1])}
		if slices.Contains(facts, nil) {
			continue
		}
		var signs Split
		signs.On(model.NewConstraint(factor, model.Zero))
		for _, fact := range facts {
			signs.Close(fact)
		}
		return signs.Fact(append(l.ends(p), l.cube...))
	}
	return nil
}

// atZero looks for a strict constraint that is 0 wherever a factor is.
func (l *line) atZero(factor poly.Poly) *proof.Fact {
	zero := model.NewConstraint(factor, model.Zero)
	for _, c := range l.cube {
		if quotient, remainder := algebra.Divide(c.Oriented(), zero.Oriented()); c.IsStrict() && remainder.IsZero() {
			return &proof.Fact{Constraints: []model.Constraint{c, zero}, Positive: []int{0}, Multiples: []proof.Multiple{{Of: 1, By: quotient.Neg()}}}
		}
	}
	return nil
}
