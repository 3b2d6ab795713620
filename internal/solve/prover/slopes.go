package prover

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/relax"
)

// maxSlopes bounds the linear lemmas, each of which doubles the cases. A quadratic one only adds a few.
const maxSlopes = 4

// isAboutGaps holds if the equalities are linear in the terms, and some inequalities, at most quadratic, compare traces.
// A constant such as pi does not count.
func isAboutGaps(c connected, b connectedBudget) bool {
	isTooCurved := func(g model.Constraint) bool {
		degree := varyingDegree(g.Poly())
		return degree > 2 || g.IsEquality() && degree > 1
	}
	return hasTerms(c, b) && slices.ContainsFunc(c.cube, c.prover.comparesTraces) && !slices.ContainsFunc(c.cube, isTooCurved)
}

func varyingDegree(p poly.Poly) (degree int) {
	for m := range p.Support() {
		own := 0
		for v, exponent := range m.Powers() {
			if !model.IsGround(v) {
				own += exponent
			}
		}
		degree = max(degree, own)
	}
	return degree
}

func (p *Prover) comparesTraces(c model.Constraint) bool {
	leaves := p.system.Leaves(c.Poly().Vars())
	return !c.IsEquality() && slices.ContainsFunc(leaves, func(v poly.Var) bool { return p.system.TraceOf(v) != p.system.TraceOf(leaves[0]) })
}

// bySlopes ties the copies of each function by its slope, and knows nothing else of it. Linear gaps then take linear
// programs, and a quadratic distance takes the S-lemma.
func bySlopes(ctx context.Context, c connected, _ connectedBudget) (*proof.Fact, error) {
	rule := proof.Slope
	if slices.ContainsFunc(c.cube, func(g model.Constraint) bool { return c.prover.comparesTraces(g) && varyingDegree(g.Poly()) > 1 }) {
		rule = proof.SlopeProduct
	}
	opaque := c.prover.opaque(c.cube)
	// A range must follow from what is known of each trace alone, since that is how a way out of it is closed.
	apart := slices.DeleteFunc(slices.Clone(c.cube), c.prover.comparesTraces)
	relaxer := relax.New(opaque.Scaling.Region(c.cube...), apart)
	claims := relaxer.Slopes(ctx, rule)
	if len(claims) == 0 || rule == proof.Slope && len(claims) > maxSlopes {
		return nil, errNoLemma
	}
	if len(claims) > maxSlopes {
		c.prover.closeExits(ctx, model.All(apart), claims, opaque.gapsApart)
	}
	fact, err := c.prover.closeCases(ctx, c.cube, append(relaxer.Values(ctx), claims...), opaque.gapsApart)
	if err != nil {
		return nil, errNoLemma // a point may only be one that other lemmas exclude
	}
	return fact, nil
}

// closeExits proves each way out of a range on its own neighbourhood. As a case among all, it would cost as much as the network.
func (p *Prover) closeExits(ctx context.Context, given model.Set, claims []relax.Claim, oracle proof.Oracle) {
	for _, claim := range claims {
		for _, exit := range claim.Exits() {
			near, _ := p.Around(proof.Obligation{Bad: exit, Given: []model.Set{given}})
			_, _ = p.ledger.Close(ctx, near.Empty(), oracle) // what fails is one more case
		}
	}
}

// gapsApart proves a case by what it says of each trace alone, as for a way out of a range, or else by what it says of
// their gaps. A program with both would measure a small gap on the scale of the states, and have no margin.
func (p *Prover) gapsApart(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	if fact, err := p.linear(ctx, cube); err == nil {
		return fact, nil
	}
	if fact, err := p.ProveEmpty(ctx, slices.DeleteFunc(slices.Clone(cube), p.comparesTraces)); err == nil {
		return fact, nil
	}
	isAboutOneTrace := func(c model.Constraint) bool {
		return !c.IsEquality() && !p.comparesTraces(c) && varyingDegree(c.Poly()) > 0
	}
	return p.ProveEmpty(ctx, slices.DeleteFunc(slices.Clone(cube), isAboutOneTrace))
}
