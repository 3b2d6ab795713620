package rank

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/lyapunov"
)

// fixedPointError is the scaled distance within which a short number is taken for a coordinate of a fixed point.
const fixedPointError = 1e-7

func affordsNorm(l *loop, budget Budget) bool {
	return l.product.Problem.IsUniversal() && budget.High >= 2
}

func comparesTwoRuns(l *loop, budget Budget) bool {
	return affordsNorm(l, budget) && l.product.Traces == 2 && l.product.System.PlantIndex(0) == l.product.System.PlantIndex(1)
}

func followsOneRun(l *loop, budget Budget) bool {
	return affordsNorm(l, budget) && l.product.Traces == 1 && len(l.product.Problem.States) <= lyapunov.MaxStates
}

// contraction tries the distance between two traces.
func contraction(ctx context.Context, l *loop, _ Budget) (proved, error) {
	system := l.product.System
	var gaps []poly.Poly
	for i := range system.States {
		gaps = append(gaps, l.Scaling.ScaledVariable(system.State(0, i)).Sub(l.Scaling.ScaledVariable(system.State(1, i))))
	}
	return l.guessNorm(ctx, gaps)
}

// equilibrium tries the distance from a fixed point, with the inputs at their centres.
func equilibrium(ctx context.Context, l *loop, _ Budget) (proved, error) {
	at, found := l.linearisation().FixedPoint(l.Scaling.Origin())
	if !found {
		return proved{}, ErrNone
	}
	var offsets []poly.Poly
	for _, v := range l.product.System.StateVars(0) {
		fixed := poly.Constant(l.Scaling.Number(v, at[v]-fixedPointError, at[v]+fixedPointError))
		offsets = append(offsets, l.Scaling.ScaledVariable(v).Sub(l.Scaling.Scaled(v, fixed)))
	}
	return l.guessNorm(ctx, offsets)
}

func (l *loop) linearisation() lyapunov.Linearisation {
	return lyapunov.NewLinearisation(l.Scaling, l.product.System.StateVars(0))
}

// guessNorm tries a squared norm of a difference of states, which the Jacobian shrinks at every sample. That takes one
// small program, whatever the degree of the dynamics and however many cases a step has. In a network, where that
// program would be large and its norm dense, the norm is the Euclidean one.
func (l *loop) guessNorm(ctx context.Context, difference []poly.Poly) (proved, error) {
	if len(difference) > lyapunov.MaxStates {
		var squares poly.Sum
		for _, entry := range difference {
			squares.AddProduct(entry, entry)
		}
		return l.guess(ctx, model.Smooth(squares.Poly()))
	}
	linearised := l.linearisation()
	var jacobians []*mat.Dense
	for _, at := range slices.Concat(l.samples...) {
		jacobians = append(jacobians, linearised.At(at))
	}
	norm, err := lyapunov.Common(ctx, l.Scaling, jacobians, difference)
	if err != nil {
		return proved{}, ErrNone
	}
	return l.guess(ctx, model.Smooth(norm))
}
