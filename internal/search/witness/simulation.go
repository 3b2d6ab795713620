package witness

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// maxAffine is the most coefficients of a trace's affine simulation.
const maxAffine = 400

func maySimulate(s *synthesis, b budget) bool { return followsATrace(s, b) && s.IsAffine() }

// affineSimulations lists the families of affine maps x[q] = M*x[p] + m that affine inputs keep for ever: those
// that keep the formula's equalities as a copy does, and then all, if there are more. A copy is one such map, and
// the others differ from it by the kernel of a linear system.
func affineSimulations(_ context.Context, s *synthesis, _ budget) ([]sketch, error) {
	tied := family{policy: s.seed}
	free := family{policy: s.seed}
	for _, trace := range s.Existential() {
		tied = s.simulating(tied, trace, s.ties(trace))
		free = s.simulating(free, trace, nil)
	}
	if free.parameters > tied.parameters {
		return []sketch{tied, free}, nil
	}
	return []sketch{tied}, nil
}

// simulating lets one trace be any affine simulation of those before the first existential one, that keeps the ties.
func (s *synthesis) simulating(f family, trace int, ties []poly.Poly) family {
	sources := s.firstExistential()
	var coefficients []coefficient
	for _, v := range s.varsOf(trace) {
		coefficients = append(coefficients, coefficient{v, poly.Int(1)})
		for _, u := range s.readable(v, sources) {
			coefficients = append(coefficients, coefficient{v, s.scaling.ScaledVariable(u)})
		}
	}
	if len(coefficients) > maxAffine {
		return f
	}
	// In the kernel, variable k stands for coefficient k.
	var names, effects []poly.Poly
	for k, c := range coefficients {
		names = append(names, poly.Variable(poly.Var(k)))
		effects = append(effects, s.effect(c, ties))
	}
	laws := assign(s.varsOf(trace), s.copyOf(sources-1))
	for _, direction := range reduce.Kernel(names, effects) {
		if f.parameters == numeric.Parameters {
			break
		}
		for _, k := range direction.Vars() {
			c := coefficients[k]
			weight := direction.Coefficient(poly.Power(k, 1))
			law := &laws[laws.index(c.v)].Value
			law.Value = law.Value.Add(s.deviation(c, f.parameters).Scale(weight))
		}
		f.parameters++
	}
	f.policy = f.policy.with(laws, everywhere)
	return f
}

// effect is what a coefficient adds to the equations that a simulation must meet: one for each state, which says
// that the step keeps the map, and one for each tie. Each equation is tagged with a variable of its own.
func (s *synthesis) effect(c coefficient, ties []poly.Poly) poly.Poly {
	stepped := func(u poly.Var) poly.Poly { return s.Law(u).Value }
	_, radius := s.scaling.Extent(c.v)
	change := c.quantity.Scale(radius)
	var equations []poly.Poly
	for _, x := range s.StateVars(s.TraceOf(c.v)) {
		effect := change.Scale(stepped(x).Coefficient(poly.Power(c.v, 1)))
		if x == c.v {
			effect = effect.Sub(change.Compose(stepped))
		}
		equations = append(equations, effect)
	}
	for _, tie := range ties {
		equations = append(equations, change.Scale(tie.Coefficient(poly.Power(c.v, 1))))
	}
	var sum poly.Sum
	for i, equation := range equations {
		sum.AddProduct(equation, poly.Variable(s.scaling.Parameter(i)))
	}
	return sum.Poly()
}
