package witness

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// inputPrices weigh the scaled inputs against the scaled states in a quadratic barrier.
var inputPrices = []float64{1, 0.01, 30}

const (
	// riccatiSteps is enough for the gains of all but very slow systems to settle.
	riccatiSteps = 300
	// A gain is rounded by up to one part in gainParts, of its scaled size plus tinyGain.
	gainParts = 50
	tinyGain  = 1e-3
)

func mayControl(t target, b budget) bool { return isAtRest(t, b) && len(t.freeInputs(t.trace)) > 0 }

// feedback lists linear laws that hold a trace at an equilibrium. With the gains of the first, it also tracks
// each earlier trace.
func feedback(_ context.Context, t target, _ budget) (all []assignments, err error) {
	a, b := t.linearised(t.rest)
	for _, price := range inputPrices {
		gains, found := regulator(a, b, price)
		if !found {
			continue
		}
		all = append(all, t.laws(gains, t.valuesAt(t.rest))...)
		if t.scope == firstEquilibrium {
			for source := range t.trace {
				all = append(all, t.laws(gains, t.copyOf(source))...)
			}
		}
	}
	return all, nil
}

// linearised returns the slopes of the scaled dynamics at a point, by the states and by the free inputs.
func (t target) linearised(at numeric.Point) (a, b *mat.Dense) {
	states := t.StateVars(t.trace)
	free := t.freeInputs(t.trace)
	a = mat.NewDense(len(states), len(states), nil)
	b = mat.NewDense(len(states), len(free), nil)
	for i, x := range states {
		t.scaling.Function(x, t.Law(x)).Piece(at).Slopes(at, func(v poly.Var, slope float64) {
			if j := slices.Index(states, v); j >= 0 {
				a.Set(i, j, a.At(i, j)+slope)
			}
			if j := slices.Index(free, v); j >= 0 {
				b.Set(i, j, b.At(i, j)+slope)
			}
		})
	}
	return a, b
}

// regulator alternates between a quadratic barrier x'Px and the law u = -Kx that lowers it most. This is the
// Riccati recursion, so K tends to the linear-quadratic regulator:
//
//	K = (R + B'PB)^-1 B'PA,   P = Q + A'PA - (B'PA)'K,   with Q = I and R = price*I.
func regulator(a, b *mat.Dense, price float64) (gains *mat.Dense, found bool) {
	states, inputs := b.Dims()
	q := mat.NewDiagDense(states, slices.Repeat([]float64{1}, states))
	r := mat.NewDiagDense(inputs, slices.Repeat([]float64{price}, inputs))
	p := mat.DenseCopyOf(q)
	var k, pa, pb, weight, bpa, saved, doubled mat.Dense
	for range riccatiSteps {
		pa.Mul(p, a)
		pb.Mul(p, b)
		weight.Mul(b.T(), &pb)
		weight.Add(&weight, r)
		bpa.Mul(b.T(), &pa)
		if k.Solve(&weight, &bpa) != nil {
			return nil, false
		}
		p.Mul(a.T(), &pa)
		saved.Mul(bpa.T(), &k)
		p.Sub(p, &saved)
		doubled.Add(p, p.T()) // rounding must not build up in the skew part
		p.Scale(0.5, &doubled)
		p.Add(p, q)
	}
	norm := mat.Norm(&k, 1)
	return &k, norm > 0 && norm < numeric.Far
}

// laws writes u = aim(u) - K*(x - aim(x)), plain and saturated.
func (t target) laws(gains *mat.Dense, aim func(poly.Var) poly.Poly) []assignments {
	var plain, saturated assignments
	for j, u := range t.freeInputs(t.trace) {
		law := aim(u)
		for i, x := range t.StateVars(t.trace) {
			law = law.Sub(poly.Variable(x).Sub(aim(x)).Scale(t.shortGain(gains.At(j, i), x, u)))
		}
		plain = append(plain, model.Assignment{Var: u, Value: model.Smooth(law)})
		saturated = append(saturated, model.Assignment{Var: u, Value: t.saturated(u, law)})
	}
	return []assignments{plain, saturated}
}

// shortGain writes a scaled gain from a state to an input as a short number in the user's units.
func (s *synthesis) shortGain(scaled float64, state, input poly.Var) *big.Rat {
	_, stateRadius := s.scaling.Extent(state)
	_, inputRadius := s.scaling.Extent(input)
	unit := numeric.Float(new(big.Rat).Quo(inputRadius, stateRadius))
	return numeric.Near(scaled*unit, (math.Abs(scaled)+tinyGain)*unit/gainParts)
}
