package prover

import (
	"context"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// withTerms is a conjunction that reads terms, in which no point was found. Its first constraint should be the negated goal.
type withTerms struct {
	prover *Prover
	cube   []model.Constraint
}

// termBudget bounds the work on a conjunction with terms.
type termBudget struct {
	// programs counts linear programs, and boxes the leaves of a branch and bound.
	programs, boxes int
}

var fullTermBudget = termBudget{programs: 600, boxes: 1 << 17}

// termStrategies see each independent part of a conjunction that reads terms.
var termStrategies = strategy.Table[withTerms, termBudget, *proof.Fact]{
	// The terms become variables. Lemmas about them are added against each false point, until an identity is found.
	{Name: "fact/lemmas", Run: byLemmas},
}

// fact shows any conjunction to be empty.
func (p *Prover) fact(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	if len(p.termsIn(cube)) == 0 {
		return p.ProveEmpty(ctx, cube)
	}
	if fact, err := p.opaque(cube).linear(ctx, cube); err == nil {
		return fact, nil
	}
	region := p.Scaling.Region(cube...)
	failure := ErrInhabited
	for _, rows := range region.Components() {
		part := p.support(region, rows, len(cube))
		// A point proves nothing if it may have a floor that is not whole.
		if _, found := region.FindFrom(rows, p.Scaling.Origin()); found && !slices.ContainsFunc(p.termsIn(part), p.isFloor) {
			continue
		}
		fact, err := p.proveConnected(ctx, part)
		if err == nil || ctx.Err() != nil {
			return fact, ctx.Err()
		}
		failure = err
	}
	return nil, failure
}

func (p *Prover) proveConnected(ctx context.Context, cube []model.Constraint) (fact *proof.Fact, err error) {
	if len(p.termsIn(cube)) == 0 {
		return p.ProveEmpty(ctx, cube)
	}
	c := withTerms{p, cube}
	err = errNoLemma
	for row := range termStrategies.Applicable(ctx, c, fullTermBudget) {
		fact, err = row.Try(ctx, c, fullTermBudget, slog.Int("constraints", len(cube)))
		if err == nil || ctx.Err() != nil || isInhabited(err) {
			break
		}
	}
	return fact, err
}

func (p *Prover) termsIn(cube []model.Constraint) []poly.Var {
	if len(p.system.Terms) == 0 {
		return nil
	}
	return p.system.TermsIn(model.All(cube).Vars())
}

func (p *Prover) isFloor(v poly.Var) bool {
	term, _ := p.system.Term(v)
	return term.Function == interval.Floor
}

// support lists the constraints behind some rows, with each equality that gives a value to something that they read.
// Rows from given on are the region's own conclusions, which lemmas must find again.
func (p *Prover) support(region *numeric.Region, rows []int, given int) (cube []model.Constraint) {
	needed := region.Support(rows)
	for k := 0; k < len(needed); k++ { //nolint:intrange // The loop adds rows.
		vars := region.Cube[needed[k]].Poly().Vars()
		for _, v := range slices.Concat(p.system.Leaves(vars), p.system.TermsIn(vars)) {
			if i, removed := region.Source(v); removed && !slices.Contains(needed, i) {
				needed = append(needed, i)
			}
		}
	}
	slices.Sort(needed)
	for _, i := range needed {
		if i < given {
			cube = append(cube, region.Cube[i])
		}
	}
	return cube
}

// opaque returns a prover to which the terms of a conjunction are variables like any other.
func (p *Prover) opaque(cube []model.Constraint) *Prover {
	return &Prover{system: p.system, Scaling: p.Scaling.Opaque(p.termsIn(cube))}
}

func (p *Prover) linear(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	return byLinearProgram(ctx, p.conjunction(p.Scaling.Region(cube...), nil), fullBudget)
}
