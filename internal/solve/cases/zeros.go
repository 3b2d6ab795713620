package cases

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

// Zeros leaves only the case in which each form is 0, given a constraint that bounds the sum of the squares by 0.
// Their weights must be positive.
func (s *Split) Zeros(bound model.Constraint, squares []algebra.Square) {
	for k, square := range squares {
		s.On(model.NewConstraint(square.Form, model.Zero))
		for _, side := range sides(square.Form) {
			// This square is the positive part, and so must get the weight 1.
			unit := ratio(side.Oriented().Pow(2), square.Form.Pow(2).Scale(square.Weight))
			fact := &proof.Fact{Constraints: []model.Constraint{bound, side}, Positive: []int{1, 1}}
			addSquares(fact, squares[:k], unit)
			addSquares(fact, squares[k+1:], unit)
			addMultiple(fact, 0, ratio(algebra.Sum(squares).Scale(unit).Neg(), bound.Oriented()))
			s.Close(fact)
		}
	}
}

// addSquares adds a positive number times some squares to an identity.
func addSquares(fact *proof.Fact, squares []algebra.Square, factor *big.Rat) {
	var term proof.Term
	for _, square := range squares {
		if square.Weight.Sign() != 0 {
			weight := poly.NewNumber(new(big.Rat).Mul(square.Weight, factor))
			term.Squares = append(term.Squares, proof.Square{Weight: weight, At: []int{len(term.Basis)}, Row: []int64{1}})
			term.Basis = append(term.Basis, square.Form)
		}
	}
	if len(term.Basis) > 0 {
		fact.Terms = append(fact.Terms, term)
	}
}

// Factors leaves only the cases in which one of two factors of an equality is 0. But for a constant, its
// polynomial must be first^power * second.
func (s *Split) Factors(equality model.Constraint, first poly.Poly, power int, second poly.Poly) {
	s.On(model.NewConstraint(first, model.Zero))
	others := [][]model.Constraint{nil}
	if second.Degree() > 0 {
		s.On(model.NewConstraint(second, model.Zero))
		others = [][]model.Constraint{sides(second)[:1], sides(second)[1:]}
	}
	for _, side := range sides(first) {
		for _, other := range others {
			fact := &proof.Fact{Constraints: append([]model.Constraint{equality, side}, other...), Positive: slices.Repeat([]int{1}, power)}
			product := side.Oriented().Pow(power)
			for _, c := range other {
				fact.Positive = append(fact.Positive, 2)
				product = product.Mul(c.Oriented())
			}
			addMultiple(fact, 0, ratio(product.Neg(), equality.Oriented()))
			s.Close(fact)
		}
	}
}
