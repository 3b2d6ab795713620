package invariant

import (
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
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
}

var (
	coarse = effort{degree: 1, slack: 1e-3}
	fine   = effort{degree: 2, ahead: 14, slack: 1e-6, strict: true}
)

const (
	// The errors of a bound's scaled value: a linear program is solved more closely than a nonlinear one.
	linearAccuracy, nonlinearAccuracy = 1e-10, 1e-7
	// A number is taken for the exact bound if none is shorter within so many times the error.
	isolation = 1e3
)

// coarseBounds proposes bounds of linear forms. Once states have bounds, a quadratic rank has a chance.
func coarseBounds(ctx context.Context, s *Search, budget Budget) (findings, error) {
	candidates, err := s.bounds(ctx, coarse, budget)
	return findings{candidates: candidates, goalDegree: min(2, budget.High)}, err
}

func canBoundFinely(s *Search, budget Budget) bool { return !budget.Quick && !s.hasManyStates() }

// fineBounds proposes closer bounds, of more forms.
func fineBounds(ctx context.Context, s *Search, budget Budget) (findings, error) {
	candidates, err := s.bounds(ctx, fine, budget)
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
		readable := form.Scale(model.NewConstraint(form, model.Zero).ReadableScale())
		directions = append(directions, s.direction(readable), s.direction(readable.Neg()))
	}
	policy, err := s.newPolicy(ctx, directions)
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
}

func (s *Search) direction(form poly.Poly) direction {
	return direction{form, s.Scaling.Unit(form), s.Scaling.Rescale(form).Coefficient(poly.One)}
}

func (d direction) scaled() poly.Poly { return d.form.Sub(poly.Constant(d.offset)).Scale(d.unit) }

// candidates rounds a scaled bound: to the very number, if a short one stands out, and to one with room to spare.
func (d direction) candidates(tight, loose float64, level effort) (sets []model.Set) {
	accuracy := linearAccuracy
	if d.form.Degree() > 1 {
		accuracy = nonlinearAccuracy
	}
	exact := d.number(tight-accuracy, tight+accuracy)
	if exact.Cmp(d.number(tight-isolation*accuracy, tight+isolation*accuracy)) == 0 {
		closed := d.atMost(exact)
		sets = append(sets, closed)
		if level.strict && d.form.Degree() == 1 {
			edge := closed.Constraint()
			sets = append(sets, edge.WithSigns(edge.Signs()&^model.Zero).Set())
		}
	}
	// Rounding up may use this much of the slack, and leaves the rest for the steps.
	allowance := level.slack / 4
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
