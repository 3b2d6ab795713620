package numeric

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Essential drops each linear row that the other linear rows imply, and each row that would only spoil a program. The first stays.
// Among many variables so does every bound of one, since a sparse identity pays for squares with both ends of a range.
func (r *Region) Essential(rows []int) []int {
	isWide := r.Dimension(rows) > ManyVariables
	return r.essential(rows, func(i int) bool {
		return i == rows[0] || isWide && r.Rows[i].Degree() == 1 && len(varsOf(r.Rows[i].Poly, nil)) == 1
	})
}

func (r *Region) essential(rows []int, stays func(row int) bool) []int {
	rows = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !stays(i) && (r.isLooser(rows, i) || r.isRemote(rows, i)) })
	linear := slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return r.Rows[i].Degree() > 1 })
	sides := sideCounts{}
	for _, i := range linear {
		sides.add(r.Rows[i].Poly, 1)
	}
	// Among very many variables, a row is held only against those that read no others than it does.
	isHuge := r.Dimension(linear) > hugeDimension
	byFirstVar := map[poly.Var][]int{}
	for _, i := range linear {
		if vars := varsOf(r.Rows[i].Poly, nil); isHuge && len(vars) > 0 {
			byFirstVar[vars[0]] = append(byFirstVar[vars[0]], i)
		}
	}
	isImplied := map[int]bool{}
	for _, i := range slices.Backward(linear) {
		if stays(i) || !sides.mayImply(r.Rows[i].Poly) {
			continue
		}
		others := linear
		if vars := varsOf(r.Rows[i].Poly, nil); isHuge {
			others = nil
			for _, v := range vars {
				others = append(others, r.readingOnly(byFirstVar[v], vars)...)
			}
		}
		others = slices.DeleteFunc(slices.Clone(others), func(k int) bool { return k == i || isImplied[k] })
		optimum, feasible := Maximise(r.Rows[i].Affine(-1, 0), r.Pick(others), r.scaling.Origin())
		if feasible && (optimum.Value < -clearDepth || optimum.Value < insideTolerance && !r.Rows[i].Strict) {
			isImplied[i] = true
			sides.add(r.Rows[i].Poly, -1)
		}
	}
	return slices.DeleteFunc(rows, func(i int) bool { return isImplied[i] })
}

// isLooser reports whether a nonlinear row is another one plus a positive number.
func (r *Region) isLooser(rows []int, i int) bool {
	if r.Rows[i].Degree() < 2 || r.Rows[i].Equality {
		return false
	}
	return slices.ContainsFunc(rows, func(k int) bool {
		// The terms fall by degree, so the first is no constant.
		if k == i || len(r.Rows[k].Poly) == 0 || r.Rows[k].Poly[0].Monomial != r.Rows[i].Poly[0].Monomial {
			return false
		}
		own := r.G[i].Scale(r.scaling.Unit(r.G[i]))
		gap := own.Sub(r.G[k].Scale(r.scaling.Unit(r.G[k])))
		return gap.Degree() == 0 && gap.Coefficient(poly.One).Sign() > 0
	})
}

// isRemote reports whether a linear row bounds far out what a nonlinear row keeps near. It would set the scale of its variable.
func (r *Region) isRemote(rows []int, i int) bool {
	const remote = 20 // radii from the centre
	distance := r.Rows[i].constant()
	return r.Rows[i].Degree() == 1 && distance > remote && slices.ContainsFunc(r.Pick(rows), func(nonlinear Constraint) bool {
		if nonlinear.Degree() < 2 {
			return false
		}
		halfway := Region{scaling: r.scaling, Rows: []Constraint{nonlinear, {Poly: r.Rows[i].Affine(-1, distance/2)}}}
		_, reached := halfway.FindFrom([]int{0, 1}, r.scaling.Origin())
		return !reached
	})
}

// sideCounts says how many linear rows bound each variable from each side.
type sideCounts map[side]int

func (s sideCounts) add(row Poly, count int) {
	for _, t := range row {
		if !t.isConstant() {
			s[sideOf(t)] += count
		}
	}
}

// mayImply is false if some variable of a counted row has no other row that bounds it from the same side.
func (s sideCounts) mayImply(row Poly) bool {
	return !slices.ContainsFunc(row, func(t Term) bool { return !t.isConstant() && s[sideOf(t)] < 2 })
}

// Irredundant returns the region's constraints without those that the others imply.
func (r *Region) Irredundant() (cube []model.Constraint) {
	var rows []int
	for _, component := range r.Components() {
		rows = append(rows, r.essential(component, func(int) bool { return false })...)
	}
	slices.Sort(rows)
	for i, c := range r.Cube {
		if _, isEssential := slices.BinarySearch(rows, i); isEssential || c.IsEquality() {
			cube = append(cube, c)
		}
	}
	return cube
}
