package witness

import (
	"context"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// cayley writes the matrix Z of a relation between two traces as 2*(I - C)^-1 - I. Where Z ranges over the group that
// keeps a quadratic form, as rotations do, C ranges over its Lie algebra. That is a linear space, so short numbers in C
// give a rational Z, where a short cosine has an irrational sine.
type cayley struct {
	size int
	// entries gives the place of each coefficient. Row and column 0 are for the constant, which C leaves alone.
	entries []entry
}

type entry struct{ row, column int }

// cayleyChart fails unless a relation maps one trace to one other.
func (f *fit) cayleyChart() (c cayley, found bool) {
	c.size = 1 + f.Width()
	for _, own := range f.coefficients {
		e := entry{row: 1 + f.Coordinate(own.v).Index}
		for _, u := range own.quantity.Vars() {
			e.column = 1 + f.Coordinate(u).Index
		}
		if slices.Contains(c.entries, e) {
			return c, false
		}
		c.entries = append(c.entries, e)
	}
	return c, f.isRelation
}

// inverse returns (I + sign*A)^-1, for the matrix A with some entries and a corner.
func (c cayley) inverse(entries []float64, corner, sign float64) (inverse *mat.Dense, found bool) {
	matrix := mat.NewDense(c.size, c.size, nil)
	matrix.Set(0, 0, sign*corner)
	for k, e := range c.entries {
		matrix.Set(e.row, e.column, sign*entries[k])
	}
	for i := range c.size {
		matrix.Set(i, i, matrix.At(i, i)+1)
	}
	inverse = new(mat.Dense)
	return inverse, inverse.Inverse(matrix) == nil
}

// doubledLessIdentity returns the entries of sign*(2*A - I).
func (c cayley) doubledLessIdentity(a *mat.Dense, sign float64) (entries []float64) {
	for _, e := range c.entries {
		value := 2 * a.At(e.row, e.column)
		if e.row == e.column {
			value--
		}
		entries = append(entries, sign*value)
	}
	return entries
}

// residuals takes those of Z to those of C. With W = (I - C)^-1, dZ = 2*W*dC*W.
func (c cayley) residuals(of residuals) residuals {
	return func(at []float64, into *normalEquations) {
		w, _ := c.inverse(at, 0, -1) // near a pole the residuals are large, and the step is refused
		count := len(at)
		slopes := mat.NewDense(count, count, nil)
		slopes.Apply(func(i, j int, _ float64) float64 {
			return 2 * w.At(c.entries[i].row, c.entries[j].row) * w.At(c.entries[j].column, c.entries[i].column)
		}, slopes)
		inner := newNormalEquations(count)
		of(c.doubledLessIdentity(w, 1), inner)
		into.squares = inner.squares
		mat.NewDense(count, count, into.curvature).Product(slopes.T(), mat.NewSymDense(count, inner.curvature), slopes)
		mat.NewVecDense(count, into.gradient).MulVec(slopes.T(), mat.NewVecDense(count, inner.gradient))
	}
}

// rational moves a solution to one whose C has short numbers.
func (c cayley) rational(ctx context.Context, of residuals, at []float64, units []unit) (exact []*big.Rat, found bool) {
	// C = I - 2*(I + Z)^-1.
	inverse, found := c.inverse(at, 1, 1)
	if !found {
		return nil, false
	}
	entries, found := rational(ctx, c.residuals(of), c.doubledLessIdentity(inverse, -1), units)
	if !found {
		return nil, false
	}
	return c.matrix(entries)
}

// matrix returns the entries of Z, given those of C.
func (c cayley) matrix(entries []*big.Rat) (exact []*big.Rat, found bool) {
	unit := func(i int) poly.Poly { return poly.Variable(poly.Var(i)) }
	var rows reduce.Echelon
	for i := range c.size {
		row := unit(i)
		for k, e := range c.entries {
			if e.row == i {
				row = row.Sub(unit(e.column).Scale(entries[k]))
			}
		}
		reduced := rows.Reduce(reduce.Pair{Source: unit(i), Image: row})
		if reduced.Image.IsZero() {
			return nil, false
		}
		rows.Add(reduced, poly.Power(reduced.Image.Vars()[0], 1))
	}
	for _, e := range c.entries {
		// Reducing a unit vector to 0 subtracts its row of the inverse from the source.
		row := rows.Reduce(reduce.Pair{Image: unit(e.row)}).Source.Mul(poly.Int(-2)).Sub(unit(e.row))
		exact = append(exact, row.Coefficient(poly.Power(poly.Var(e.column), 1)))
	}
	return exact, true
}
