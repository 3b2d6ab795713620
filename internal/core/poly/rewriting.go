package poly

import "slices"

// Rewriting is some polynomials in which variables are replaced one after another. A change costs only as much as the
// parts that read its variable, so that changing every variable of a sparse system costs in proportion to its size.
type Rewriting struct {
	// Polynomial i is the sum of the pieces from first[i] up to first[i+1]. One with few variables is one piece.
	pieces []Poly
	first  []int
	owner  []int
	// readers lists the pieces that may read a variable, perhaps with repeats. It is nil if there are few pieces.
	readers map[Var][]int
	// Looked counts the terms that have been looked through for a variable.
	Looked int
}

// Up to fewPieces need no index. A polynomial in more than manyVars variables is cut into pieces of pieceTerms terms.
const fewPieces, manyVars, pieceTerms = 32, 64, 8

// NewRewriting starts from some polynomials.
func NewRewriting(polys []Poly) *Rewriting {
	r := &Rewriting{}
	for i, p := range polys {
		r.first = append(r.first, len(r.pieces))
		if p.Len() <= manyVars || len(p.Vars()) <= manyVars {
			r.pieces, r.owner = append(r.pieces, p), append(r.owner, i)
			continue
		}
		for terms := range slices.Chunk(p.terms, pieceTerms) {
			r.pieces, r.owner = append(r.pieces, reduced(terms, p.denominator)), append(r.owner, i)
		}
	}
	r.first = append(r.first, len(r.pieces))
	if len(r.pieces) > fewPieces {
		r.readers = map[Var][]int{}
		for k, piece := range r.pieces {
			r.index(k, piece.Vars())
		}
	}
	return r
}

func (r *Rewriting) index(piece int, vars []Var) {
	for _, v := range vars {
		r.readers[v] = append(r.readers[v], piece)
	}
}

// reading lists the pieces that read a variable, in order.
func (r *Rewriting) reading(v Var) (pieces []int) {
	if r.readers != nil {
		r.readers[v] = slices.Compact(slices.Sorted(slices.Values(r.readers[v])))
		return slices.DeleteFunc(slices.Clone(r.readers[v]), func(k int) bool { return !r.reads(k, v) })
	}
	for k := range r.pieces {
		if r.reads(k, v) {
			pieces = append(pieces, k)
		}
	}
	return pieces
}

func (r *Rewriting) reads(piece int, v Var) bool {
	r.Looked += 1 + r.pieces[piece].Len()
	return r.pieces[piece].DegreeIn(v) > 0
}

// Readers lists, in order, the polynomials of which a piece reads a variable.
func (r *Rewriting) Readers(v Var) []int {
	readers := r.reading(v)
	for j, k := range readers {
		readers[j] = r.owner[k]
	}
	return slices.Compact(readers)
}

// AllPieces reports whether each piece that reads a variable passes a test.
func (r *Rewriting) AllPieces(v Var, test func(Poly) bool) bool {
	return !slices.ContainsFunc(r.reading(v), func(k int) bool { return !test(r.pieces[k]) })
}

// Substitute replaces v by value.
func (r *Rewriting) Substitute(v Var, value Poly) {
	_ = r.SubstituteBy(v, value, func(p Poly, v Var, value Poly) (Poly, error) { return p.Substitute(v, value), nil }) // this cannot fail
}

// SubstituteBy does so by a function that may refuse. After an error the polynomials mean nothing.
func (r *Rewriting) SubstituteBy(v Var, value Poly, substitute func(Poly, Var, Poly) (Poly, error)) (err error) {
	for _, k := range r.reading(v) {
		if r.pieces[k], err = substitute(r.pieces[k], v, value); err != nil {
			return err
		}
		if r.readers != nil {
			r.index(k, value.Vars())
		}
	}
	return nil
}

// Pieces returns the summands of a polynomial. The caller must not change them.
func (r *Rewriting) Pieces(i int) []Poly { return r.pieces[r.first[i]:r.first[i+1]] }

// Poly returns a polynomial as it is now.
func (r *Rewriting) Poly(i int) Poly { return Total(r.Pieces(i)) }

// Total adds polynomials up.
func Total(summands []Poly) Poly {
	if len(summands) == 1 {
		return summands[0]
	}
	var sum Sum
	for _, p := range summands {
		sum.Add(p)
	}
	return sum.Poly()
}
