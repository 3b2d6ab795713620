package coordinates

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

var errBoxes = errors.New("boxes are no boxes in other coordinates")

// Facts closes obligations of the given problem. Where only idle states were dropped, the facts of the natural proof
// serve as they are. Otherwise each case is proved in the natural states, or failing that by the given problem's prover.
func (c *Change) Facts(ctx context.Context, obligations proof.Obligations, natural []proof.Fact, given *prover.Prover) ([]proof.Fact, error) {
	ledger := proof.Ledger{System: &c.given.System}
	oracle := func(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
		return factOf(ctx, given, model.All(cube))
	}
	if c.isMixed() {
		oracle = c.mixedOracle(oracle)
		natural = nil
	}
	for _, fact := range natural {
		widened := c.widened(fact)
		if err := ledger.Add(ctx, &widened); err != nil {
			return nil, err
		}
	}
	return prover.Gather(obligations, func(o proof.Obligation) ([]*proof.Fact, error) { return ledger.Settle(ctx, o, oracle) })
}

// factOf shows that a conjunction is empty. It has one case, and so one fact.
func factOf(ctx context.Context, p *prover.Prover, conjunction model.Set) (*proof.Fact, error) {
	used, err := p.Prove(ctx, proof.Obligation{Name: "the proof holds in the given states", Bad: conjunction})
	if err != nil {
		return nil, err
	}
	if len(used) != 1 {
		return nil, proof.ErrOpen
	}
	return used[0], nil
}

func (c *Change) mixedOracle(fallback proof.Oracle) proof.Oracle {
	wide := prover.New(c.wide)
	return func(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
		fact, err := factOf(ctx, wide, model.All(cube).Map(c.basis.into))
		if err != nil {
			return fallback(ctx, cube)
		}
		unmixed, err := c.basis.unmixed(*fact)
		if err != nil {
			return fallback(ctx, cube)
		}
		return &unmixed, nil
	}
}

// restated changes what a fact says, and leaves what shows it.
func restated(fact proof.Fact, change func(poly.Poly) poly.Poly) proof.Fact {
	fact.Constraints = each(fact.Constraints, func(c model.Constraint) model.Constraint { return model.NewConstraint(change(c.Poly()), c.Signs()) })
	fact.Lemmas = each(fact.Lemmas, func(lemma proof.Lemma) proof.Lemma {
		lemma.On, lemma.Sum = lemma.On.Map(change), change(lemma.Sum)
		return lemma
	})
	return fact
}

// widened renames the variables of a fact. They stay in order, so each constraint stays primitive.
func (c *Change) widened(fact proof.Fact) proof.Fact {
	fact = restated(fact, c.widen)
	fact.Cases = each(fact.Cases, c.widened)
	fact.Changes = each(fact.Changes, func(change proof.Change) proof.Change {
		return proof.Change{Var: c.widenVar(change.Var), Value: c.widen(change.Value)}
	})
	fact.Terms = each(fact.Terms, func(term proof.Term) proof.Term {
		term.Basis = each(term.Basis, c.widen)
		return term
	})
	fact.Multiples = each(fact.Multiples, func(m proof.Multiple) proof.Multiple { return proof.Multiple{Of: m.Of, By: c.widen(m.By)} })
	if fact.Boxes != nil {
		boxes := *fact.Boxes
		boxes.Definitions = each(boxes.Definitions, func(e proof.Elimination) proof.Elimination {
			return proof.Elimination{Of: e.Of, Var: c.widenVar(e.Var)}
		})
		fact.Boxes = &boxes
	}
	return fact
}

// unmixed writes a fact in the old states. An identity begins by changing to the new ones, and then goes on as it was.
func (b basis) unmixed(fact proof.Fact) (_ proof.Fact, err error) {
	if fact.Boxes != nil {
		return fact, errBoxes
	}
	old := restated(fact, b.back)
	if len(fact.Lemmas) == 0 && len(fact.Cases) == 0 {
		old.Changes = append(b.changesFor(old.Constraints), fact.Changes...)
		return reweighted(old, b.stretches(fact.Constraints, old.Constraints)), nil
	}
	old.Cases = make([]proof.Fact, len(fact.Cases))
	for k, own := range fact.Cases {
		if old.Cases[k], err = b.unmixed(own); err != nil {
			return fact, err
		}
	}
	return old, nil
}

// changesFor repeats the steps of the basis for each trace and step whose states some constraints read.
func (b basis) changesFor(constraints []model.Constraint) (changes []proof.Change) {
	var done []model.Coordinate
	for _, v := range model.All(constraints).Vars() {
		at := b.system.Coordinate(v)
		row := model.Coordinate{Trace: at.Trace, Step: at.Step}
		if at.Index >= len(b.forms) || slices.Contains(done, row) {
			continue
		}
		done = append(done, row)
		move := b.beside(row)
		for _, step := range b.steps {
			changes = append(changes, proof.Change{Var: move(step.Var), Value: step.Value.Rename(move)})
		}
	}
	return changes
}

// stretches gives the factor by which each constraint grew when it was made primitive in the old states.
func (b basis) stretches(fresh, old []model.Constraint) (factors []*big.Rat) {
	for k, c := range old {
		for m, lead := range c.Oriented().Terms() {
			factors = append(factors, lead.Quo(lead, b.back(fresh[k].Oriented()).Coefficient(m)))
			break
		}
	}
	return factors
}

// reweighted keeps an identity true where each constraint has been multiplied by a factor.
func reweighted(fact proof.Fact, factors []*big.Rat) proof.Fact {
	product := func(of ...int) *big.Rat {
		total := big.NewRat(1, 1)
		for _, k := range of {
			total.Mul(total, factors[k])
		}
		return total
	}
	ratio := func(of ...int) *big.Rat { return new(big.Rat).Quo(product(fact.Positive...), product(of...)) }
	fact.Terms = each(fact.Terms, func(term proof.Term) proof.Term {
		times := func(n poly.Number) poly.Number {
			return poly.NewNumber(new(big.Rat).Mul(n.Rat(), ratio(term.Factors...)))
		}
		term.Constant = times(term.Constant)
		term.Squares = each(term.Squares, func(square proof.Square) proof.Square {
			square.Weight = times(square.Weight)
			return square
		})
		return term
	})
	fact.Multiples = each(fact.Multiples, func(m proof.Multiple) proof.Multiple { return proof.Multiple{Of: m.Of, By: m.By.Scale(ratio(m.Of))} })
	return fact
}
