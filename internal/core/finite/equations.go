package finite

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// solveEquations finds a state or an input to which the equalities leave finitely many values, by Gauss-Jordan
// elimination. It takes a term for one more variable, and leaves the equalities among the constraints reduced.
func (e *enumeration) solveEquations(constraints []residual) (v poly.Var, values []*big.Rat, found bool) {
	var equations []*residual
	for k, c := range constraints {
		if c.signs == model.Zero {
			equations = append(equations, &constraints[k])
		}
	}
	for pivot := 0; ; pivot++ {
		for _, equation := range equations {
			if vars := equation.poly.Vars(); len(vars) == 1 && !model.IsTerm(vars[0]) {
				if values, found = e.roots(equation.poly, vars[0]); found {
					return vars[0], values, true
				}
			}
		}
		if pivot == len(equations) || !e.Spend(algebraWork*len(equations)) {
			return 0, nil, false
		}
		e.eliminate(equations, pivot)
	}
}

// eliminate takes the first variable of a linear equation out of the others, where they stay short.
func (e *enumeration) eliminate(equations []*residual, pivot int) {
	if equations[pivot].poly.Degree() != 1 {
		return
	}
	v := equations[pivot].poly.Vars()[0]
	value, _ := equations[pivot].poly.Solve(v)
	for k, equation := range equations {
		p := equation.poly
		staysShort := p.Degree() == 1 || value.Len() <= 1 || len(p.Vars()) <= 2 && len(value.Vars()) == 1
		if k != pivot && staysShort && p.DegreeIn(v) > 0 && e.Spend(algebraWork*(p.Len()+value.Len())) {
			equation.poly = e.substituted(p, v, value)
		}
	}
}

// roots lists the real roots of a polynomial in one variable, if it can show that all are rational. It divides them out,
// until what is left is linear, or is positive.
func (e *enumeration) roots(p poly.Poly, v poly.Var) (roots []*big.Rat, found bool) {
	p, _ = p.Primitive()
	var rising []*big.Rat
	for _, coefficient := range p.Collect(v) {
		rising = append(rising, coefficient.Coefficient(poly.One))
	}
	for rising[0].Sign() == 0 {
		roots = []*big.Rat{new(big.Rat)}
		rising = rising[1:]
	}
	if len(rising) > 2 {
		for _, candidate := range e.candidates(rising[0], rising[len(rising)-1]) {
			for len(rising) > 2 && e.Spend(algebraWork*len(rising)) {
				quotient, divides := deflate(rising, candidate)
				if !divides {
					break
				}
				roots, rising = append(roots, candidate), quotient
			}
		}
	}
	if len(rising) == 2 {
		root := new(big.Rat).Quo(rising[0], rising[1])
		return append(roots, root.Neg(root)), true
	}
	return roots, isDefinite(rising)
}

// isDefinite reports whether a polynomial that is not 0 at 0 has only even powers, all with one sign.
func isDefinite(rising []*big.Rat) bool {
	for power, c := range rising {
		if c.Sign() != 0 && (power%2 == 1 || c.Sign() != rising[0].Sign()) {
			return false
		}
	}
	return true
}

// deflate divides by x - root, with Horner's scheme.
func deflate(rising []*big.Rat, root *big.Rat) (quotient []*big.Rat, divides bool) {
	sums := slices.Clone(rising)
	for k := len(sums) - 2; k >= 0; k-- {
		carried := new(big.Rat).Mul(sums[k+1], root)
		sums[k] = carried.Add(carried, sums[k])
	}
	return sums[1:], sums[0].Sign() == 0
}

// candidates lists short fractions that may be roots: a divisor of the constant over one of the leading coefficient.
func (e *enumeration) candidates(constant, leading *big.Rat) (candidates []*big.Rat) {
	denominators := e.divisors(leading.Num())
	for _, num := range e.divisors(constant.Num()) {
		for _, den := range denominators {
			if e.Spend(algebraWork) {
				candidates = append(candidates, big.NewRat(num, den), big.NewRat(-num, den))
			}
		}
	}
	return candidates
}

// divisors lists the small divisors of a number that is not 0, and their cofactors.
func (e *enumeration) divisors(n *big.Int) (divisors []int64) {
	const largest, divisionWork = 1 << 12, 8
	size := new(big.Int).Abs(n)
	var quotient, rest big.Int
	for d := big.NewInt(1); d.Int64() <= largest && d.Cmp(size) <= 0 && e.Spend(divisionWork); d.SetInt64(d.Int64() + 1) {
		if quotient.QuoRem(size, d, &rest); rest.Sign() != 0 {
			continue
		}
		divisors = append(divisors, d.Int64())
		if quotient.IsInt64() && quotient.Int64() > largest {
			divisors = append(divisors, quotient.Int64())
		}
	}
	return divisors
}
