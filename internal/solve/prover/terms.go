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

// connected is a conjunction with no independent parts, in which no point was found. Its first constraint should be
// the negated goal.
type connected struct {
	prover *Prover
	cube   []model.Constraint
}

// connectedBudget counts linear programs, and the boxes of a branch and bound.
type connectedBudget struct{ programs, fewBoxes, manyBoxes int }

var fullConnectedBudget = connectedBudget{programs: 400, fewBoxes: 1 << 11, manyBoxes: 1 << 16}

func hasTerms(c connected, _ connectedBudget) bool { return len(c.prover.termsIn(c.cube)) > 0 }

// affordsLemmas fails for gaps over many terms, of which bounds on each trace's own terms would tell nothing.
func affordsLemmas(c connected, b connectedBudget) bool {
	const manyTerms = 8
	return hasTerms(c, b) && (len(c.prover.termsIn(c.cube)) <= manyTerms || !isAboutGaps(c, b))
}

const boxesName = "fact/boxes"

var boxesRow = strategy.Strategy[connected, connectedBudget, *proof.Fact]{Name: boxesName, Run: byFewBoxes}

// connectedStrategies see each conjunction that reads terms, and each other one that has no identity.
var connectedStrategies = strategy.Table[connected, connectedBudget, *proof.Fact]{
	// The gap between two traces, which has no margin where they meet. Bounds on the slopes stand for the functions.
	{Name: "fact/slopes", Applies: isAboutGaps, Run: bySlopes},
	// Branch and bound by enclosures. A few bounded variables with some margin take it less than one semidefinite program.
	boxesRow,
	// The terms become variables. Lemmas about them are added against each false point, until an identity is found.
	{Name: "fact/lemmas", Applies: affordsLemmas, Run: byLemmas},
	{Name: boxesName, Applies: hasTerms, Run: byManyBoxes},
}

// fact shows any conjunction to be empty.
func (p *Prover) fact(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	if len(p.termsIn(cube)) == 0 {
		return p.provePolynomial(ctx, cube)
	}
	if fact, err := p.opaque(cube).linear(ctx, cube); err == nil {
		return fact, nil
	}
	region := p.Scaling.Region(cube...)
	failure := ErrInhabited
	parts := region.Components()
	for i := range cube {
		if region.IsInDoubt(i) {
			parts = append(parts, []int{i})
		}
	}
	for _, rows := range parts {
		part := p.support(region, rows, len(cube))
		// A point proves nothing if it may have a floor that is not whole.
		if !region.IsInDoubt(rows[0]) && !slices.ContainsFunc(p.termsIn(part), p.isFloor) {
			if _, found := region.FindFrom(rows, p.Scaling.Origin()); found {
				continue
			}
		}
		prove := p.proveConnected
		switch {
		case len(p.termsIn(part)) == 0:
			prove = p.provePolynomial
		case region.IsInDoubt(rows[0]):
			prove = p.proveInDoubt
		}
		fact, err := prove(ctx, part)
		if err == nil || ctx.Err() != nil {
			return fact, ctx.Err()
		}
		failure = err
	}
	return nil, failure
}

// isSteepPart holds for a few variables of a network, with nonlinear laws and a nonlinear bound. Such an identity has
// a high degree, and each part would pay for its own.
func (c connected) isSteepPart() bool {
	isCurve := func(g model.Constraint) bool { return g.IsEquality() && g.Poly().Degree() > 1 }
	isCurvedBound := func(g model.Constraint) bool { return !g.IsEquality() && g.Poly().Degree() > 1 }
	isLocal := c.prover.system.Width() > numeric.ManyVariables && len(model.All(c.cube).Vars()) <= numeric.ManyVariables
	return isLocal && slices.ContainsFunc(c.cube, isCurve) && slices.ContainsFunc(c.cube, isCurvedBound)
}

// provePolynomial prefers an identity, whose failure also tells the user more.
func (p *Prover) provePolynomial(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	if c := (connected{p, cube}); c.isSteepPart() && strategy.IsOn(ctx, boxesName) {
		if fact, err := boxesRow.Try(ctx, c, fullConnectedBudget); err == nil {
			return fact, nil
		}
	}
	fact, failure := p.ProveEmpty(ctx, cube)
	if failure == nil || isInhabited(failure) || ctx.Err() != nil {
		return fact, failure
	}
	if fact, err := p.proveConnected(ctx, cube); err == nil {
		return fact, nil
	}
	return nil, failure
}

// proveInDoubt leaves out branch and bound, which is no more precise than the floating point that has the doubt.
func (p *Prover) proveInDoubt(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	return p.proveConnected(strategy.Without(ctx, boxesName), cube)
}

func (p *Prover) proveConnected(ctx context.Context, cube []model.Constraint) (fact *proof.Fact, err error) {
	c := connected{p, cube}
	err = errNoLemma
	for row := range connectedStrategies.Applicable(ctx, c, fullConnectedBudget) {
		fact, err = row.Try(ctx, c, fullConnectedBudget, slog.Int("constraints", len(cube)))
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
	for k := 0; k < len(needed); k++ { // the loop adds rows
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
