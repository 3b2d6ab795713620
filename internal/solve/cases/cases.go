// Package cases builds the facts that split a conjunction into cases, each of which an exact identity closes.
package cases

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Split is a proof by cases in the making. The checker splits in the order of the calls to On, so a constraint whose
// failure is ruled out at once should come before what rests on it.
type Split struct {
	lemmas []proof.Lemma
	facts  []proof.Fact
	keys   []string // of every polynomial that is split on or assumed
}

// On splits the cases by whether a constraint holds.
func (s *Split) On(c model.Constraint) {
	s.lemmas = append(s.lemmas, proof.Lemma{Rule: proof.Split, On: c.Set()})
	s.keys = append(s.keys, c.Key())
}

// Close adds a fact that closes some of the cases.
func (s *Split) Close(fact *proof.Fact) {
	s.facts = append(s.facts, *fact)
	for _, c := range fact.Constraints {
		s.keys = append(s.keys, c.Key())
	}
}

// Fact returns the whole, about those constraints of a cube that the cases use.
func (s *Split) Fact(cube []model.Constraint) *proof.Fact {
	if len(s.lemmas) == 0 && len(s.facts) == 1 {
		return &s.facts[0]
	}
	used := slices.DeleteFunc(slices.Clone(cube), func(c model.Constraint) bool { return !slices.Contains(s.keys, c.Key()) })
	return &proof.Fact{Constraints: used, Lemmas: s.lemmas, Cases: s.facts}
}

// sides returns the two ways in which p is not 0.
func sides(p poly.Poly) []model.Constraint {
	return []model.Constraint{model.NewConstraint(p, model.Positive), model.NewConstraint(p, model.Negative)}
}

// ratio returns p/q, for two nonzero polynomials that are constant multiples of each other.
func ratio(p, q poly.Poly) *big.Rat {
	for m, c := range p.Terms() {
		return c.Quo(c, q.Coefficient(m))
	}
	return new(big.Rat)
}

// addMultiple adds a number times a constraint to an identity. Only an equality may have a negative one.
func addMultiple(fact *proof.Fact, i int, c *big.Rat) {
	switch {
	case c.Sign() == 0:
	case fact.Constraints[i].IsEquality():
		fact.Multiples = append(fact.Multiples, proof.Multiple{Of: i, By: poly.Constant(c)})
	default:
		fact.Terms = append(fact.Terms, proof.Term{Factors: []int{i}, Constant: poly.NewNumber(c)})
	}
}
