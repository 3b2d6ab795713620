package plan

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// samplingNote says of differential equations what the verdict is about, and what the formula's steps are in time.
func samplingNote(problem *model.Problem) string {
	var methods []string
	var sampling *model.Sampling
	onePeriod := true
	for _, plant := range problem.InUse {
		if plant.Sampling != nil {
			sampling = cmp.Or(sampling, plant.Sampling)
			onePeriod = onePeriod && sampling.Period.Cmp(plant.Sampling.Period) == 0
			methods = append(methods, fmt.Sprintf("%s sampled by %s", cmp.Or(plant.Name, "the model"), plant.Sampling))
		}
	}
	if sampling == nil {
		return ""
	}
	sentences := []string{fmt.Sprintf(" The verdict is about %s, and says nothing of the time between samples.", strings.Join(methods, " and "))}
	if !onePeriod {
		return sentences[0]
	}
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
