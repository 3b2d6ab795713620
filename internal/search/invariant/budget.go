package invariant

// Budget bounds the work of a search.
type Budget struct {
	// Low and High bound the degree of a lemma.
	Low, High int
	// Quick leaves out what takes a sum-of-squares program, and the finest bounds.
	Quick bool
	// Ahead is the number of steps before a query that even the coarse bounds look at.
	Ahead int
}

// UpTo is the budget for every strategy up to a degree.
func UpTo(degree int) Budget { return Budget{Low: 1, High: degree} }

// synthesises reports whether polynomials of a degree are worth a sum-of-squares program. An odd degree above 1
// costs as much as the next even one, and can do less.
func (b Budget) synthesises(degree int) bool {
	worthwhile := degree == 1 || degree%2 == 0 || degree == b.High
	return worthwhile && !b.Quick && b.Low <= degree && degree <= b.High
}

// degrees lists those that are synthesised above one degree and up to another.
func (b Budget) degrees(above, upTo int) (degrees []int) {
	for degree := above + 1; degree <= upTo; degree++ {
		if b.synthesises(degree) {
			degrees = append(degrees, degree)
		}
	}
	return degrees
}
