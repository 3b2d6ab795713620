// Package linalg has the dense and sparse kernels of the SDP solver: products, triangular solves and
// Cholesky factors. On amd64 they use AVX-512 or AVX2 if the processor has them, and elsewhere plain Go.
package linalg

import (
	"runtime"
	"sync"
)

// Matrix is a view of some elements: (i, j) is Data[i*RowStride + j*ColStride]. A matrix that is written
// to must have ColStride 1.
type Matrix struct {
	Rows, Cols           int
	RowStride, ColStride int
	Data                 []float64
}

// New returns a matrix of zeros, stored row by row.
func New(rows, cols int) Matrix { return Matrix{rows, cols, cols, 1, make([]float64, rows*cols)} }

// T returns a view of the transpose.
func (m Matrix) T() Matrix { return Matrix{m.Cols, m.Rows, m.ColStride, m.RowStride, m.Data} }

// At returns one element.
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.RowStride+j*m.ColStride] }

// Row returns one row of a matrix with ColStride 1.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.RowStride:][:m.Cols] }

// Slice returns a view of some rows and columns, from the given element on.
func (m Matrix) Slice(i, j, rows, cols int) Matrix {
	if rows == 0 || cols == 0 {
		return Matrix{rows, cols, 0, m.ColStride, nil}
	}
	return Matrix{rows, cols, m.RowStride, m.ColStride, m.Data[i*m.RowStride+j*m.ColStride:]}
}

// Threads is how many goroutines an operation may use.
type Threads int

// AllThreads follows GOMAXPROCS, and so a pod's CPU limit.
func AllThreads() Threads { return Threads(runtime.GOMAXPROCS(0)) }

// minWork is the number of operations that makes a goroutine worth waking.
const minWork = 6e6

// For returns as many of the threads as so many operations are worth.
func (t Threads) For(operations float64) Threads {
	return Threads(max(1, min(float64(t), operations/minWork)))
}

// Run calls work once for each thread, and waits for all.
func (t Threads) Run(work func(thread int)) {
	var group sync.WaitGroup
	for thread := 1; thread < int(t); thread++ {
		group.Go(func() { work(thread) })
	}
	work(0)
	group.Wait()
}

// share returns a thread's part of a length, in multiples of a grain.
func (t Threads) share(thread, length, grain int) (first, count int) {
	bound := func(k int) int { return min(length, (length*k/int(t)+grain-1)/grain*grain) }
	return bound(thread), bound(thread+1) - bound(thread)
}
