package sos

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// Each face costs a program of its own, so a dense identity above maxFaceRows stays on the whole cone.
	maxFaces    = 5
	maxFaceRows = 500
	// An eigenvalue below kernelLevel counts as 0. Eigenvectors are only as good as the square root
	// of the solver's error, hence the wide tolerance.
	kernelLevel   = 1e-4
	faceTolerance = 1e-3
)

// reduceToFace confines each basis to the range of its Gram matrix, rounded to simple fractions. An
// interior-point method ends at a solution of the highest rank, so no solution is lost if the rounding
// is right. It reports whether any basis shrank.
func (id *identity) reduceToFace(grams []*mat.SymDense) bool {
	shrank := false
	for k, gram := range grams {
		m := &id.squares[k]
		rows := rangeOf(gram)
		if len(rows) == len(m.basis) {
			continue
		}
		reduceRows(rows)
		basis := make([]poly.Poly, len(rows))
		for i, row := range rows {
			var sum poly.Sum
			for j, entry := range row {
				sum.Add(m.basis[j].Scale(numeric.Fraction(entry, faceTolerance)))
			}
			basis[i] = sum.Poly()
		}
		m.basis = basis
		shrank = true
	}
	id.dropEmpty()
	return shrank
}

// rangeOf lists the eigenvectors whose eigenvalues are clearly positive.
func rangeOf(gram *mat.SymDense) (rows [][]float64) {
	var eigen mat.EigenSym
	if !eigen.Factorize(gram, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for j, value := range eigen.Values(nil) {
		if value > kernelLevel {
			rows = append(rows, mat.Col(nil, j, &vectors))
		}
	}
	return rows
}

// reduceRows brings independent rows to reduced echelon form, which is rational if their span is.
func reduceRows(rows [][]float64) {
	for k := range rows {
		row, column := k, 0
		for i := k; i < len(rows); i++ {
			for j, entry := range rows[i] {
				if math.Abs(entry) > math.Abs(rows[row][column]) {
					row, column = i, j
				}
			}
		}
		rows[k], rows[row] = rows[row], rows[k]
		floats.Scale(1/rows[k][column], rows[k])
		for i, other := range rows {
			if i != k {
				floats.AddScaled(other, -other[column], rows[k])
			}
		}
	}
}
