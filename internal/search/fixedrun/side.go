package fixedrun

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// run has the scaled point of each step. It is never changed once made.
type run []numeric.Point

// side is the leaders, or the partners. Its choices are its starts, and then its inputs step by step.
type side struct {
	states, inputs []poly.Var
	laws           []*numeric.Function
	// hull is convex, and holds the legal inputs.
	start, legal, hull, domain condition
}

func (s *search) newSide(ctx context.Context, first, end int) *side {
	p := s.problem
	legal := p.LegalInputs(first, end)
	d := &side{start: s.compile(p.Starts(first, end)), hull: s.compile(s.hullOf(ctx, legal)), domain: s.compile(p.Confines(first, end))}
	if first == 0 {
		d.legal = s.compile(legal)
	}
	for trace := first; trace < end; trace++ {
		d.states = append(d.states, p.StateVars(trace)...)
		d.inputs = append(d.inputs, p.InputVars(trace)...)
	}
	for _, v := range d.states {
		d.laws = append(d.laws, s.Scaling.Function(v, p.Law(v)))
	}
	return d
}

// hullOf puts a box in the place of each union.
func (s *search) hullOf(ctx context.Context, set model.Set) model.Set {
	var parts []model.Set
	for _, part := range set.Conjuncts() {
		if part.Kind() != model.Union {
			parts = append(parts, part)
			continue
		}
		cases, _ := s.Scaling.Region().Cases(ctx, part) // if there are too many, the first will do
		for _, v := range s.problem.Leaves(part.Vars()) {
			for _, direction := range []poly.Poly{s.Scaling.ScaledVariable(v), s.Scaling.ScaledVariable(v).Neg()} {
				if highest := numeric.Highest(cases, direction); isFinite(highest) {
					parts = append(parts, model.Where(direction.Sub(poly.Constant(numeric.Near(highest, numeric.Tolerance))), model.NonPositive))
				}
			}
		}
	}
	return model.And(parts...)
}

// isFinite tells a maximum from the end of an unbounded search, which is near numeric.Far.
func isFinite(x float64) bool { return max(x, -x) < numeric.Far/10 }

func (s *search) runOf(scenario *simulate.Scenario, horizon int) run {
	r := make(run, horizon)
	for t := range r {
		r[t] = slices.Clone(scenario.Start.At)
		for _, v := range slices.Concat(s.leaders.inputs, s.partners.inputs) {
			r[t][v] = scenario.Input(t).At[v]
		}
	}
	return s.partners.simulated(s.leaders.simulated(r))
}

// simulated fills in the side's later states, of a run that is still being made.
func (d *side) simulated(r run) run {
	for t := 1; t < len(r); t++ {
		for i, v := range d.states {
			r[t][v] = d.laws[i].At(r[t-1])
		}
	}
	return r
}

func (r run) clone() run {
	copied := make(run, len(r))
	for t, x := range r {
		copied[t] = slices.Clone(x)
	}
	return copied
}

func (d *side) choices(r run) int { return len(d.states) + len(r)*len(d.inputs) }

func (d *side) column(step, input int) int { return len(d.states) + step*len(d.inputs) + input }

// moved returns the run after a change of each choice.
func (d *side) moved(r run, change []float64) run {
	r = r.clone()
	for i, v := range d.states {
		r[0][v] += change[i]
	}
	for t := range r {
		for j, v := range d.inputs {
			r[t][v] += change[d.column(t, j)]
		}
	}
	return d.simulated(r)
}

// spliced returns a run in which the side does what it does in another.
func (d *side) spliced(r, from run) run {
	r = r.clone()
	for t := range r {
		for _, v := range slices.Concat(d.states, d.inputs) {
			r[t][v] = from[t][v]
		}
	}
	return r
}

// tangents holds how each state of each step of a run changes with the side's choices.
type tangents struct {
	*side
	run    run
	states [][][]float64
}

func (d *side) tangentsOf(r run) tangents {
	g := tangents{d, r, make([][][]float64, len(r))}
	for t := range r {
		for i := range d.states {
			if t > 0 {
				g.states[t] = append(g.states[t], g.of(d.laws[i].Piece(r[t-1]), t-1))
				continue
			}
			g.states[t] = append(g.states[t], make([]float64, d.choices(r)))
			g.states[t][i][i] = 1
		}
	}
	return g
}

// of returns the gradient, by the choices, of a polynomial at a step.
func (g tangents) of(p numeric.Poly, step int) []float64 {
	gradient := make([]float64, g.choices(g.run))
	p.Slopes(g.run[step], func(v poly.Var, slope float64) {
		if i := slices.Index(g.side.states, v); i >= 0 {
			floats.AddScaled(gradient, slope, g.states[step][i])
		} else if j := slices.Index(g.inputs, v); j >= 0 {
			gradient[g.column(step, j)] += slope
		}
	})
	return gradient
}

// addSlopes adds a multiple of a polynomial's gradient by the side's states.
func (d *side) addSlopes(sum []float64, factor float64, p numeric.Poly, x numeric.Point) {
	p.Slopes(x, func(v poly.Var, slope float64) {
		if i := slices.Index(d.states, v); i >= 0 {
			sum[i] += factor * slope
		}
	})
}
