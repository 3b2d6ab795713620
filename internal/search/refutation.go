package search

import (
	"context"
	"errors"
	"fmt"
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
)

// falsifyRounds bounds a Refutation task to about a second for a small system.
const falsifyRounds = 3

// falsify carries out a Refutation task.
func (s *searcher) falsify(ctx context.Context) (err error) {
	s.result.Message = "A counterexample passed the exact checker."
	s.result.Piece.Whole, err = falsify.Find(ctx, s.Prover, &s.claim.Problem, falsifyRounds)
	return err
}

// simulationBehind reads from the failure of a search what its simulated runs showed.
func (s *searcher) simulationBehind(err error) task.Simulation {
	var miss *falsify.MissError
	switch {
	case errors.Is(err, errBestWitness):
		return task.Simulation{Saw: task.SawWitness}
	case errors.Is(err, witness.ErrNone):
		return task.Simulation{Saw: task.SawNoWitness}
	case !errors.As(err, &miss) || miss.Closest.Scenario == nil:
		return task.Simulation{}
	case miss.IsClear():
		return task.Simulation{Saw: task.SawViolation}
	}
	simulation := task.Simulation{Saw: task.SawMargin}
	if miss.IsNarrow() || miss.Approach != nil && isNearItsBound(miss.Approach) {
		simulation.Saw = task.SawThinMargin
	}
	if a := miss.Approach; a != nil {
		quantity := a.Quantity
		if s.change != nil {
			quantity = s.change.PolyBack(quantity)
		}
		simulation.Nearest = fmt.Sprintf("%.200s reaches %s at step %d, and the bound is %.6g", quantity.Format(s.claim.Name), apartFrom(a.Reached, a.Bound), a.Step, a.Bound)
	}
	return simulation
}

// apartFrom writes a number with a few digits, or as many as tell it from a bound.
func apartFrom(value, bound float64) (text string) {
	const fewestDigits, mostDigits = 4, 9
	for digits := fewestDigits; digits <= mostDigits; digits++ {
		if text = fmt.Sprintf("%.*g", digits, value); text != fmt.Sprintf("%.*g", digits, bound) {
			break
		}
	}
	return text
}

func isNearItsBound(a *simulate.Approach) bool {
	const share = 0.01
	return math.Abs(a.Reached-a.Bound) <= share*math.Abs(a.Bound)
}
