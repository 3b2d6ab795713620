package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

// BLAS is gonum's, with the routines of level 3 that matter here replaced.
type BLAS struct{ gonum.Implementation }

func init() { blas64.Use(BLAS{}) }

// operand returns the matrix that a routine's arguments stand for, once it is transposed as they say.
func operand(transpose blas.Transpose, rows, cols int, data []float64, stride int) Matrix {
	if transpose == blas.NoTrans {
		return Matrix{rows, cols, stride, 1, data}
	}
	return Matrix{rows, cols, 1, stride, data}
}

// Dgemm computes C = alpha*op(A)*op(B) + beta*C.
func (BLAS) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	AllThreads().Mul(alpha, operand(tA, m, k, a, lda), operand(tB, k, n, b, ldb), beta, Matrix{m, n, ldc, 1, c})
}

// Dsyrk computes one triangle of C = alpha*op(A)*op(A)' + beta*C.
func (BLAS) Dsyrk(triangle blas.Uplo, tA blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	// The other triangle must stay as it is, so the product goes to a matrix of its own.
	factor := operand(tA, n, k, a, lda)
	product := New(n, n)
	AllThreads().MulUpper(alpha, factor, factor.T(), 0, product)
	if triangle == blas.Lower {
		mirrorUpper(product)
	}
	for i := range n {
		from, to := i, n
		if triangle == blas.Lower {
			from = 0
			to = i + 1
		}
		row := c[i*ldc+from : i*ldc+to]
		floats.Scale(beta, row)
		if beta == 0 {
			clear(row)
		}
		Axpy(1, product.Row(i)[from:to], row)
	}
}

// Dtrsm solves op(A)*X = alpha*B or X*op(A) = alpha*B, and leaves X in B.
func (impl BLAS) Dtrsm(side blas.Side, triangle blas.Uplo, tA blas.Transpose, diagonal blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	if diagonal == blas.Unit || alpha == 0 || m == 0 || n == 0 {
		impl.Implementation.Dtrsm(side, triangle, tA, diagonal, m, n, alpha, a, lda, b, ldb)
		return
	}
	x := Matrix{m, n, ldb, 1, b}
	lower := (triangle == blas.Lower) == (tA == blas.NoTrans)
	for i := range m {
		floats.Scale(alpha, x.Row(i))
	}
	if side == blas.Left {
		AllThreads().solve(operand(tA, m, m, a, lda), x, lower)
		return
	}
	transposed := New(n, m)
	assign(transposed, x.T())
	AllThreads().solve(operand(tA, n, n, a, lda).T(), transposed, !lower)
	assign(x, transposed.T())
}

func assign(to, from Matrix) {
	for i := range to.Rows {
		for j := range to.Cols {
			to.Row(i)[j] = from.At(i, j)
		}
	}
}
