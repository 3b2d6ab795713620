package search

import (
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/sos"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// frameOf guesses where each variable lies, from the numbers with which the manifest compares it.
func frameOf(claim *task.Claim) sos.Frame {
	sets := []model.Set{claim.Starts(), claim.InputSet}
	for _, pair := range claim.Pairs {
		sets = append(sets, pair.From, pair.While, pair.Avoid)
	}
	width := poly.Var(claim.Width())
	seen := sos.Frame{}
	for _, set := range sets {
		for c := range set.Constraints() {
			if v, at, ok := threshold(c.Poly()); ok {
				known, found := seen[v%width]
				if !found {
					known = sos.Range{Low: at, High: at}
				}
				seen[v%width] = sos.Range{Low: min(known.Low, at), High: max(known.High, at)}
			}
		}
	}
	frame := sos.Frame{}
	for v := range poly.Var(claim.VarCount(max(len(claim.Prefix), 1))) {
		if known := seen[v%width]; known.Low < known.High {
			frame[v] = known
		}
	}
	return frame
}

// threshold returns the root of a linear polynomial in one variable.
func threshold(p poly.Poly) (v poly.Var, at float64, ok bool) {
	vars := p.Vars()
	if len(vars) != 1 || p.Degree() != 1 {
		return 0, 0, false
	}
	root, _ := p.Solve(vars[0])
	at, _ = root.Coefficient(poly.One).Float64()
	return vars[0], at, math.Abs(at) < 1e150
}

// scaled returns (v - centre)/radius, with both rounded to short numbers so that barriers stay readable.
func scaled(v poly.Var, frame sos.Frame) poly.Poly {
	r, known := frame[v]
	half := (r.High - r.Low) / 2
	if !known || half < 1e-150 {
		return poly.Variable(v)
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
	radius := inUnits(half)
	return poly.Variable(v).Sub(poly.Constant(inUnits(r.Low + half))).Scale(radius.Inv(radius))
}
