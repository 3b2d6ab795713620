package sos

import (
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// maxSparseBasis bounds the monomials of all the Gram blocks of a sparse identity, and maxBlock those of one.
const (
	maxSparseBasis = 100000
	maxBlock       = 160
)

// sparsity says which monomials a sparse identity may square.
type sparsity int

const (
	// ownTerms is those that the region's terms call for.
	ownTerms sparsity = iota
	// neighbours adds the products of any two variables that share a term.
	neighbours
)

// monomials is a set of monomials.
type monomials map[poly.Monomial]bool

func (s monomials) addSupport(p poly.Poly) {
	for m := range p.Support() {
		s[m] = true
	}
}

func (s monomials) sorted() []poly.Monomial {
	list := slices.SortedFunc(maps.Keys(s), poly.Monomial.Compare)
	slices.Reverse(list)
	return list
}

// sparseIdentity lays out a certificate whose size follows the terms of the region, and not the number of its
// variables (term sparsity). A constraint over many variables gets a constant multiplier, so its terms stay
// apart. The plain sum of squares is one block for each clique of the monomials whose products occur.
func (r *region) sparseIdentity(level sparsity) (*identity, error) {
	support := monomials{poly.One: true}
	for _, p := range r.polys() {
		support.addSupport(p)
	}
	roots := monomials{}
	if level == neighbours {
		for m := range support {
			for _, pair := range poly.Monomials(poly.FromMonomial(m).Vars(), 2) {
				roots[pair] = true
			}
		}
	}
	roots.cover(support)
	if len(roots) > maxSparseBasis {
		return nil, ErrTooLarge
	}
	id := &identity{}
	multiples := roots.byVariable()
	for _, factors := range r.slabs() {
		m := r.generator(factors)
		m.basis = roots.cofactors(m.g, multiples)
		if len(m.basis) > maxBlock {
			return nil, ErrTooLarge
		}
		m.eachEntry(func(_, _ int, term poly.Monomial, _ float64) { support[term] = true })
		if r.members[factors[0]].IsEquality() {
			m.basis = products(m.basis)
			id.free = append(id.free, m)
		} else {
			id.squares = append(id.squares, m)
		}
	}
	roots.cover(support)
	if len(roots) > maxSparseBasis {
		return nil, ErrTooLarge
	}
	var blocks []multiplier
	for _, clique := range roots.cliques(support) {
		block := r.generator(nil)
		block.basis = clique
		if len(clique) > maxBlock {
			return nil, ErrTooLarge
		}
		blocks = append(blocks, block)
	}
	id.squares = append(blocks, id.squares...)
	return id, nil
}

// slabs lists the generators of a sparse identity: each member, except that two linear ones which face
// each other go as their product. That implies both, and can pay for a square.
func (r *region) slabs() (factors [][]int) {
	type side struct {
		form string
		sign int
	}
	waiting := map[side]int{}
	for i, m := range r.members {
		form, sign := m.g.Sub(poly.Constant(m.g.Coefficient(poly.One))).Primitive()
		if m.g.Degree() == 1 && !m.IsEquality() {
			if k, faces := waiting[side{form.String(), -sign}]; faces {
				factors[k] = append(factors[k], i)
				delete(waiting, side{form.String(), -sign})
				continue
			}
			waiting[side{form.String(), sign}] = len(factors)
		}
		factors = append(factors, []int{i})
	}
	return factors
}

// byVariable lists, in order, the multiples of each variable.
func (s monomials) byVariable() map[poly.Var][]poly.Monomial {
	multiples := map[poly.Var][]poly.Monomial{}
	for _, m := range s.sorted() {
		for v := range m.Powers() {
			multiples[v] = append(multiples[v], m)
		}
	}
	return multiples
}

// cover adds monomials until each one of the support is a product of two, and each square is that of one.
func (s monomials) cover(support monomials) {
	for m := range support {
		if low, high := m.Halves(); low == high {
			s[low] = true
		}
	}
	for _, m := range support.sorted() {
		if len(s.factorings(m)) == 0 {
			low, high := m.Halves()
			s[low], s[high] = true, true
		}
	}
}

// factorings lists the pairs in the set whose product is m.
func (s monomials) factorings(m poly.Monomial) (pairs [][2]poly.Monomial) {
	for _, divisor := range m.Divisors() {
		if quotient, _ := m.Over(divisor); divisor <= quotient && s[divisor] && s[quotient] {
			pairs = append(pairs, [2]poly.Monomial{divisor, quotient})
		}
	}
	return pairs
}

// cofactors gives the basis of g's multiplier: 1, and each b for which the leading terms of g*b*b bring no new root.
func (s monomials) cofactors(g poly.Poly, multiples map[poly.Var][]poly.Monomial) []poly.Poly {
	var leading []poly.Monomial
	for m := range g.Support() {
		if low, high := m.Halves(); m.Degree() == g.Degree() && (low == high || g.Degree()%2 == 1) {
			leading = append(leading, high)
		}
	}
	basis := []poly.Poly{poly.Int(1)}
	if len(leading) == 0 || g.Degree() == 0 {
		return basis
	}
	for _, root := range multiples[poly.FromMonomial(leading[0]).Vars()[0]] {
		b, divides := root.Over(leading[0])
		if divides && b != poly.One && !slices.ContainsFunc(leading, func(m poly.Monomial) bool { return !s[b.Mul(m)] }) {
			basis = append(basis, poly.FromMonomial(b))
		}
	}
	return basis
}

func products(basis []poly.Poly) (all []poly.Poly) {
	support := monomials{}
	for i, a := range basis {
		for _, b := range basis[:i+1] {
			support.addSupport(a.Mul(b))
		}
	}
	for _, m := range support.sorted() {
		all = append(all, poly.FromMonomial(m))
	}
	return all
}

// cliques joins two monomials if their product is in the support, and lists the cliques of a chordal
// extension. A semidefinite matrix with that pattern is a sum of semidefinite blocks on them (Agler's theorem).
func (s monomials) cliques(support monomials) (bases [][]poly.Poly) {
	nodes := s.sorted()
	number := map[poly.Monomial]int{}
	for i, m := range nodes {
		number[m] = i
	}
	var edges [][]int
	for m := range support {
		for _, pair := range s.factorings(m) {
			edges = append(edges, []int{number[pair[0]], number[pair[1]]})
		}
	}
	for _, clique := range linalg.ChordalCliques(len(nodes), edges) {
		basis := make([]poly.Poly, len(clique))
		for k, i := range clique {
			basis[k] = poly.FromMonomial(nodes[i])
		}
		bases = append(bases, basis)
	}
	return bases
}
