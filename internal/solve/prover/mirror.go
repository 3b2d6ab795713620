package prover

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// mirrored looks for a known fact that fits a nonlinear conjunction once two traces change places. Half the
// cases of a symmetric property, such as a bound on abs(x[p] - x[q]), are the other half's mirror images.
func (p *Prover) mirrored(ctx context.Context, cube []model.Constraint) *proof.Fact {
	set, traces := model.All(cube), 0
	if set.Degree() < 2 {
		return nil
	}
	for _, v := range set.Vars() {
		traces = max(traces, p.system.TraceOf(v)+1)
	}
	for a := range traces {
		for b := range a {
			swap := p.system.Swap(a, b)
			if used, err := p.ledger.Close(ctx, set.Rename(swap), nil); err == nil && len(used) == 1 {
				return renamed(used[0], swap)
			}
		}
	}
	return nil
}

// renamed applies a permutation of the variables to a fact.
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
		if m.By = m.By.Rename(rename); !image.Constraints[m.Of].Poly().Equal(fact.Constraints[m.Of].Poly().Rename(rename)) {
			m.By = m.By.Neg()
		}
		image.Multiples = append(image.Multiples, m)
	}
	return image
}
