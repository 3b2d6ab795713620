package reduce

import "hyperbarrier.dev/hyperbarrier/internal/core/poly"

// Pair is a vector and its image under a linear map, each written as a polynomial.
type Pair struct{ Source, Image poly.Poly }

// Echelon is a Gaussian elimination in progress: pairs whose images are independent. The zero value has none.
type Echelon struct {
	rows    []row
	byPivot map[poly.Monomial]int
}

// row is a pair with a monomial of its image that no later row's image has.
type row struct {
	Pair
	pivot poly.Monomial
}

// Reduce subtracts multiples of the rows from a pair, until its image has none of their pivots.
func (e *Echelon) Reduce(p Pair) Pair {
	for k := e.firstIn(p.Image); k < len(e.rows); k = e.firstIn(p.Image) {
		r := e.rows[k]
		factor := p.Image.Coefficient(r.pivot)
		factor.Quo(factor, r.Image.Coefficient(r.pivot))
		p.Source = p.Source.Sub(r.Source.Scale(factor))
		p.Image = p.Image.Sub(r.Image.Scale(factor))
	}
	return p
}

// firstIn returns the first row whose pivot is in an image, or else the number of rows.
func (e *Echelon) firstIn(image poly.Poly) int {
	first := len(e.rows)
	for m := range image.Support() {
		if k, isPivot := e.byPivot[m]; isPivot {
			first = min(first, k)
		}
	}
	return first
}

// Add takes a pair that Reduce has returned, and a monomial of its image as the pivot.
func (e *Echelon) Add(reduced Pair, pivot poly.Monomial) {
	if e.byPivot == nil {
		e.byPivot = map[poly.Monomial]int{}
	}
	e.byPivot[pivot] = len(e.rows)
	e.rows = append(e.rows, row{reduced, pivot})
}

// Kernel takes a linear map that sends each of sources to the image at the same place, and returns a
// basis of the combinations of sources that it sends to 0. Each involves no later source than it must.
func Kernel(sources, images []poly.Poly) (kernel []poly.Poly) {
	var echelon Echelon
	for k, source := range sources {
		reduced := echelon.Reduce(Pair{source, images[k]})
		if reduced.Image.IsZero() {
			kernel = append(kernel, reduced.Source)
			continue
		}
		for leading := range reduced.Image.Support() {
			echelon.Add(reduced, leading)
			break
		}
	}
	return kernel
}
