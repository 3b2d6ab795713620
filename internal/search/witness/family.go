package witness

import (
	"slices"

	"gonum.org/v1/gonum/optimize"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

const (
	// tuningMargin is the scaled depth that tuning seeks inside each set, so that rounding does no harm.
	tuningMargin = 0.02
	// maxAffine is the most coefficients of a trace's affine simulation.
	maxAffine = 400
)

// family is a strategy that reads the first few parameters of the scaling.
type family struct {
	strategy
	parameters int
}

// coefficient stands for the unknown weight of a scaled quantity in the value of a variable.
type coefficient struct {
	v        poly.Var
	quantity poly.Poly
}

// tune minimises the shortfall over a family's parameters, from 0, and rounds them to short numbers.
func (l *ladder) tune(f family) (best rated, found bool) {
	if f.parameters == 0 || f.parameters > numeric.Parameters {
		return rated{}, false
	}
	machine := l.guided(f.strategy)
	objective := optimize.Problem{Func: func(x []float64) float64 {
		if machine.Parameters = x; l.ctx.Err() != nil {
			return 0
		}
		return l.shortfall(machine, tuningMargin, numeric.Huge)
	}}
	at := make([]float64, f.parameters)
	for _, size := range []float64{0.25, 0.02} {
		settings := &optimize.Settings{
			FuncEvaluations: 30 + 30*f.parameters,
			Converger:       &optimize.FunctionConverge{Relative: 1e-4, Iterations: 6 + 4*f.parameters},
		}
		result, err := optimize.Minimize(objective, at, settings, &optimize.NelderMead{SimplexSize: size})
		if err != nil {
			break
		}
		at = result.X
		for distance := 0.06; distance > 1e-6; distance /= 3 {
			if trial := l.rate(l.fixed(f, at, distance), numeric.Huge); !found || trial.cost < best.cost*(1-1e-3) {
				best, found = trial, true
			}
			if best.cost <= simulate.Doubtful {
				return best, true
			}
		}
	}
	return best, found
}

// fixed gives the parameters the shortest values within a distance.
func (l *ladder) fixed(f family, at []float64, distance float64) strategy {
	s := f.strategy
	s.values = slices.Clone(s.values)
	for k, own := range s.values {
		s.values[k].Value = own.Value.Map(func(p poly.Poly) poly.Poly {
			for i, x := range at {
				p = p.Substitute(l.scaling.Parameter(i), poly.Constant(numeric.Near(x, distance)))
			}
			return p
		})
	}
	return s
}

// deviation returns a change of v by a parameter times a scaled quantity.
func (l *ladder) deviation(v, parameter poly.Var, quantity poly.Poly) poly.Poly {
	_, radius := l.scaling.Extent(v)
	return poly.Variable(parameter).Mul(quantity).Scale(radius)
}

// offsets lets each start and constant input move. With gains, each start may also follow the same state
// of the trace before it, and each free input is saturated feedback on its own states.
func (l *ladder) offsets(s strategy, gains bool) family {
	f := family{strategy: s}
	f.values = slices.Clone(s.values)
	for k, own := range f.values {
		trace := l.TraceOf(own.Var)
		low, high := l.limits(own.Var)
		value := own.Value.Pieces()[own.Value.Len()-1].Value // of a saturated law, its linear part
		var quantities []poly.Poly
		switch {
		case low != nil && high != nil && low.Cmp(high) == 0, own.start && l.isTied(own):
		case own.start && gains && trace > 0:
			quantities = []poly.Poly{poly.Int(1), l.scaling.Scaled(own.Var, l.copied(own.Var, trace-1))}
		case own.start, !gains && own.Value.Split == nil && value.Degree() == 0:
			quantities = []poly.Poly{poly.Int(1)}
		case gains && slices.Contains(l.freeInputs(trace), own.Var):
			quantities = []poly.Poly{poly.Int(1)}
			for _, x := range l.StateVars(trace) {
				quantities = append(quantities, l.scaling.ScaledVariable(x))
			}
		}
		if f.parameters+len(quantities) > numeric.Parameters || quantities == nil {
			continue
		}
		for _, quantity := range quantities {
			value = value.Add(l.deviation(own.Var, l.scaling.Parameter(f.parameters), quantity))
			f.parameters++
		}
		if f.values[k].Value = model.Smooth(value); gains && !own.start {
			f.values[k].Value = l.clipped(own.Var, value)
		}
	}
	return f
}

// isTied reports whether a value is just what an equality of the formula asks for.
func (l *ladder) isTied(own value) bool {
	return slices.ContainsFunc(l.ties(l.TraceOf(own.Var)), func(p poly.Poly) bool { return p.Substitute(own.Var, own.Value.Value).IsZero() })
}

// simulations lists, for affine dynamics, the families of affine maps x[q] = M*x[p] + m that affine inputs
// keep for ever. A copy is one such map, and the others differ from it by the kernel of a linear system.
func (l *ladder) simulations(seed strategy) (families []family) {
	first := l.Existential()[0]
	if first == 0 || !l.IsAffine() {
		return nil
	}
	for _, tied := range []bool{true, false} {
		f := family{strategy: seed}
		for _, trace := range l.Existential() {
			var ties []poly.Poly
			if tied {
				ties = l.ties(trace)
			}
			f = l.simulating(f, trace, first, ties)
		}
		if len(families) == 0 || f.parameters > families[0].parameters {
			families = append(families, f)
		}
	}
	return families
}

// simulating lets one trace be any affine simulation of the first few that keeps the ties as a copy does.
func (l *ladder) simulating(f family, trace, sources int, ties []poly.Poly) family {
	vars := slices.Concat(l.StateVars(trace), l.InputVars(trace))
	var coefficients []coefficient
	for _, v := range vars {
		coefficients = append(coefficients, coefficient{v, poly.Int(1)})
		for u := range l.State(sources, 0) {
			if l.visible(v, []poly.Var{u}) {
				coefficients = append(coefficients, coefficient{v, l.scaling.ScaledVariable(u)})
			}
		}
	}
	if len(coefficients) > maxAffine {
		return f
	}
	stepped := func(u poly.Var) poly.Poly { return l.Law(u).Value }
	// The effect of a coefficient on each equation is tagged with a variable of its own.
	names, effects := make([]poly.Poly, len(coefficients)), make([]poly.Poly, len(coefficients))
	for k, c := range coefficients {
		_, radius := l.scaling.Extent(c.v)
		change := c.quantity.Scale(radius)
		var sum poly.Sum
		for i, x := range l.StateVars(trace) {
			effect := change.Scale(stepped(x).Coefficient(poly.Power(c.v, 1)))
			if x == c.v {
				effect = effect.Sub(change.Compose(stepped))
			}
			sum.AddProduct(effect, poly.Variable(l.scaling.Parameter(i)))
		}
		for i, tie := range ties {
			sum.AddProduct(change.Scale(tie.Coefficient(poly.Power(c.v, 1))), poly.Variable(l.scaling.Parameter(len(l.States)+i)))
		}
		names[k], effects[k] = poly.Variable(poly.Var(k)), sum.Poly()
	}
	m := l.each(vars, sources-1, l.copied)
	for _, direction := range reduce.Kernel(names, effects) {
		if f.parameters == numeric.Parameters {
			break
		}
		for _, k := range direction.Vars() {
			c, own := coefficients[k], &m[slices.Index(vars, coefficients[k].v)].Value
			own.Value = own.Value.Add(l.deviation(c.v, l.scaling.Parameter(f.parameters), c.quantity).Scale(direction.Coefficient(poly.Power(k, 1))))
		}
		f.parameters++
	}
	f.strategy = f.with(m, everywhere)
	return f
}
