package cases

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

const (
	// maxCuts bounds the multipliers that are tried for one pair. Every second one takes a quarter or more off the range.
	maxCuts = 200
	// maxMultiplierBits ends a search that closes in on an irrational number, or on infinity.
	maxMultiplierBits = 160
)

// Quadratics looks for a multiplier m such that -(a + m*b) is a sum of squares that makes the two constraints
// contradict each other. Both have degree 2 at most. By the S-lemma there is one if b has an interior point, though it
// may be irrational where there is no margin at all.
func Quadratics(a, b model.Constraint) (*proof.Fact, bool) {
	signs := []int64{1}
	if a.IsEquality() {
		signs = append(signs, -1)
	}
	for _, sign := range signs {
		if fact, found := (pencil{a, b, big.NewRat(sign, 1)}).search(); found {
			return fact, true
		}
	}
	return nil, false
}

// pencil is the quadratics -(sign*a + m*b).
type pencil struct {
	a, b model.Constraint
	sign *big.Rat
}

// search narrows the range of m by cutting planes: a vector at which the quadratic is negative rules out a half-line.
func (p pencil) search() (*proof.Fact, bool) {
	own, other := p.a.Oriented().Scale(p.sign).Neg(), p.b.Oriented().Neg()
	vars := model.And(p.a.Set(), p.b.Set()).Vars()
	slopes := algebra.NewQuadratic(other, vars)
	var low, high *big.Rat
	if !p.b.IsEquality() {
		low = new(big.Rat)
	}
	m := new(big.Rat)
	for cut := 0; cut < maxCuts && m.Num().BitLen()+m.Denom().BitLen() < maxMultiplierBits; cut++ {
		squares := algebra.NewQuadratic(own.Add(other.Scale(m)), vars).Squares()
		k := slices.IndexFunc(squares, func(s algebra.Square) bool { return s.Weight.Sign() < 0 })
		if k >= 0 {
			slope := squares[k].OnAxis(slopes)
			if slope.Sign() == 0 {
				return nil, false
			}
			end := new(big.Rat).Sub(m, new(big.Rat).Quo(squares[k].Weight, slope))
			if slope.Sign() > 0 {
				low = end
			} else {
				high = end
			}
		} else if fact, isStrict := p.fact(m, squares); isStrict || cut%2 == 1 {
			return fact, isStrict // if the inside of the range has no margin, its ends have none
		}
		if low != nil && high != nil && low.Cmp(high) > 0 {
			return nil, false
		}
		m = within(low, high, cut%2 == 1)
	}
	return nil, false
}

// within picks a simple number of a range, whose missing ends are infinite. Only the simplest of all can hit a range
// that shrinks to a point, and only a central one is sure to shrink it.
func within(low, high *big.Rat, simplest bool) *big.Rat {
	reach := func(end *big.Rat) *big.Rat {
		if end.Sign() == 0 {
			return big.NewRat(2, 1)
		}
		return new(big.Rat).Mul(new(big.Rat).Abs(end), big.NewRat(4, 1))
	}
	switch {
	case low == nil && high == nil:
		return big.NewRat(1, 1)
	case high == nil:
		high = reach(low)
	case low == nil:
		low = new(big.Rat).Neg(reach(high))
	}
	if simplest {
		return algebra.Simplest(low, high)
	}
	return algebra.Central(low, high)
}

// fact turns sign*a + m*b + squares == 0 into a contradiction, if one of its parts is positive.
func (p pencil) fact(m *big.Rat, squares []algebra.Square) (*proof.Fact, bool) {
	fact := &proof.Fact{Constraints: []model.Constraint{p.a, p.b}}
	weights := []*big.Rat{p.sign, m}
	if m.Sign() == 0 {
		fact.Constraints, weights = fact.Constraints[:1], weights[:1]
	}
	unit := new(big.Rat)
	if i := slices.IndexFunc(fact.Constraints, model.Constraint.IsStrict); i >= 0 {
		fact.Positive = []int{i}
		unit.Inv(weights[i])
		weights[i] = new(big.Rat)
	} else {
		k := slices.IndexFunc(squares, func(s algebra.Square) bool { return s.Weight.Sign() > 0 && s.Form.Degree() == 0 })
		if k < 0 {
			return nil, false
		}
		unit.Inv(algebra.Sum(squares[k : k+1]).Coefficient(poly.One))
		squares = slices.Delete(squares, k, k+1)
	}
	addSquares(fact, squares, unit)
	for i, weight := range weights {
		addMultiple(fact, i, new(big.Rat).Mul(weight, unit))
	}
	return fact, true
}
