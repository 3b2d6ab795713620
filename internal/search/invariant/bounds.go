package invariant

import (
	"context"
	"math"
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
}

var (
	coarse = effort{degree: 1, slack: 1e-3}
	fine   = effort{degree: 2, ahead: lookAhead, slack: 1e-6}
)

const (
	// With more than fewStates, only the simplest forms are bounded, and each on its own neighbourhood.
	fewStates    = 24
	policyRounds = 12
	maxSweeps    = 20000
	// unbounded stands for no bound. It is finite, so that a program can still say what a bound would be worth.
	unbounded = numeric.Far / 10
)

// direction is a form that is scaled, and shifted, to lie about [-1, 1]: unit*(form - offset).
type direction struct {
	form         poly.Poly
	unit, offset *big.Rat
}

func (d direction) scaled() poly.Poly { return d.form.Sub(poly.Constant(d.offset)).Scale(d.unit) }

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

// transfer is one case of a transition: how each direction reads before and after it, and for each direction
// after it a linear estimate in terms of the bounds before.
type transfer struct {
	from, to      int
	wide          bool
	region        *numeric.Region
	before, after []numeric.Poly
	peaks         []numeric.Point
	estimates     []estimate
	// at holds the bounds at which the estimates were made, and kept marks the directions that a step does not change.
	at   []float64
	kept []bool
}

type estimate struct {
	constant float64
	on       []int
	weights  []float64
}

// bound offers the least bounds of some forms that the transitions keep. It finds them by policy iteration:
// the duals of each step's program give the bounds after it as linear functions of those before, and
// the least solution of these is the next guess.
func (s *Search) bound(ctx context.Context, level effort) error {
	if len(s.states()) > fewStates && level.degree > 1 || s.Low > level.degree {
		return nil
	}
	var directions []direction
	for _, form := range s.directions(ctx, level) {
		if form.Degree() > s.High {
			continue
		}
		readable := form.Scale(model.NewConstraint(form, model.Zero).ReadableScale())
		for _, p := range []poly.Poly{readable, readable.Neg()} {
			directions = append(directions, direction{p, s.Scaling.Unit(p), s.Scaling.Rescale(p).Coefficient(poly.One)})
		}
	}
	transfers, err := s.transfers(ctx, directions)
	if err != nil {
		return err
	}
	var tight [][]float64
	for range policyRounds {
		for _, t := range transfers {
			if t.from != proof.Outside && (tight == nil || tight[t.from] == nil) {
				tight = s.least(transfers, len(directions), 0)
			}
			if t.estimate(tight); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		tight = s.least(transfers, len(directions), 0)
		if !slices.ContainsFunc(transfers, func(t *transfer) bool { return t.from != proof.Outside && !alike(t.at, tight[t.from]) }) {
			break
		}
	}
	loose, candidates := s.least(transfers, len(directions), level.slack), make([][]model.Set, s.clauses.Locations)
	for location, bounds := range tight {
		candidates[location] = s.literals()
		for k, b := range bounds {
			if b >= unbounded/2 {
				continue
			}
			d, roomy := directions[k], loose[location][k]
			accuracy := 1e-10
			if d.form.Degree() > 1 {
				accuracy = 1e-7
			}
			if exact := d.number(b-accuracy, b+accuracy); exact.Cmp(d.number(b-1e3*accuracy, b+1e3*accuracy)) == 0 {
				closed := d.atMost(exact)
				if candidates[location] = append(candidates[location], closed); level == fine && d.form.Degree() == 1 {
					edge := closed.Constraint()
					candidates[location] = append(candidates[location], edge.WithSigns(edge.Signs()&^model.Zero).Set())
				}
			}
			if roomy >= unbounded/2 {
				roomy = b + level.slack/8 // what is conserved keeps any bound
			}
			candidates[location] = append(candidates[location], d.atMost(d.number(roomy, roomy+level.slack/4)))
		}
	}
	return s.offerAt(ctx, candidates)
}

func alike(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < 1e-9 })
}

func (s *Search) transfers(ctx context.Context, directions []direction) (all []*transfer, err error) {
	for k, m := range s.clauses.Transitions {
		cases, err := s.casesOf(ctx, k)
		if err != nil {
			return nil, err
		}
		for _, r := range cases {
			inner, found := r.Find()
			if !found {
				continue
			}
			t := &transfer{wide: len(s.states()) > fewStates, from: m.From, to: m.To, region: r, peaks: slices.Repeat([]numeric.Point{inner}, len(directions))}
			for pair := range slices.Chunk(directions, 2) {
				old, next := r.Substitute(pair[0].scaled()), r.Substitute(pair[0].scaled().Rename(s.clauses.Arrival(m)))
				before, after, kept := s.Scaling.Poly(old), s.Scaling.Poly(next), m.From != proof.Outside && old.Degree() > 1 && old.Equal(next)
				t.kept = append(t.kept, kept, kept)
				t.before, t.after = append(t.before, before, before.Affine(-1, 0)), append(t.after, after, after.Affine(-1, 0))
			}
			all = append(all, t)
		}
	}
	return all, nil
}

// estimate solves the transfer's programs at the given bounds, if runs reach its source.
func (t *transfer) estimate(bounds [][]float64) {
	var rows []numeric.Constraint
	var on []int
	switch {
	case t.from == proof.Outside && t.estimates != nil, t.from != proof.Outside && (bounds[t.from] == nil || alike(t.at, bounds[t.from])):
		return
	case t.from != proof.Outside:
		t.at = bounds[t.from]
		for k, p := range t.before {
			if p.Degree() > 0 {
				rows, on = append(rows, numeric.Constraint{Poly: p.Affine(-1, bounds[t.from][k])}), append(on, k)
			}
		}
	}
	rows = append(rows, slices.DeleteFunc(slices.Clone(t.region.Rows), func(row numeric.Constraint) bool { return len(row.Poly) == 0 })...)
	estimates, local := make([]estimate, len(t.after)), numeric.NewLocalProblem(rows, t.after...)
	starts := t.peaks
	if !t.wide && slices.ContainsFunc(t.after, func(p numeric.Poly) bool { return p.Degree() > 1 }) {
		starts = append(local.Corners(t.peaks[0]), t.peaks...)
	}
	for k, objective := range t.after {
		if t.kept[k] {
			// A climb along a curve is a little off, and what is conserved would pile that up.
			estimates[k] = estimate{on: []int{k}, weights: []float64{1}}
			continue
		}
		if t.wide && t.from != proof.Outside {
			local = numeric.NewRelaxation(rows, objective)
		}
		peak, found := local.Maximise(objective, t.peaks[k])
		for j := 0; j < len(starts) && found && !t.wide && objective.Degree() > 1; j++ {
			// A nonlinear objective may have a higher peak elsewhere.
			if objective.At(starts[j]) > peak.Value+1e-9 {
				if other, reached := local.Maximise(objective, starts[j]); reached && other.Value > peak.Value {
					peak = other
				}
			}
		}
		if !found {
			return
		}
		t.peaks[k], estimates[k].constant = peak.At, peak.Value
		for i, j := range on {
			if e, weight := &estimates[k], peak.Duals[i]; weight > 1e-9 {
				e.constant, e.on, e.weights = e.constant-weight*bounds[t.from][j], append(e.on, j), append(e.weights, weight)
			}
		}
	}
	t.estimates = estimates
}

// least returns the least bounds, by location, that leave some slack above every estimate. A location that no
// run reaches has none.
func (s *Search) least(transfers []*transfer, directions int, slack float64) [][]float64 {
	bounds := make([][]float64, s.clauses.Locations)
	for sweep, rising := 0, true; rising; sweep++ {
		rising = false
		for _, t := range transfers {
			if t.estimates == nil || t.from != proof.Outside && bounds[t.from] == nil {
				continue
			}
			if bounds[t.to] == nil {
				bounds[t.to] = slices.Repeat([]float64{-numeric.Far}, directions)
			}
			for k, e := range t.estimates {
				value := e.constant + slack
				for i, j := range e.on {
					value += e.weights[i] * bounds[t.from][j]
				}
				if value = min(value, unbounded); value > bounds[t.to][k]+1e-12 {
					if sweep > maxSweeps && value > bounds[t.to][k]+1e-8 {
						value = unbounded
					}
					bounds[t.to][k], rising = value, sweep < 2*maxSweeps
				}
			}
		}
	}
	return bounds
}
