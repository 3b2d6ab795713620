package witness

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// halfWay is the middle of a gap, in hundredths.
const halfWay = 50

// relays lists the inputs that switch from one limit to the other in the middle of a band that atoms give a state.
func relays(_ context.Context, t target, _ budget) ([]assignments, error) {
	ends := t.limits(t.vars[0])
	if !ends.areFinite() {
		return nil, nil
	}
	var values []model.Piecewise
	for _, x := range t.StateVars(t.trace) {
		band := t.thresholds(x)
		if len(band) < 2 {
			continue
		}
		middle := between(slices.MinFunc(band, (*big.Rat).Cmp), slices.MaxFunc(band, (*big.Rat).Cmp), halfWay)
		above := poly.Variable(x).Sub(poly.Constant(middle))
		values = append(values, ends.relay(above), ends.relay(above.Neg()))
	}
	return t.eachValue(values), nil
}

// relay is the upper limit where p is above 0, and the lower limit elsewhere.
func (l limits) relay(p poly.Poly) model.Piecewise {
	return model.If(model.Where(p, model.Positive), constant(l.high), constant(l.low))
}
