package witness

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// tuningMargin is the scaled depth that tuning seeks inside each set, so that rounding does no harm.
	tuningMargin = 0.02
	// Nelder-Mead gets so many evaluations for each vertex of its simplex. It stops sooner if the cost has not fallen
	// by the share stalled in patience iterations, and patiencePerParameter more for each parameter.
	evaluationsPerVertex = 30
	stalled              = 1e-4
	patience             = 6
	patiencePerParameter = 4
	// The parameters are rounded within a scaled distance that shrinks from the coarsest to the finest.
	coarsestRounding = 0.06
	finestRounding   = 1e-6
	roundingRatio    = 3
	// worthADigit is the share of its cost that longer numbers must save.
	worthADigit = 1e-3
)

// simplexSizes are the scaled sizes with which Nelder-Mead starts, and starts again from where it stopped.
var simplexSizes = []float64{0.25, 0.02}

var errNothingToTune = errors.New("no parameter to tune")

// family is the sketch of a policy that reads the first few parameters of the scaling.
type family struct {
	policy     policy
	parameters int
}

// coefficient stands for the unknown weight of a scaled quantity in the value of a variable.
type coefficient struct {
	v        poly.Var
	quantity poly.Poly
}

// complete minimises the shortfall over the parameters, from 0, and rounds them to short numbers.
func (f family) complete(ctx context.Context, s *synthesis) (rated, error) {
	if f.parameters == 0 {
		return rated{}, errNothingToTune
	}
	var best *rated
	var failure error
	at := make([]float64, f.parameters)
	for _, size := range simplexSizes {
		result, err := f.minimise(ctx, s, at, size)
		if err != nil {
			failure = err
			break
		}
		at = result.X
		for distance := coarsestRounding; distance > finestRounding; distance /= roundingRatio {
			next := s.rate(f.member(s.scaling, at, distance))
			if best == nil || next.cost < best.cost*(1-worthADigit) {
				best = &next
			}
			if best.cost <= simulate.Doubtful {
				return *best, nil
			}
		}
	}
	if best == nil {
		return rated{}, failure
	}
	return *best, nil
}

func (f family) minimise(ctx context.Context, s *synthesis, from []float64, simplexSize float64) (*optimize.Result, error) {
	machine := s.guided(f.policy)
	deep := objective{s.trials, tuningMargin}
	problem := optimize.Problem{Func: func(at []float64) float64 {
		if ctx.Err() != nil {
			return 0
		}
		return deep.cost(machine.WithParameters(at), numeric.Huge)
	}}
	settings := &optimize.Settings{
		FuncEvaluations: evaluationsPerVertex * (f.parameters + 1),
		Converger:       &optimize.FunctionConverge{Relative: stalled, Iterations: patience + patiencePerParameter*f.parameters},
	}
	return optimize.Minimize(problem, from, settings, &optimize.NelderMead{SimplexSize: simplexSize})
}

// member gives the parameters the shortest values within a distance.
func (f family) member(scaling *numeric.Scaling, at []float64, distance float64) policy {
	fix := func(p poly.Poly) poly.Poly {
		for i, x := range at {
			p = p.Substitute(scaling.Parameter(i), poly.Constant(numeric.Near(x, distance)))
		}
		return p
	}
	member := f.policy
	member.values = slices.Clone(member.values)
	for k, own := range member.values {
		member.values[k].Value = own.Value.Map(fix)
	}
	return member
}

// deviation returns the change of a variable for which a coefficient stands, with a parameter as its weight.
func (s *synthesis) deviation(c coefficient, parameter int) poly.Poly {
	_, radius := s.scaling.Extent(c.v)
	return poly.Variable(s.scaling.Parameter(parameter)).Mul(c.quantity).Scale(radius)
}

// loosened lets each value of a policy deviate by the scaled quantities that are listed for it, while parameters
// last. It passes each new value through finish.
func (s *synthesis) loosened(p policy, quantities func(value) []poly.Poly, finish func(value, poly.Poly) model.Piecewise) family {
	p.values = slices.Clone(p.values)
	parameters := 0
	for k, own := range p.values {
		listed := quantities(own)
		if len(listed) == 0 || parameters+len(listed) > numeric.Parameters || s.isForced(own) {
			continue
		}
		law := own.Value.Pieces()[own.Value.Len()-1].Value // of a saturated law, its linear part
		for _, quantity := range listed {
			law = law.Add(s.deviation(coefficient{own.Var, quantity}, parameters))
			parameters++
		}
		p.values[k].Value = finish(own, law)
	}
	return family{p, parameters}
}

// isForced reports whether a variable has one legal value, or is a start that an equality of the formula asks for.
func (s *synthesis) isForced(own value) bool {
	ends := s.limits(own.Var)
	if ends.areFinite() && ends.low.Cmp(ends.high) == 0 {
		return true
	}
	isMet := func(tie poly.Poly) bool { return tie.Substitute(own.Var, own.Value.Value).IsZero() }
	return own.isStart && slices.ContainsFunc(s.ties(s.TraceOf(own.Var)), isMet)
}
