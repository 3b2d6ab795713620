package plan

import (
	"fmt"
	"math/big"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// samplingNote says of differential equations what the verdict is about, and what the formula's steps are in time.
func samplingNote(problem *model.Problem) string {
	sampling := problem.Sampling
	if sampling == nil {
		return ""
	}
	sentences := []string{fmt.Sprintf(" The verdict is about the model sampled by %s, and says nothing of the time between samples.", sampling)}
	time := func(steps int) string {
		return poly.FormatNumber(new(big.Rat).Mul(big.NewRat(int64(steps), 1), sampling.Period))
	}
	for _, bound := range problem.TimeBounds {
		sentence := fmt.Sprintf("%s[%d,%d] is steps %[2]d to %[3]d, or time %s to %s.", bound.Operator, bound.First, bound.Last, time(bound.First), time(bound.Last))
		if bound.Last == automaton.Endless {
			sentence = fmt.Sprintf("%s[%d,inf] is from step %[2]d, or time %s.", bound.Operator, bound.First, time(bound.First))
		}
		sentences = append(sentences, sentence)
	}
	return strings.Join(sentences, " ")
}
