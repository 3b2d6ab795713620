package proof

import (
	"cmp"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// foreseeing gives the argument's foresight to the formula that it proves, which may be the negation. In that case
// the result is negated back, since all who take it negate it once more.
func (p *Proof) foreseeing(problem *model.Problem) (*model.Problem, error) {
	argument := cmp.Or(p.Holds, p.Negation)
	if argument == nil || argument.Foresight == nil {
		return problem, nil
	}
	directed := func(formula *model.Problem) *model.Problem {
		if argument == p.Negation {
			return formula.Negated()
		}
		return formula
	}
	foreseen, err := directed(problem).Foreseeing(argument.Foresight)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return directed(foreseen), nil
}
