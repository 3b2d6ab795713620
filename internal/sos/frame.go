package sos

import (
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/reduce"
)

// Range is an interval.
type Range struct{ Low, High float64 }

// Frame says where variables typically lie. It only guides scaling, and may lack variables.
type Frame map[poly.Var]Range

// extreme keeps the scales well inside the range of floating point.
const extreme = 1e150

// Threshold returns the root of a linear polynomial in one variable.
func Threshold(p poly.Poly) (v poly.Var, at float64, ok bool) {
	vars := p.Vars()
	if len(vars) != 1 || p.Degree() != 1 {
		return 0, 0, false
	}
	root, _ := p.Solve(vars[0])
	at, _ = root.Coefficient(poly.One).Float64()
	return vars[0], at, math.Abs(at) < extreme
}

// Scaled returns the affine function of v that takes its range to about [-1, 1].
func (f Frame) Scaled(v poly.Var) poly.Poly {
	centre, radius := f[v].rounded()
	return poly.Variable(v).Sub(poly.Constant(centre)).Scale(radius.Inv(radius))
}

// rounded returns the centre and radius as short decimals, so that proofs and barriers stay short.
// An empty range gives 0 and 1.
func (r Range) rounded() (centre, radius *big.Rat) {
	half := (r.High - r.Low) / 2
	if half < 1/extreme {
		return new(big.Rat), big.NewRat(1, 1)
	}
	exponent := int(math.Floor(math.Log10(half)))
	unit := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		unit.Inv(unit)
	}
	inUnits := func(x float64) *big.Rat {
		whole := new(big.Rat).SetFloat64(math.Round(x / math.Pow10(exponent)))
		return whole.Mul(whole, unit)
	}
	return inUnits(r.Low + half), inUnits(half)
}

// rescale brings each variable to about [-1, 1], by the frame or else by the system's own bounds.
func (f Frame) rescale(s *reduce.System, vars []poly.Var) {
	for _, v := range vars {
		r, known := f[v]
		if own := bounds(s, v); !known && own.High-own.Low < 2*extreme {
			r = own
		}
		centre, radius := r.rounded()
		if value := poly.Variable(v).Scale(radius).Add(poly.Constant(centre)); !value.Equal(poly.Variable(v)) {
			s.Rescale(proof.Change{Var: v, Value: value})
		}
	}
}

func bounds(s *reduce.System, v poly.Var) Range {
	r := Range{math.Inf(-1), math.Inf(1)}
	for _, g := range s.G {
		if u, at, ok := Threshold(g); ok && u == v && g.Coefficient(poly.Power(v, 1)).Sign() > 0 {
			r.Low = max(r.Low, at)
		} else if ok && u == v {
			r.High = min(r.High, at)
		}
	}
	return r
}
