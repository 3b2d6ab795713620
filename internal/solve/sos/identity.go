package sos

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// identity is the shape of a Putinar certificate: a sum of generators, each times an unknown multiplier.
type identity struct {
	squares []multiplier // sums of squares over their bases
	free    []multiplier // any combinations of their bases, times equalities
}

// multiplier is a generator with the basis of the polynomial that multiplies it.
type multiplier struct {
	factors []int     // the members whose product is the generator
	scale   *big.Rat  // brings the product's largest coefficient to about 1
	g       poly.Poly // the product, scaled
	strict  bool      // g is positive on the region
	basis   []poly.Poly
}

// identity lays out the certificates of an even degree. Every pair of linear members is a generator
// if there are at most maxLinear of them; a variable's two bounds always are.
func (r *region) identity(degree, maxLinear int, mostRows float64) (*identity, error) {
	if degree > maxDegree || monomialCount(len(r.vars), degree) > mostRows {
		return nil, ErrTooLarge
	}
	id := &identity{}
	entries := 0
	for _, factors := range r.products(degree, maxLinear) {
		m := r.generator(factors)
		room := degree - m.g.Degree()
		switch {
		case room < 0:
		case len(factors) == 1 && r.members[factors[0]].IsEquality():
			m.basis = monomialBasis(r.vars, room)
			id.free = append(id.free, m)
			entries += len(m.basis) * m.g.Len()
		default:
			m.basis = monomialBasis(r.vars, room/2)
			id.squares = append(id.squares, m)
			entries += len(m.basis) * len(m.basis) * m.g.Len() / 2
		}
		if entries > maxEntries {
			return nil, ErrTooLarge
		}
	}
	return id, nil
}

// products lists the factors of each generator, starting with the empty product.
func (r *region) products(degree, maxLinear int) [][]int {
	products := [][]int{nil}
	tightest := map[int]bool{}
	var pairs [][]int
	spans := r.spans()
	for _, v := range r.vars {
		low, high := spans[v].low, spans[v].high
		for _, b := range []bound{low, high} {
			tightest[b.member] = tightest[b.member] || b.value != nil
		}
		if low.value != nil && high.value != nil {
			pairs = append(pairs, []int{low.member, high.member})
		}
	}
	var linear []int
	for i, m := range r.members {
		if m.g.Degree() == 1 && !m.IsEquality() {
			if len(m.g.Vars()) == 1 && !tightest[i] {
				continue
			}
			linear = append(linear, i)
		}
		products = append(products, []int{i})
	}
	// At degree 2 a pair costs one number, and not a matrix, so several times as many are affordable.
	const several = 3
	if len(linear) <= maxLinear || degree == 2 && len(linear) <= several*maxLinear {
		pairs = nil
		for k, i := range linear {
			for _, j := range linear[:k] {
				pairs = append(pairs, []int{j, i})
			}
		}
	}
	if r.thorough != nil {
		pairs = append(pairs, r.nonlinearPairs()...)
	}
	return append(products, pairs...)
}

func (r *region) generator(factors []int) multiplier {
	m := multiplier{factors: factors, g: poly.Int(1), strict: true}
	for _, i := range factors {
		m.g = m.g.Mul(r.members[i].g)
		m.strict = m.strict && r.members[i].IsStrict()
	}
	_, largest := largestTerm(m.g)
	m.scale = numeric.PowerOfTwo(-numeric.Magnitude(largest))
	m.g = m.g.Scale(m.scale)
	return m
}

// largestTerm returns the term of a nonzero polynomial whose coefficient is about the largest.
func largestTerm(p poly.Poly) (monomial poly.Monomial, coefficient *big.Rat) {
	for m, c := range p.Terms() {
		if coefficient == nil || numeric.Magnitude(c) > numeric.Magnitude(coefficient) {
			monomial, coefficient = m, c
		}
	}
	return monomial, coefficient
}

func monomialBasis(vars []poly.Var, degree int) []poly.Poly {
	var basis []poly.Poly
	for _, m := range poly.Monomials(vars, degree) {
		basis = append(basis, poly.FromMonomial(m))
	}
	return basis
}

// prune drops the monomials of a basis that no solution can use. If a monomial of the identity is not
// among the targets', and arises only from diagonal Gram entries with one sign, those entries are 0.
// Repeated, this also confines each basis to its Newton polytope.
func (id *identity) prune(ctx context.Context, targets []poly.Poly) error {
	for changed := true; changed; {
		if err := ctx.Err(); err != nil {
			return err
		}
		changed = false
		signs := id.signs(targets)
		for k := range id.squares {
			m := &id.squares[k]
			before := len(m.basis)
			m.basis = slices.DeleteFunc(m.basis, func(b poly.Poly) bool {
				for term := range m.g.Mul(b).Mul(b).Support() {
					if signs[term] != eitherSign {
						return true
					}
				}
				return false
			})
			changed = changed || len(m.basis) < before
		}
	}
	id.dropEmpty()
	return nil
}

func (id *identity) dropEmpty() {
	id.squares = slices.DeleteFunc(id.squares, func(m multiplier) bool { return len(m.basis) == 0 })
}

type signSet uint8

const (
	positiveSign signSet = 1 << iota
	negativeSign
	eitherSign = positiveSign | negativeSign
)

// signs gives the signs that the contributions to each monomial can have.
func (id *identity) signs(targets []poly.Poly) map[poly.Monomial]signSet {
	signs := map[poly.Monomial]signSet{}
	for _, target := range targets {
		for m := range target.Support() {
			signs[m] = eitherSign
		}
	}
	for _, m := range id.free {
		m.eachProduct(func(_ int, term poly.Monomial, _ float64) { signs[term] = eitherSign })
	}
	for _, m := range id.squares {
		m.eachEntry(func(i, j int, term poly.Monomial, value float64) {
			switch {
			case i != j:
				signs[term] = eitherSign
			case value > 0:
				signs[term] |= positiveSign
			default:
				signs[term] |= negativeSign
			}
		})
	}
	return signs
}

// eachProduct visits the terms of g * basis[i].
func (m multiplier) eachProduct(visit func(i int, term poly.Monomial, value float64)) {
	for i, b := range m.basis {
		for _, t := range numeric.Approximate(m.g.Mul(b)) {
			visit(i, t.Monomial, t.Value)
		}
	}
}

// eachEntry visits the terms of g * basis[i] * basis[j] for j <= i. A monomial may repeat.
func (m multiplier) eachEntry(visit func(i, j int, term poly.Monomial, value float64)) {
	basis := make([]numeric.Poly, len(m.basis))
	for j, b := range m.basis {
		basis[j] = numeric.Approximate(b)
	}
	m.eachProduct(func(i int, left poly.Monomial, value float64) {
		for j, b := range basis[:i+1] {
			for _, right := range b {
				visit(i, j, left.Mul(right.Monomial), value*right.Value)
			}
		}
	})
}

// anchor finds a strict generator whose basis holds a number, with the position of that number. A positive
// definite Gram matrix there makes the sum positive on the region.
func (id *identity) anchor() (block, position int, found bool) {
	for k, m := range id.squares {
		if i := slices.IndexFunc(m.basis, isNumber); m.strict && i >= 0 {
			return k, i, true
		}
	}
	return 0, 0, false
}

func isNumber(p poly.Poly) bool { return p.Degree() == 0 }
