package sos

import (
	"context"
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// A factor is rounded to guardBits more than the margin needs, and still fits a JSON number exactly.
const (
	guardBits = 18
	maxBits   = 46
)

// exactMultiplier is a generator's multiplier in rationals: the squares of a rounded factor, plus a
// small remainder matrix that absorbs the rounding errors and must stay diagonally dominant.
type exactMultiplier struct {
	*generator
	squares  []proof.Square
	diagonal []*big.Rat
	// corrections holds what is added to the coefficient of basis[i]*basis[j], for j <= i.
	corrections []correction
	// free is the multiplier of an equality.
	free poly.Poly
	// reaches gives, for each monomial that leads one of the multiplier's products, the entry for it.
	reaches map[poly.Monomial][2]int
}

type correction struct {
	i, j  int
	value *big.Rat
}

// round turns the solution into an exact identity, whose positive part has weight 1.
func (r *refutation) round(ctx context.Context) (proof.Fact, error) {
	identity := proof.Fact{Positive: r.positive.factors}
	var sum poly.Sum
	sum.Add(r.positive.exact)
	var multipliers []*exactMultiplier
	for k, g := range r.generators {
		if len(g.basis) == 0 {
			continue
		}
		unit := new(big.Rat).SetFloat64(1 / (r.solution.Linear[1] + r.margin))
		unit.Mul(unit, g.scale).Quo(unit, r.positive.scale)
		m, value, err := r.roundMultiplier(ctx, g, r.places[k], unit)
		if err != nil {
			return identity, err
		}
		sum.AddProduct(value, g.exact)
		multipliers = append(multipliers, m)
	}
	if err := absorb(ctx, sum.Poly(), multipliers); err != nil {
		return identity, err
	}
	for _, m := range multipliers {
		switch {
		case m.equality:
			identity.Multiples = append(identity.Multiples, proof.Multiple{Of: m.factors[0], By: m.free})
		case m.addRemainder():
			identity.Terms = append(identity.Terms, m.term())
		default:
			return identity, ErrRounding
		}
	}
	return identity, nil
}

// roundMultiplier returns the rounded multiplier, times unit, and its value as a polynomial.
func (r *refutation) roundMultiplier(ctx context.Context, g *generator, place int, unit *big.Rat) (*exactMultiplier, poly.Poly, error) {
	m := &exactMultiplier{generator: g, reaches: map[poly.Monomial][2]int{}}
	g.eachProduct(func(i, j int, monomial poly.Monomial, _ float64) {
		product := g.basis[i].Mul(g.terms[0].monomial)
		if !g.equality {
			product = product.Mul(g.basis[j])
		}
		if _, known := m.reaches[product]; monomial == product && (!known || i == j) {
			m.reaches[product] = [2]int{i, j}
		}
	})
	times := func(x float64) *big.Rat { return new(big.Rat).Mul(unit, new(big.Rat).SetFloat64(x)) }
	if g.equality {
		for i, monomial := range g.basis {
			m.free = m.free.Add(poly.Term(times(r.solution.Free[place+i]), monomial))
		}
		return m, m.free, nil
	}
	// The Gram matrix is block + margin*I. A power of two of at most half the margin goes to the remainder.
	exponent := math.Ilogb(r.margin) - 1
	spare, bits := math.Ldexp(1, exponent), min(guardBits-exponent, maxBits)
	gram := mat.NewSymDense(len(g.basis), nil)
	gram.CopySym(r.solution.Blocks[place])
	var remainder poly.Sum
	for i, monomial := range g.basis {
		gram.SetSym(i, i, gram.At(i, i)+r.margin-spare)
		m.diagonal = append(m.diagonal, times(spare))
		remainder.Add(poly.Term(m.diagonal[i], monomial.Mul(monomial)))
	}
	var factor mat.Cholesky
	if !factor.Factorize(gram) {
		return nil, poly.Poly{}, ErrRounding
	}
	for i := range g.basis {
		square := proof.Square{Weight: poly.NewNumber(times(math.Ldexp(1, -2*bits))), Row: make([]int64, len(g.basis))}
		for j := i; j < len(g.basis); j++ {
			square.Row[j] = int64(math.Round(math.Ldexp(factor.RawU().At(i, j), bits)))
		}
		m.squares = append(m.squares, square)
	}
	rounded := m.term()
	value, err := rounded.SumOfSquares(ctx)
	return m, value.Add(remainder.Poly()), err
}

func (m *exactMultiplier) term() proof.Term {
	t := proof.Term{Factors: m.factors, Squares: m.squares}
	for _, monomial := range m.basis {
		t.Basis = append(t.Basis, poly.FromMonomial(monomial))
	}
	return t
}

// absorb cancels the residual by polynomial division: each leading term goes to the first multiplier
// that can reach it. That is the one of the generator 1 wherever possible, which leaves nothing behind.
func absorb(ctx context.Context, residual poly.Poly, multipliers []*exactMultiplier) error {
	for !residual.IsZero() && ctx.Err() == nil {
		var rest poly.Sum
		rest.Add(residual)
		for monomial, coefficient := range residual.Terms() {
			m, entry := reaching(multipliers, monomial)
			if m == nil {
				return ErrRounding
			}
			change := coefficient.Quo(coefficient.Neg(coefficient), m.exact.Coefficient(m.terms[0].monomial))
			added := poly.Term(change, m.basis[entry[0]])
			if m.equality {
				m.free = m.free.Add(added)
			} else {
				added = added.Mul(poly.FromMonomial(m.basis[entry[1]]))
				m.corrections = append(m.corrections, correction{entry[0], entry[1], change})
			}
			if rest.AddProduct(added, m.exact); m.exact.Len() > 1 {
				break // the lower terms have changed
			}
		}
		residual = rest.Poly()
	}
	return ctx.Err()
}

func reaching(multipliers []*exactMultiplier, monomial poly.Monomial) (*exactMultiplier, [2]int) {
	for _, m := range multipliers {
		if entry, reaches := m.reaches[monomial]; reaches {
			return m, entry
		}
	}
	return nil, [2]int{}
}

// addRemainder writes the remainder as squares, by c*a*b = |c|/2 * ((a ± b)^2 - a^2 - b^2). It fails if
// the diagonal cannot pay for that.
func (m *exactMultiplier) addRemainder() bool {
	for _, c := range m.corrections {
		if c.i == c.j {
			m.diagonal[c.i].Add(m.diagonal[c.i], c.value)
			continue
		}
		half := new(big.Rat).Mul(c.value, big.NewRat(int64(c.value.Sign()), 2))
		m.squares = append(m.squares, proof.Square{Weight: poly.NewNumber(half), At: []int{c.j, c.i}, Row: []int64{1, int64(c.value.Sign())}})
		m.diagonal[c.i].Sub(m.diagonal[c.i], half)
		m.diagonal[c.j].Sub(m.diagonal[c.j], half)
	}
	for i, weight := range m.diagonal {
		if weight.Sign() < 0 {
			return false
		}
		m.squares = append(m.squares, proof.Square{Weight: poly.NewNumber(weight), At: []int{i}, Row: []int64{1}})
	}
	return true
}
