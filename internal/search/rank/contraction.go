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
	if len(gaps) > lyapunov.MaxStates {
		return l.guess(ctx, l.networkNorms(gaps)...)
	}
	return l.guessNorm(ctx, gaps)
}

// networkNorms lists sums of a norm for each part, since one for all the states would be dense: the part's own, and
// then the Euclidean one.
func (l *loop) networkNorms(gaps []poly.Poly) []model.Piecewise {
	system := l.product.System
	var byParts, euclidean poly.Sum
	isInPart := make([]bool, len(gaps))
	for _, part := range lyapunov.Parts(l.Scaling) {
		byParts.Add(lyapunov.OfGap(system, part.Norm, 0, 1))
		for _, v := range part.States {
			isInPart[system.Coordinate(v).Index] = true
		}
	}
	for i, gap := range gaps {
		euclidean.AddProduct(gap, gap)
		if !isInPart[i] {
			byParts.AddProduct(gap, gap)
		}
	}
	return []model.Piecewise{model.Smooth(byParts.Poly()), model.Smooth(euclidean.Poly())}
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
// small program, whatever the degree of the dynamics and however many cases a step has.
func (l *loop) guessNorm(ctx context.Context, difference []poly.Poly) (proved, error) {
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
