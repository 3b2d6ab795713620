package proof

import (
	"cmp"
	"fmt"
	"math/big"
)

// gramMatrix is the lower triangle of a sparse symmetric matrix, over one denominator.
type gramMatrix struct {
	rows        []map[int]*big.Int
	denominator *big.Int
}

// rowPairsPerMultiplication discounts a square: only half of its pairs are computed, each by a machine word and in place.
const rowPairsPerMultiplication = 8

// gram multiplies out the stored factors. Integers are far cheaper than polynomials, so the n
// squares of n terms each are summed here and only the n^2 entries meet the basis.
func (t *Term) gram(work *budget) (gramMatrix, error) {
	gram := gramMatrix{make([]map[int]*big.Int, len(t.Basis)), big.NewInt(1)}
	for k, square := range t.Squares {
		weight := square.Weight.Rat()
		if weight.Sign() < 0 {
			return gram, fmt.Errorf("%w: square %d has a negative weight, so the Gram matrix may not be positive semidefinite", ErrSign, k)
		}
		if !square.fits(len(t.Basis)) {
			return gram, fmt.Errorf("%w: the positions of square %d must rise and lie in the basis", ErrMalformed, k)
		}
		common := new(big.Int).GCD(nil, nil, gram.denominator, weight.Denom())
		gram.denominator.Mul(gram.denominator, common.Quo(weight.Denom(), common))
		if gram.denominator.BitLen() > maxBits {
			return gram, fmt.Errorf("%w: numbers of more than %d bits", ErrTooLarge, maxBits)
		}
	}
	// The whole cost is known before any of it is spent.
	for _, square := range t.Squares {
		bits := gram.denominator.BitLen() + square.Weight.Rat().Num().BitLen()
		entries := len(t.Basis) * (len(t.Basis) + 1) / 2
		cost := len(square.Row)*len(square.Row)/rowPairsPerMultiplication + 1
		if err := cmp.Or(admit(entries, bits), work.spend(cost, bits, 0)); err != nil {
			return gram, err
		}
	}
	for _, square := range t.Squares {
		weight := square.Weight.Rat()
		scaled := new(big.Int).Quo(gram.denominator, weight.Denom())
		scaled.Mul(scaled, weight.Num())
		if err := work.ctx.Err(); err != nil {
			return gram, err
		}
		gram.add(square, scaled)
	}
	return gram, nil
}

func (g gramMatrix) add(square Square, weight *big.Int) {
	var left, right big.Int
	for a, x := range square.Row {
		if x == 0 {
			continue
		}
		i := square.position(a)
		if g.rows[i] == nil {
			g.rows[i] = map[int]*big.Int{}
		}
		left.Mul(weight, right.SetInt64(x))
		for b, y := range square.Row[:a+1] {
			if y == 0 {
				continue
			}
			entry := g.rows[i][square.position(b)]
			if entry == nil {
				entry = new(big.Int)
				g.rows[i][square.position(b)] = entry
			}
			entry.Add(entry, right.Mul(&left, right.SetInt64(y)))
		}
	}
}

func (s Square) position(k int) int {
	if len(s.At) == 0 {
		return k
	}
	return s.At[k]
}

func (s Square) fits(basis int) bool {
	if len(s.At) != 0 && len(s.At) != len(s.Row) {
		return false
	}
	last := -1
	for k := range s.Row {
		if s.position(k) <= last {
			return false
		}
		last = s.position(k)
	}
	return last < basis
}
