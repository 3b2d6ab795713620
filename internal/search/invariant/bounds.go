package invariant

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// effort says how closely bounds are sought.
type effort struct {
	// degree is the highest of a form, and ahead the number of steps before a query that are bounded.
	degree, ahead int
	// slack is the room that a bound leaves at each step, so that it can be rounded.
	slack float64
	// strict also tries whether a linear bound is never reached.
	strict bool
	// wholeEntry bounds what enters a network with all its constraints, which costs each part as much as the whole.
	wholeEntry bool
}

var (
	coarse = effort{degree: 1, slack: 1e-3}
	fine   = effort{degree: 2, ahead: 14, slack: 1e-6, strict: true}
	whole  = effort{degree: 1, slack: coarse.slack, wholeEntry: true}
)

const (
	// The errors of a bound's scaled value: a linear program is solved more closely than a nonlinear one.
	linearAccuracy, nonlinearAccuracy = 1e-10, 1e-7
	// A number is taken for the exact bound if none is shorter within so many times the error.
	isolation = 1e3
	// mostEntering is the most states for which even the coarse bounds see the whole of an entry.
	mostEntering = 128
)

// coarseBounds proposes bounds of linear forms. Once states have bounds, a quadratic rank has a chance.
func coarseBounds(ctx context.Context, s *Search, budget Budget) (findings, error) {
	candidates, err := s.bounds(ctx, s.coarseEffort(), budget)
	return findings{candidates: candidates, goalDegree: min(2, budget.High)}, err
}

func (s *Search) coarseEffort() effort {
	if len(s.states()) <= mostEntering {
		return whole
	}
	return coarse
}

func canBoundFinely(s *Search, budget Budget) bool { return !budget.Quick && !s.hasManyStates() }

// fineBounds proposes closer bounds, of more forms.
func fineBounds(ctx context.Context, s *Search, budget Budget) (findings, error) {
	candidates, err := s.bounds(ctx, fine, budget)
	return findings{candidates: candidates}, err
}

// hasWideEntry reports whether runs enter a network under a constraint over many of its states.
func hasWideEntry(s *Search, _ Budget) bool {
	isWide := func(conjunct model.Set) bool { return len(conjunct.Vars()) > numeric.ManyVariables }
	return len(s.states()) > mostEntering && slices.ContainsFunc(s.clauses.Transitions, func(t proof.Transition) bool {
		return t.From == proof.Outside && slices.ContainsFunc(model.And(t.Given...).Conjuncts(), isWide)
	})
}

// wideBounds proposes the coarse bounds that such a constraint gives.
func wideBounds(ctx context.Context, s *Search, budget Budget) (findings, error) {
	candidates, err := s.bounds(ctx, whole, budget)
	return findings{candidates: candidates}, err
}

// bounds lists, by location, the least bounds of some forms that the transitions keep.
func (s *Search) bounds(ctx context.Context, level effort, budget Budget) ([][]model.Set, error) {
	if budget.Low > level.degree {
		return nil, nil
	}
	level.ahead = max(level.ahead, budget.Ahead)
	var directions []direction
	for _, form := range s.directions(ctx, level) {
		if form.Degree() > budget.High {
			s.heldBack = true
			continue
		}
		directions = append(directions, s.bothWays(form)...)
	}
	return s.leastBounds(ctx, directions, level)
}

func (s *Search) leastBounds(ctx context.Context, directions []direction, level effort) ([][]model.Set, error) {
	policy, err := s.newPolicy(ctx, directions, level)
	if err != nil {
		return nil, err
	}
	tight, err := policy.iterate(ctx)
	if err != nil {
		return nil, err
	}
	loose := policy.least(level.slack)
	candidates := make([][]model.Set, s.clauses.Locations)
	for location, bounds := range tight {
		candidates[location] = s.pieces()
		for k, bound := range bounds {
			if isBounded(bound) {
				candidates[location] = append(candidates[location], directions[k].candidates(bound, loose[location][k], level)...)
			}
		}
	}
	return candidates, nil
}

// direction is a form that is scaled, and shifted, to lie about [-1, 1]: unit*(form - offset).
type direction struct {
	form         poly.Poly
	unit, offset *big.Rat
	// isOpposite says that the form is the negative of the one before it in a list.
	isOpposite bool
	// isNorm says that the form is a positive quadratic, whose bound is a radius. Steps are nearly linear in that.
	isNorm bool
	// part numbers the part of a network whose norm bounds the form.
	part int
}

func (s *Search) bothWays(form poly.Poly) []direction {
	form = form.Scale(model.NewConstraint(form, model.Zero).ReadableScale())
	up := direction{form: form, unit: s.Scaling.Unit(form), offset: s.Scaling.Rescale(form).Coefficient(poly.One), part: noPart}
	down := direction{form: form.Neg(), unit: up.unit, offset: new(big.Rat).Neg(up.offset), isOpposite: true, part: noPart}
	return []direction{up, down}
}

func (d direction) scaled() poly.Poly { return d.form.Sub(poly.Constant(d.offset)).Scale(d.unit) }

// candidates rounds a scaled bound: to the very number, if a short one stands out, and to one with room to spare.
func (d direction) candidates(tight, loose float64, level effort) (sets []model.Set) {
	// Rounding up may use this much of the slack, and leaves the rest for the steps.
	allowance := level.slack / 4
	if d.isNorm {
		return []model.Set{d.within(loose, allowance)}
	}
	accuracy := linearAccuracy
	if d.form.Degree() > 1 {
		accuracy = nonlinearAccuracy
	}
	exact := d.number(tight-accuracy, tight+accuracy)
	if d.part == noPart && exact.Cmp(d.number(tight-isolation*accuracy, tight+isolation*accuracy)) == 0 {
		closed := d.atMost(exact)
		sets = append(sets, closed)
		if level.strict && d.form.Degree() == 1 {
			edge := closed.Constraint()
			sets = append(sets, edge.WithSigns(edge.Signs()&^model.Zero).Set())
		}
	}
	if !isBounded(loose) {
		loose = tight + allowance/2 // what is conserved keeps any bound
	}
	return append(sets, d.atMost(d.number(loose, loose+allowance)))
}

// number returns the shortest value of the form whose scaled value lies between low and high.
func (d direction) number(low, high float64) *big.Rat {
	end := func(z float64) *big.Rat {
		value := numeric.Exact(z)
		return value.Add(value.Quo(value, d.unit), d.offset)
	}
	return numeric.Shortest(end(low), end(high))
}

func (d direction) atMost(value *big.Rat) model.Set {
	return model.Where(d.form.Sub(poly.Constant(value)), model.NonPositive)
}
