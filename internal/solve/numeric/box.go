package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// box has, for some sides, the bound on sign*v that a row on v alone gives.
type box map[side]float64

type side struct {
	v    poly.Var
	sign float64
}

// sideOf says from which side a linear term bounds its variable, in a row that is at least 0.
func sideOf(t Term) side { return side{t.vars[0], -math.Copysign(1, t.Value)} }

func boxOf(rows []Constraint) box {
	b := box{}
	for _, row := range rows {
		varying := slices.DeleteFunc(slices.Clone(row.Poly), Term.isConstant)
		if row.Degree() != 1 || len(varying) != 1 {
			continue
		}
		own, bound := sideOf(varying[0]), row.constant()/math.Abs(varying[0].Value)
		if known, found := b[own]; !found || bound < known {
			b[own] = bound
		}
	}
	return b
}
