package witness

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

const (
	// maxLemmaStates is the most states, over all traces, for which the lemma's program is set up.
	maxLemmaStates = 8
	lemmaDegree    = 2
	// lawRounding is the distance within which a scaled coefficient of h is moved to a short number.
	lawRounding = 2e-3
	// The barrier has one location.
	locations = 1
	location  = 0
)

var (
	errNoStep   = errors.New("no step is left for a barrier to fall along")
	errNoWeight = errors.New("the barrier gives the inputs no weight")
)

// Separation asks for a barrier that is below 0 on From, above 0 on Avoid, and falls along Step. All
// three leave the existential inputs free.
type Separation struct {
	From, Avoid, Step model.Set
}

func hasSmallSeparation(s *synthesis, _ budget) bool {
	return s.Separation != nil && len(s.Inputs) > 0 && len(s.Prefix)*len(s.States) <= maxLemmaStates
}

func lemmaForLoweringInputs(ctx context.Context, s *synthesis, _ budget) ([]sketch, error) {
	return newLemma(s).solve(ctx, big.NewRat(1, 1))
}

func lemmaForRaisingInputs(ctx context.Context, s *synthesis, _ budget) ([]sketch, error) {
	return newLemma(s).solve(ctx, big.NewRat(-1, 1))
}

// lemma is the paper's program for inputs: a quadratic B and affine h with
//
//	lambda*B(x) - B(f(x, w)) >= sign * sum of (w[i] - h[i])   for every input w,
//
// so that B falls where w = h. Each h[i] is also kept within its input's limits, without which a large
// h meets the inequality for any B. The form suits a barrier that the inputs push one way.
//
// The unknowns are B's coefficients, a weight t of the right side, and t times the coefficients of h.
type lemma struct {
	*synthesis
	inputs       []poly.Var
	coefficients []coefficient
}

func newLemma(s *synthesis) lemma {
	l := lemma{synthesis: s}
	for _, trace := range s.Existential() {
		l.inputs = append(l.inputs, s.InputVars(trace)...)
	}
	for _, v := range l.inputs {
		l.coefficients = append(l.coefficients, coefficient{v, poly.Int(1)})
		for _, u := range s.readable(v) {
			if !slices.Contains(l.inputs, u) {
				l.coefficients = append(l.coefficients, coefficient{v, s.scaling.ScaledVariable(u)})
			}
		}
	}
	return l
}

func (l lemma) solve(ctx context.Context, sign *big.Rat) ([]sketch, error) {
	var coordinates []poly.Poly
	for _, v := range l.AllStates(len(l.Prefix)) {
		coordinates = append(coordinates, l.scaling.ScaledVariable(v))
	}
	template, err := invariant.NewTemplate(coordinates, lemmaDegree, locations)
	if err != nil {
		return nil, err
	}
	steps := l.steps(ctx, l.Separation.Step, location, l.Next)
	if len(steps) == 0 {
		return nil, errNoStep
	}
	lambda := invariant.Contractions[0] // only the likeliest, since this is one proposal of many
	conditions := template.Falls(steps, lambda)
	ofBarrier := len(conditions[0].Terms)
	rightSide := l.rightSide(sign)
	for k := range conditions {
		conditions[k].Terms = append(conditions[k].Terms, rightSide...)
	}
	stay := func(v poly.Var) poly.Var { return v }
	conditions = append(conditions, template.Falls(l.steps(ctx, l.Separation.From, proof.Outside, stay), lambda)...)
	for _, step := range l.steps(ctx, l.Separation.Avoid, location, stay) {
		conditions = append(conditions, template.Positive(location, step.Cube))
	}
	for _, terms := range l.withinLimits() {
		conditions = append(conditions, sos.Condition{Given: steps[0].Cube, Terms: append(make([]poly.Poly, ofBarrier), terms...)})
	}
	unknowns := ofBarrier + len(rightSide)
	for k, c := range conditions {
		conditions[k].Terms = slices.Concat(c.Terms, make([]poly.Poly, unknowns-len(c.Terms)))
	}
	solution, err := template.Solve(ctx, conditions, l.scaling)
	if err != nil {
		return nil, err
	}
	weight := solution[ofBarrier]
	if !(weight > 0) { // also for NaN
		return nil, errNoWeight
	}
	return []sketch{givenInputs{l.laws(weight, solution[ofBarrier+1:])}}, nil
}

func (l lemma) steps(ctx context.Context, set model.Set, from int, arrival func(poly.Var) poly.Var) []invariant.Step {
	cases, _ := l.scaling.Region().Cases(ctx, set) // leaving some out only weakens a proposal
	return invariant.Steps(ctx, cases, from, location, arrival)
}

// rightSide is sign * sum of (h[i] - w[i]), in terms of t and the coefficients of t*h.
func (l lemma) rightSide(sign *big.Rat) []poly.Poly {
	var inputs poly.Poly
	for _, v := range l.inputs {
		inputs = inputs.Add(l.scaling.ScaledVariable(v))
	}
	terms := []poly.Poly{inputs.Neg().Scale(sign)}
	for _, c := range l.coefficients {
		terms = append(terms, c.quantity.Scale(sign))
	}
	return terms
}

// withinLimits says, in the same terms, that each h lies within its input's limits.
func (l lemma) withinLimits() (conditions [][]poly.Poly) {
	for _, v := range l.inputs {
		ends := l.limits(v)
		if ends.low != nil {
			conditions = append(conditions, l.room(v, ends.low, big.NewRat(-1, 1)))
		}
		if ends.high != nil {
			conditions = append(conditions, l.room(v, ends.high, big.NewRat(1, 1)))
		}
	}
	return conditions
}

// room is side * (limit - h) for one input.
func (l lemma) room(v poly.Var, limit, side *big.Rat) []poly.Poly {
	terms := []poly.Poly{l.scaling.Scaled(v, poly.Constant(limit)).Scale(side)}
	for _, c := range l.coefficients {
		var term poly.Poly
		if c.v == v {
			term = c.quantity.Scale(side).Neg()
		}
		terms = append(terms, term)
	}
	return terms
}

// laws writes each h with short numbers, given t and the coefficients of t*h.
func (l lemma) laws(weight float64, weighted []float64) assignments {
	return assign(l.inputs, func(v poly.Var) poly.Poly {
		var h poly.Sum
		for k, c := range l.coefficients {
			if c.v == v {
				h.Add(c.quantity.Scale(numeric.Near(weighted[k]/weight, lawRounding)))
			}
		}
		return l.scaling.Unscaled(v, h.Poly())
	})
}

// givenInputs is the sketch of the best policy with other inputs, which are saturated if they fail as they are.
type givenInputs struct{ laws assignments }

func (g givenInputs) complete(ctx context.Context, s *synthesis) (rated, error) {
	plain := s.descendAround(ctx, s.best.policy, g.laws)
	if s.passesTrials(plain) {
		return plain, nil
	}
	saturated := slices.Clone(g.laws)
	for k, a := range saturated {
		saturated[k].Value = s.saturated(a.Var, a.Value.Value)
	}
	return s.descendAround(ctx, s.best.policy, saturated), nil
}
