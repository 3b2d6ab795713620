package rank

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

func hasDegrees(_ *loop, budget Budget) bool { return len(budget.Degrees) > 0 }

// polynomial synthesises functions that are above 0 on the accepting edges and fall on every edge.
func polynomial(ctx context.Context, l *loop, budget Budget) (proved, error) {
	steps, accepting := l.templateSteps(ctx)
	if len(accepting) == 0 {
		return proved{}, ErrNone
	}
	choices := l.Coordinates(ctx, l.states[0], l.guard(l.accepting), accepting[0].Cube)
	for _, degree := range budget.Degrees {
		for _, coordinates := range choices {
			templates, _ := l.Templates(coordinates, degree, len(l.states)) // one that is too large is only left out
			for _, template := range templates {
				if result, found := l.fit(ctx, template, steps, accepting); found {
					return result, nil
				}
				if err := ctx.Err(); err != nil {
					return proved{}, err
				}
			}
		}
	}
	return proved{}, ErrNone
}

// templateSteps lists the loop's steps between the polynomials of its states, and the accepting ones among them.
func (l *loop) templateSteps(ctx context.Context) (steps, accepting []invariant.Step) {
	for _, i := range l.edges {
		edge := l.automaton().Edges[i]
		own := invariant.Steps(ctx, l.steps[i], slices.Index(l.states, edge.From), slices.Index(l.states, edge.To), l.product.System.Next)
		steps = append(steps, own...)
		if slices.Contains(l.accepting, i) {
			accepting = append(accepting, own...)
		}
	}
	return steps, accepting
}

// contractions lists the values of lambda in V(next) < lambda*V. With 1 the function itself is a rank, so that comes
// first. With less it is one above the level 0, which gains nothing where every edge accepts.
func (l *loop) contractions() []*big.Rat {
	last := len(invariant.Contractions) - 1
	below, one := invariant.Contractions[:last], invariant.Contractions[last:]
	if l.alwaysAccepts() {
		return one
	}
	return slices.Concat(one, below)
}

// fit looks for a rank of one template.
func (l *loop) fit(ctx context.Context, template invariant.Template, steps, accepting []invariant.Step) (proved, bool) {
	var positive []sos.Condition
	for _, step := range accepting {
		positive = append(positive, template.Positive(step.From, step.Cube))
	}
	for _, lambda := range l.contractions() {
		coefficients, _ := template.Solve(ctx, append(template.Falls(steps, lambda), positive...), l.Scaling) // a failure has no roundings
		for polys := range template.Roundings(coefficients) {
			values := make([]model.Piecewise, l.automaton().States)
			for k, state := range l.states {
				values[state] = model.Smooth(polys[k])
			}
			if result, found := l.try(ctx, values); found {
				return result, true
			}
		}
	}
	return proved{}, false
}
