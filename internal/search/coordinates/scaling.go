package coordinates

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Scaling scales the given states by the box round the natural ones. Where every bound is on a mixture of states, the
// problem's own numbers say nothing of any one.
func (c *Change) Scaling() *numeric.Scaling {
	marked := *c.given
	if !c.isMixed() {
		return numeric.NewScaling(&marked)
	}
	marked.Atoms = slices.Clip(marked.Atoms)
	wide := numeric.NewScaling(c.wide)
	for k, value := range c.basis.values {
		centre, radius := new(big.Rat), new(big.Rat)
		for _, v := range value.Vars() {
			weight := value.Coefficient(poly.Power(v, 1))
			ownCentre, ownRadius := wide.Extent(v)
			centre.Add(centre, new(big.Rat).Mul(weight, ownCentre))
			radius.Add(radius, weight.Mul(weight.Abs(weight), ownRadius))
		}
		offset := poly.Variable(marked.State(0, k)).Sub(poly.Constant(centre))
		ends := model.And(model.Where(offset.Add(poly.Constant(radius)), model.NonNegative), model.Where(offset.Sub(poly.Constant(radius)), model.NonPositive))
		marked.Atoms = append(marked.Atoms, model.Atom{Set: ends})
	}
	return numeric.NewScaling(&marked)
}
