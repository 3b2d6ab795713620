package prover

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

var errNoImage = errors.New("no known fact is its mirror image")

// traces counts the traces up to the last one that the conjunction reads.
func (c *conjunction) traces() (count int) {
	for _, constraint := range c.region.Cube {
		for _, v := range constraint.Poly().Vars() {
			count = max(count, c.prover.system.TraceOf(v)+1)
		}
	}
	return count
}

// mayBeMirrored leaves out a linear conjunction, which is quicker to prove anew.
func mayBeMirrored(c *conjunction, _ budget) bool {
	return slices.ContainsFunc(c.region.Cube, func(constraint model.Constraint) bool { return constraint.Poly().Degree() > 1 }) && c.traces() > 1
}

// byMirror looks for a known fact that fits the conjunction once two traces change places.
func byMirror(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
	set := model.All(c.region.Cube)
	for a := range c.traces() {
		for b := range a {
			swap := c.prover.system.Swap(a, b)
			if used, err := c.prover.ledger.Close(ctx, set.Rename(swap), nil); err == nil && len(used) == 1 && isIdentity(used[0]) {
				return renamed(used[0], swap), nil
			}
		}
	}
	return nil, errNoImage
}

func isIdentity(fact *proof.Fact) bool {
	return len(fact.Lemmas) == 0 && len(fact.Cases) == 0 && fact.Boxes == nil
}

// renamed applies a one-to-one map of the variables to an identity.
func renamed(fact *proof.Fact, rename func(poly.Var) poly.Var) *proof.Fact {
	image := &proof.Fact{Positive: fact.Positive}
	for _, c := range fact.Constraints {
		image.Constraints = append(image.Constraints, model.NewConstraint(c.Poly().Rename(rename), c.Signs()))
	}
	for _, change := range fact.Changes {
		image.Changes = append(image.Changes, proof.Change{Var: rename(change.Var), Value: change.Value.Rename(rename)})
	}
	for _, term := range fact.Terms {
		term.Basis = slices.Clone(term.Basis)
		for k, b := range term.Basis {
			term.Basis[k] = b.Rename(rename)
		}
		image.Terms = append(image.Terms, term)
	}
	for _, m := range fact.Multiples {
		// An equality is stored with a positive first term, and that may now be another.
		m.By = m.By.Rename(rename)
		if !image.Constraints[m.Of].Poly().Equal(fact.Constraints[m.Of].Poly().Rename(rename)) {
			m.By = m.By.Neg()
		}
		image.Multiples = append(image.Multiples, m)
	}
	return image
}
