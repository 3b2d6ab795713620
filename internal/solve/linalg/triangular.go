package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// leaf is the order up to which a triangle is handled row by row, and not halved.
const leaf = 8

func half(n int) int { return (n/2 + leaf - 1) / leaf * leaf }

// SolveLower replaces b by inverse(l)*b, for a lower triangle l.
func (t Threads) SolveLower(l, b Matrix) { t.solve(l, b, true) }

// SolveUpper replaces b by inverse(u)*b, for an upper triangle u.
func (t Threads) SolveUpper(u, b Matrix) { t.solve(u, b, false) }

func (t Threads) solve(triangle, b Matrix, lower bool) {
	t = t.For(float64(b.Rows) * float64(b.Rows) * float64(b.Cols))
	if t == 1 {
		substitute(triangle, b, lower)
		return
	}
	t.Run(func(thread int) {
		j, cols := t.share(thread, b.Cols, lineElements)
		substitute(triangle, b.Slice(0, j, b.Rows, cols), lower)
	})
}

func substitute(m, b Matrix, lower bool) {
	n := b.Rows
	switch {
	case b.Cols == 0:
	case b.Cols > blockCols:
		// A band of columns stays in the cache through all the halvings.
		substitute(m, b.Slice(0, 0, n, blockCols), lower)
		substitute(m, b.Slice(0, blockCols, n, b.Cols-blockCols), lower)
	case n <= leaf:
		for step := range n {
			i, from, to := step, 0, step
			if !lower {
				i = n - 1 - step
				from = n - step
				to = n
			}
			row := b.Row(i)
			for k := from; k < to; k++ {
				Axpy(-m.At(i, k), b.Row(k), row)
			}
			floats.Scale(1/m.At(i, i), row)
		}
	default:
		// The h rows from first on are solved before the rest, from second on.
		first := 0
		second := half(n)
		h := half(n)
		rest := n - half(n)
		if !lower {
			first, second = second, first
			h, rest = rest, h
		}
		solved, open := b.Slice(first, 0, h, b.Cols), b.Slice(second, 0, rest, b.Cols)
		substitute(m.Slice(first, first, h, h), solved, lower)
		multiply(-1, m.Slice(second, first, rest, h), solved, 1, open, noDiagonal)
		substitute(m.Slice(second, second, rest, rest), open, lower)
	}
}

// Cholesky replaces the upper triangle of a symmetric matrix by u with u'u = a, and reports whether a is
// positive definite. The lower triangle holds no meaning afterwards.
func (t Threads) Cholesky(a Matrix) bool {
	n := a.Rows
	if n > 2*leaf {
		h := min(half(n), blockDepth)
		corner := a.Slice(0, 0, h, h)
		side := a.Slice(0, h, h, n-h)
		rest := a.Slice(h, h, n-h, n-h)
		if !t.Cholesky(corner) {
			return false
		}
		t.SolveLower(corner.T(), side)
		t.MulUpper(-1, side.T(), side, 1, rest)
		return t.Cholesky(rest)
	}
	for i := range n {
		row := a.Row(i)[i:]
		if !(row[0] > 0) {
			return false
		}
		scale := 1 / math.Sqrt(row[0])
		for k := range row {
			row[k] *= scale
		}
		for k := 1; k < len(row); k++ {
			factor := row[k]
			below := a.Row(i + k)[i+k:]
			for j, element := range row[k:][:len(below)] {
				below[j] -= factor * element
			}
		}
	}
	return true
}

// Inverse sets inverse to that of u'u, for a Cholesky factor u. It overwrites work.
func (t Threads) Inverse(u, inverse, work Matrix) {
	n := u.Rows
	for i := range n {
		clear(work.Row(i))
		work.Row(i)[i] = 1
	}
	// The inverse w of u' is lower triangular, so each band of its columns begins at the diagonal.
	const band = 4 * vectorsPerTile * lineElements
	t = t.For(float64(n) * float64(n) * float64(n) / 3)
	if t == 1 {
		invertBands(u, work, band, 0, 1)
		gramBands(work, inverse, band, 0, 1)
	} else {
		t.Run(func(thread int) { invertBands(u, work, band/2, thread, int(t)) })
		t.Run(func(thread int) { gramBands(work, inverse, band/2, thread, int(t)) })
	}
	mirrorUpper(inverse)
}

func invertBands(u, w Matrix, band, first, every int) {
	for n, j := u.Rows, first*band; j < n; j += every * band {
		substitute(u.Slice(j, j, n-j, n-j).T(), w.Slice(j, j, n-j, min(band, n-j)), true)
	}
}

// gramBands sets some bands of the upper triangle of w'w.
func gramBands(w, gram Matrix, band, first, every int) {
	for n, j := w.Rows, first*band; j < n; j += every * band {
		cols := min(band, n-j)
		multiply(1, w.Slice(j, 0, n-j, j+cols).T(), w.Slice(j, j, n-j, cols), 0, gram.Slice(0, j, j+cols, cols), j)
	}
}

// transposeTile is the side of a square whose rows and columns both fit in the first cache.
const transposeTile = 16

func mirrorUpper(m Matrix) {
	for j := 0; j < m.Rows; j += transposeTile {
		for i := j; i < m.Rows; i++ {
			row := m.Row(i)[j:min(j+transposeTile, i)]
			for k := range row {
				row[k] = m.Data[(j+k)*m.RowStride+i]
			}
		}
	}
}

// AddSymmetrised adds alpha times the mean of a and its transpose to a symmetric matrix. Both are stored row by row.
func (m Matrix) AddSymmetrised(alpha float64, a Matrix) {
	n := m.Rows
	for j := 0; j < n; j += transposeTile {
		for i := j; i < n; i++ {
			row := m.Row(i)[j:min(j+transposeTile, i+1)]
			own := a.Row(i)[j:]
			for k := range row {
				mirror := (j+k)*n + i
				row[k] += alpha / 2 * (own[k] + a.Data[mirror])
				m.Data[mirror] = row[k]
			}
		}
	}
}

// Forward replaces x by inverse(u')*x, for the upper triangle u of a matrix that may have more columns.
// Those columns are subtracted from the rest of x.
func (m Matrix) Forward(x []float64) {
	for i := range m.Rows {
		row := m.Row(i)[i:]
		x[i] /= row[0]
		Axpy(-x[i], row[1:], x[i+1:])
	}
}

// Backward is the transpose of Forward.
func (m Matrix) Backward(x []float64) {
	for i := m.Rows - 1; i >= 0; i-- {
		row := m.Row(i)[i:]
		x[i] = (x[i] - Dot(row[1:], x[i+1:])) / row[0]
	}
}
