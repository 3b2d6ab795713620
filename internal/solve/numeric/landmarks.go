package numeric

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// landmarks lists, for each state or input, the different values at which it meets the edge of a set.
func (s *Scaling) landmarks(sets ...model.Set) [][]*big.Rat {
	marks := make([][]*big.Rat, s.system.Width())
	for _, set := range sets {
		for c := range set.Constraints() {
			p := s.folded(c.Poly())
			if slices.ContainsFunc(p.Vars(), model.IsTerm) {
				continue
			}
			for v, root := range edges(p) {
				if j := s.index(v); !slices.ContainsFunc(marks[j], func(known *big.Rat) bool { return known.Cmp(root) == 0 }) {
					marks[j] = append(marks[j], root)
				}
			}
		}
	}
	return marks
}

// edges yields the roots of each variable. Summands that share no variable are centred once, so that a ball costs in
// proportion to its dimension.
func edges(p poly.Poly) iter.Seq2[poly.Var, *big.Rat] {
	const mostCoupled = 64
	return func(yield func(poly.Var, *big.Rat) bool) {
		parts := summands(p)
		if slices.ContainsFunc(parts, func(part poly.Poly) bool { return len(part.Vars()) > mostCoupled }) {
			return
		}
		peaks := make([]poly.Poly, len(parts))
		var unbounded []int
		for k, part := range parts {
			var hasPeak bool
			if peaks[k], hasPeak = peak(part); !hasPeak {
				unbounded = append(unbounded, k)
			}
		}
		total := poly.Total(peaks).Add(poly.Constant(p.Coefficient(poly.One)))
		for k, part := range parts {
			if len(unbounded) > 1 || len(unbounded) == 1 && unbounded[0] != k {
				continue
			}
			for _, v := range part.Vars() {
				for _, root := range roots(part.Add(total).Sub(peaks[k]), v) {
					if !yield(v, root) {
						return
					}
				}
			}
		}
	}
}

// summands splits a polynomial, less its constant, into parts that share no variable.
func summands(p poly.Poly) (parts []poly.Poly) {
	var terms []poly.Poly
	for m, c := range p.Terms() {
		terms = append(terms, poly.Term(c, m))
	}
	for _, group := range reduce.Connected(len(terms), func(i int) ([]poly.Var, bool) { return terms[i].Vars(), terms[i].Degree() > 0 }) {
		var sum poly.Sum
		for _, i := range group {
			sum.Add(terms[i])
		}
		parts = append(parts, sum.Poly())
	}
	return parts
}

// peak is what is left of a quadratic once all its variables are centred, or 0 if it has no centre.
func peak(p poly.Poly) (_ poly.Poly, found bool) {
	for _, v := range p.Vars() {
		if p, found = centred(p, v); !found {
			return poly.Poly{}, false
		}
	}
	return p, true
}

// centred puts a variable at the vertex of its parabola.
func centred(p poly.Poly, v poly.Var) (_ poly.Poly, found bool) {
	parts := p.Collect(v)
	if len(parts) != 3 || parts[2].Degree() != 0 {
		return p, false
	}
	vertex, _ := parts[1].Add(poly.Variable(v).Mul(parts[2]).Scale(big.NewRat(2, 1))).Solve(v)
	return p.Substitute(v, vertex), true
}

// roots gives the ends in v of a half-line or a bounded quadric, whose other variables are centred first.
func roots(p poly.Poly, v poly.Var) []*big.Rat {
	// Those that share a term with v go first, since they may take it with them.
	others := p.Vars()
	parts := p.Collect(v)
	partners := parts[min(1, len(parts)-1)].Vars()
	others = slices.Concat(partners, slices.DeleteFunc(others, func(u poly.Var) bool { return slices.Contains(partners, u) }))
	for _, other := range others {
		if p.DegreeIn(v) == 0 {
			return nil
		}
		if other == v {
			continue
		}
		var isCentred bool
		if p, isCentred = centred(p, other); !isCentred {
			return nil
		}
	}
	if root, linear := p.Solve(v); linear {
		return []*big.Rat{root.Coefficient(poly.One)}
	}
	if p.Degree() != 2 {
		return nil
	}
	a := p.Coefficient(poly.Power(v, 2))
	middle := new(big.Rat).Quo(p.Coefficient(poly.Power(v, 1)), new(big.Rat).Mul(a, big.NewRat(-2, 1)))
	square := -Float(new(big.Rat).Quo(p.Eval(func(poly.Var) *big.Rat { return middle }), a))
	if !(square > 0 && square < largestSize) {
		return nil
	}
	reach := Exact(math.Sqrt(square))
	return []*big.Rat{new(big.Rat).Sub(middle, reach), new(big.Rat).Add(middle, reach)}
}
