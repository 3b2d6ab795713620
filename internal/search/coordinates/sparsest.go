package coordinates

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// worthwhile is the most terms, in hundredths of the given ones, for which the user's own states are given up.
	worthwhile = 90
	// maxRewritten bounds the terms of all the problems that a descent rewrites, to some tenths of a second.
	maxRewritten = 1 << 13
)

// sparsest looks for the basis in which a problem has the fewest terms: from the forms that it suggests, by shears. If
// that saves little, it returns the problem itself.
func sparsest(given *model.Problem) (basis, *model.Problem) {
	system := &given.System
	unchanged := newBasis(system, units(system))
	forms := suggestedForms(given)
	if !slices.ContainsFunc(forms, func(form poly.Poly) bool { return form.Len() > 1 }) {
		return unchanged, given
	}
	suggested, err := newBasis(system, forms).rewritten(given)
	if err != nil {
		return unchanged, given
	}
	d := descent{forms: forms, problem: suggested, size: size(suggested)}
	for d.improves() {
	}
	if 100*d.size > worthwhile*size(given) {
		return unchanged, given
	}
	best := newBasis(system, each(d.forms, readable))
	wide, err := best.rewritten(given)
	if err != nil {
		return unchanged, given
	}
	return best, wide
}

// size counts the terms of a problem, but for the laws of its idle states. Each nonlinear monomial of the laws counts
// once more, since a product of two states hides their signs once it is a sum.
func size(problem *model.Problem) (terms int) {
	for _, p := range conditions(problem) {
		terms += p.Len()
	}
	nonlinear := map[poly.Monomial]bool{}
	for _, plant := range problem.Plants {
		for _, law := range keptOf(readVariables(problem), plant.Dynamics) {
			for _, p := range leaves(law) {
				terms += p.Len()
				for m := range p.Support() {
					if m.Degree() > 1 {
						nonlinear[m] = true
					}
				}
			}
		}
	}
	return terms + len(nonlinear)
}

// readable scales a form to whole weights, and then by a power of ten so that the largest has one digit before the point.
func readable(form poly.Poly) poly.Poly {
	form, _ = form.Primitive()
	ten := big.NewRat(10, 1)
	for _, v := range form.Vars() {
		for weight := form.Coefficient(poly.Power(v, 1)); weight.Abs(weight).Cmp(ten) >= 0; weight.Quo(weight, ten) {
			form = form.Scale(big.NewRat(1, 10))
		}
	}
	return form
}

// descent is a problem in the basis that has given it the fewest terms so far.
type descent struct {
	forms   []poly.Poly
	problem *model.Problem
	size    int
	// rewritten counts the work.
	rewritten int
}

// improves tries, for each pair of states that are read, to add a multiple of one to the other.
func (d *descent) improves() bool {
	before := d.size
	read := readVariables(d.problem)
	read = read[:len(read)-len(d.problem.Inputs)]
	for _, i := range read {
		for _, j := range read {
			if i != j && d.rewritten < maxRewritten {
				d.shear(i, j)
			}
		}
	}
	return d.size < before
}

// shear adds to state i the first multiple of state j that leaves fewer terms.
func (d *descent) shear(i, j int) {
	system := &d.problem.System
	d.rewritten += d.size / len(d.forms)
	for _, factor := range cancelling(d.problem, i, j) {
		forms := units(system)
		forms[i] = forms[i].Add(forms[j].Scale(factor))
		sheared, err := newBasis(system, forms).rewritten(d.problem)
		d.rewritten += d.size
		if err == nil && size(sheared) < d.size {
			d.forms[i] = d.forms[i].Add(d.forms[j].Scale(factor))
			d.problem, d.size = sheared, size(sheared)
			return
		}
		if d.rewritten >= maxRewritten {
			return
		}
	}
}

// cancelling lists the factors for which a shear cancels some term: one of state j against the same term with state i in
// its place, or one of the law of i against the same term in the law of j.
func cancelling(problem *model.Problem, i, j int) (factors []*big.Rat) {
	add := func(a, b *big.Rat) {
		if a.Sign() == 0 || b.Sign() == 0 {
			return
		}
		factor := new(big.Rat).Quo(a, b)
		if !slices.ContainsFunc(factors, func(known *big.Rat) bool { return known.Cmp(factor) == 0 }) {
			factors = append(factors, factor)
		}
	}
	all := conditions(problem)
	for _, plant := range problem.Plants {
		for _, law := range plant.Dynamics {
			all = append(all, leaves(law)...)
		}
		own, other := leaves(plant.Dynamics[i])[0], leaves(plant.Dynamics[j])[0]
		for m, c := range own.Terms() {
			add(c.Neg(c), other.Coefficient(m))
		}
	}
	for _, p := range all {
		for _, form := range slices.Concat(formsIn(&problem.System, p)) {
			add(form.Coefficient(poly.Power(problem.State(0, j), 1)), form.Coefficient(poly.Power(problem.State(0, i), 1)))
		}
	}
	return factors
}
