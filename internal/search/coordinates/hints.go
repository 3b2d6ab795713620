package coordinates

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// HintsInto writes hints in the natural states. It fails if a witness reads an idle state, or gives a part of a mixture.
func (c *Change) HintsInto(given model.Hints) (natural model.Hints, fits bool) {
	starts, fits := c.startsInto(given.Starts)
	if !fits {
		return natural, false
	}
	for _, hint := range slices.Concat(starts, given.Inputs) {
		value := hint.Value.Map(c.basis.into)
		if slices.ContainsFunc(value.Vars(), c.isIdle) {
			return natural, false
		}
		own := model.Assignment{Var: c.narrowVar(hint.Var), Value: value.Map(c.narrow)}
		if c.wide.IsState(hint.Var) {
			natural.Starts = append(natural.Starts, own)
		} else {
			natural.Inputs = append(natural.Inputs, own)
		}
	}
	natural.Invariants = each(given.Invariants, c.Into)
	return natural, true
}

// startsInto gives a value to each kept state of the wide problem that is made of hinted ones. The values read given states.
func (c *Change) startsInto(given []model.Assignment) (starts []model.Assignment, fits bool) {
	for trace := range c.given.Prefix {
		values, isHinted := make([]model.Piecewise, len(c.given.States)), map[poly.Var]bool{}
		for _, hint := range given {
			if at := c.given.Coordinate(hint.Var); at.Trace == trace {
				values[at.Index], isHinted[c.given.Twin(hint.Var, 0)] = hint.Value, true
			}
		}
		for k, form := range c.basis.forms {
			open := slices.DeleteFunc(slices.Clone(form.Vars()), func(v poly.Var) bool { return isHinted[v] })
			if len(open) == form.Len() || !slices.Contains(c.kept, k) {
				continue
			}
			value, err := combinations(&c.given.System, []poly.Poly{form}, values)
			if len(open) > 0 || err != nil {
				return nil, false
			}
			starts = append(starts, model.Assignment{Var: c.wide.State(trace, k), Value: value[0]})
		}
	}
	return starts, true
}
