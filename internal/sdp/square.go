package sdp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// square is a dense square matrix, row by row.
type square struct {
	n    int
	data []float64
}

func newSquare(n int) square { return square{n, make([]float64, n*n)} }

func identity(n int, scale float64) square {
	m := newSquare(n)
	for i := range n {
		m.data[i*n+i] = scale
	}
	return m
}

func (m square) clone() square       { return square{m.n, slices.Clone(m.data)} }
func (m square) row(i int) []float64 { return m.data[i*m.n : (i+1)*m.n] }

func (m square) general() blas64.General {
	return blas64.General{Rows: m.n, Cols: m.n, Stride: max(m.n, 1), Data: m.data}
}

func (m square) symmetric() blas64.Symmetric {
	return blas64.Symmetric{N: m.n, Stride: max(m.n, 1), Data: m.data, Uplo: blas.Upper}
}

func (m square) upper() blas64.Triangular {
	return blas64.Triangular{N: m.n, Stride: max(m.n, 1), Data: m.data, Uplo: blas.Upper, Diag: blas.NonUnit}
}

// add adds scale*other to m, and returns m.
func (m square) add(scale float64, other square) square {
	floats.AddScaled(m.data, scale, other.data)
	return m
}

func (m square) mul(other square) square {
	product := newSquare(m.n)
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, m.general(), other.general(), 0, product.general())
	return product
}

// symmetrise replaces m by the mean of itself and its transpose, and returns m.
func (m square) symmetrise() square {
	for i := range m.n {
		for j := range i {
			mean := (m.data[i*m.n+j] + m.data[j*m.n+i]) / 2
			m.data[i*m.n+j], m.data[j*m.n+i] = mean, mean
		}
	}
	return m
}

// cholesky returns the upper triangular u with u'u = m, if m is positive definite.
func (m square) cholesky() (square, bool) {
	u := m.clone()
	_, ok := lapack64.Potrf(u.symmetric())
	return u, ok
}

// inverse returns the inverse of u'u, for a Cholesky factor u.
func (m square) inverse() square {
	inverse := m.clone()
	lapack64.Potri(inverse.upper())
	for i := range m.n {
		for j := range i {
			inverse.data[i*m.n+j] = inverse.data[j*m.n+i]
		}
	}
	return inverse
}

// solve replaces x by inverse(u'u) * x, for a Cholesky factor u.
func (m square) solve(x []float64) {
	vector := blas64.Vector{N: m.n, Inc: 1, Data: x}
	blas64.Trsv(blas.Trans, m.upper(), vector)
	blas64.Trsv(blas.NoTrans, m.upper(), vector)
}

// room returns the longest step along direction that keeps u'u positive semidefinite, for a Cholesky
// factor u. It is -1 over the least eigenvalue of inverse(u') * direction * inverse(u).
func (m square) room(direction square) float64 {
	if m.n == 0 {
		return math.Inf(1)
	}
	scaled := direction.clone()
	blas64.Trsm(blas.Left, blas.Trans, 1, m.upper(), scaled.general())
	blas64.Trsm(blas.Right, blas.NoTrans, 1, m.upper(), scaled.general())
	values, work := make([]float64, m.n), make([]float64, 34*m.n)
	if !finite(floats.Sum(scaled.data)) || !lapack64.Syev(lapack.EVNone, scaled.symmetric(), values, work, len(work)) {
		return 0
	}
	if values[0] >= 0 {
		return math.Inf(1)
	}
	return -1 / values[0]
}

// shiftedCholesky factors a positive semidefinite matrix that may be singular, by raising its
// diagonal as little as possible. Iterative refinement makes up for the change.
func (m square) shiftedCholesky() (square, bool) {
	shifted := m.clone()
	for shift := 1e-15; shift < 1e-2; shift *= 30 {
		for i := range m.n {
			shifted.data[i*m.n+i] = m.data[i*m.n+i] * (1 + shift)
			if m.data[i*m.n+i] <= 0 {
				shifted.data[i*m.n+i] = 1
			}
		}
		if u, ok := shifted.cholesky(); ok {
			return u, true
		}
	}
	return m, false
}
