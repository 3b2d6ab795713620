package prover

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/relax"
)

var errNoLemma = errors.New("no lemma about its functions closes it")

func isInhabited(err error) bool { return errors.Is(err, ErrInhabited) }

const (
	// nonlinearCost is what a nonlinear conjunction counts for, in linear programs.
	nonlinearCost = 10
	// maxRefinements bounds how deeply facts are nested, within the checker's limit.
	maxRefinements = 28
)

// refiner closes a conjunction by lemmas and cases.
type refiner struct {
	*Prover
	// opaque proves the cases.
	opaque      *Prover
	left, depth int
}

func byLemmas(ctx context.Context, c connected, b connectedBudget) (*proof.Fact, error) {
	r := &refiner{Prover: c.prover, opaque: c.prover.opaque(c.cube), left: b.programs}
	region := r.opaque.Scaling.Region(c.cube...)
	return r.closeWith(ctx, c.cube, relax.New(region, nil).Exact(ctx), nil)
}

// refine closes a case. The lemmas on the path to it are already among its constraints.
func (r *refiner) refine(ctx context.Context, cube []model.Constraint, path []relax.Claim) (*proof.Fact, error) {
	r.left--
	r.depth++
	defer func() { r.depth-- }()
	if r.left < 0 || r.depth > maxRefinements {
		return nil, errNoLemma
	}
	if fact, err := r.opaque.linear(ctx, cube); err == nil {
		return fact, nil
	}
	region := r.opaque.Scaling.Region(cube...)
	if slices.ContainsFunc(region.Rows, func(row numeric.Constraint) bool { return row.Degree() > 1 }) {
		r.left -= nonlinearCost
	}
	relaxer := relax.New(region, cube[1:])
	// An equality may tie two arguments only in this case.
	if claims := fresh(relaxer.Exact(ctx), path); len(claims) > 0 {
		return r.closeWith(ctx, cube, claims, path)
	}
	at, found := region.Find()
	if !found {
		return r.prove(ctx, cube, relaxer, path)
	}
	claims := relaxer.Against(ctx, at, path)
	if len(claims) == 0 {
		return r.doubt(ctx, cube, region, relaxer.Constants(ctx), path)
	}
	if claims = fresh(claims, path); len(claims) == 0 {
		return nil, errNoLemma
	}
	r.proveRanges(ctx, cube, claims)
	return r.closeWith(ctx, cube, claims, path)
}

// doubt looks again at a case that has a point, since that may rest on the last digits of a constant.
func (r *refiner) doubt(ctx context.Context, cube []model.Constraint, region *numeric.Region, constants, path []relax.Claim) (*proof.Fact, error) {
	if len(constants) == 0 {
		return nil, ErrInhabited
	}
	if constants = fresh(constants, path); len(constants) > 0 {
		return r.closeWith(ctx, cube, constants, path)
	}
	return byExactProgram(ctx, r.opaque.conjunction(region, slices.Concat(region.Components()...)), fullBudget)
}

// prove closes a case that seems to have no point, even with its terms free.
func (r *refiner) prove(ctx context.Context, cube []model.Constraint, relaxer *relax.Relaxer, path []relax.Claim) (*proof.Fact, error) {
	isQuotientRange := func(c relax.Claim) bool {
		return c.Rule == proof.Split && slices.ContainsFunc(c.On.Vars(), r.isQuotient)
	}
	if !slices.ContainsFunc(path, isQuotientRange) {
		if claims := relaxer.Quotients(ctx); len(claims) > 0 {
			r.proveRanges(ctx, cube, claims)
			return r.closeWith(ctx, cube, claims, path)
		}
	}
	fact, err := r.opaque.ProveEmpty(ctx, cube)
	if err == nil || ctx.Err() != nil {
		return fact, err
	}
	if claims := fresh(relaxer.Constants(ctx), path); len(claims) > 0 {
		return r.closeWith(ctx, cube, claims, path)
	}
	return nil, errNoLemma
}

func (p *Prover) isQuotient(v poly.Var) bool {
	term, _ := p.system.Term(v)
	return term.Kind == model.Quotient
}

func fresh(claims []relax.Claim, path []relax.Claim) []relax.Claim {
	return slices.DeleteFunc(claims, func(c relax.Claim) bool {
		return slices.ContainsFunc(path, func(k relax.Claim) bool { return k.Set.Equal(c.Set) })
	})
}

// proveRanges shows, where it can, that the arguments stay in the lemmas' ranges. With the way out of the range for
// its goal, that takes a smaller program than it would as one more case.
func (r *refiner) proveRanges(ctx context.Context, cube []model.Constraint, claims []relax.Claim) {
	for _, claim := range claims {
		for _, exit := range claim.Exits() {
			_, _ = r.ledger.Close(ctx, model.And(exit, model.All(cube)), r.withoutGoal) // what fails is one more case
		}
	}
}

// withoutGoal proves a conjunction whose second constraint was the goal. That is left out unless all is linear.
func (r *refiner) withoutGoal(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	fact, err := r.opaque.linear(ctx, cube)
	if err == nil || len(cube) < 2 {
		return fact, err
	}
	return r.opaque.ProveEmpty(ctx, slices.Delete(slices.Clone(cube), 1, 2))
}

// closeWith refines each case of a conjunction and some lemmas.
func (r *refiner) closeWith(ctx context.Context, cube []model.Constraint, claims []relax.Claim, path []relax.Claim) (*proof.Fact, error) {
	path = slices.Concat(path, claims)
	return r.closeCases(ctx, cube, claims, func(ctx context.Context, part []model.Constraint) (*proof.Fact, error) {
		return r.refine(ctx, part, path)
	})
}

// closeCases returns a fact that closes each case of a conjunction and some lemmas. It keeps just what that takes.
func (p *Prover) closeCases(ctx context.Context, cube []model.Constraint, claims []relax.Claim, oracle proof.Oracle) (*proof.Fact, error) {
	used, err := p.ledger.Close(ctx, assuming(cube, claims), oracle)
	if err != nil {
		return nil, err
	}
	suffices := func(cube []model.Constraint, claims []relax.Claim) bool {
		facts, err := p.ledger.Close(ctx, assuming(cube, claims), nil)
		if err == nil {
			used = facts
		}
		return err == nil
	}
	claims = thinned(claims, func(fewer []relax.Claim) bool { return suffices(cube, fewer) })
	cube = thinned(cube, func(fewer []model.Constraint) bool { return suffices(fewer, claims) })
	if len(claims) == 0 && len(used) == 1 {
		return used[0], ctx.Err()
	}
	fact := &proof.Fact{Constraints: cube}
	for _, claim := range claims {
		fact.Lemmas = append(fact.Lemmas, claim.Lemma)
	}
	for k, inner := range used {
		if !slices.Contains(used[:k], inner) {
			fact.Cases = append(fact.Cases, *inner)
		}
	}
	return fact, ctx.Err()
}

func assuming(cube []model.Constraint, claims []relax.Claim) model.Set {
	sets := []model.Set{model.All(cube)}
	for _, claim := range claims {
		sets = append(sets, claim.Set)
	}
	return model.And(sets...)
}

// thinned drops each item without which the rest suffice, the last first.
func thinned[T any](items []T, suffice func([]T) bool) []T {
	// Each try goes through all the items, and a claim about a whole network needs nearly all of them.
	const most = 128
	if len(items) > most {
		return items
	}
	for k := range slices.Backward(items) {
		if fewer := slices.Delete(slices.Clone(items), k, k+1); suffice(fewer) {
			items = fewer
		}
	}
	return items
}
