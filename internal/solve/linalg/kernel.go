package linalg

import "unsafe"

// tile is one call of a kernel: C = alpha*A*B + beta*C on a few rows and columns. The assembly knows the
// order of its fields. Strides are in bytes.
type tile struct {
	a, b, c                                  *float64
	rowStride, depthStride, bStride, cStride int
	depth, rows                              int
	// mask and lanes both say which elements of the last vector exist.
	mask        int
	lanes       *int64
	alpha, beta float64
	cols        int
}

// path is the set of kernels for one kind of processor.
type path struct {
	name string
	// A tile has up to rows rows, and up to three vectors of width elements.
	rows, width int
	vectorised  bool
}

const (
	vectorsPerTile = 3
	elementBytes   = 8
	// lineElements fill one cache line, or one vector of AVX-512.
	lineElements = 8
)

var (
	portable = path{"portable", 4, 4, false}
	// active is the fastest of paths.
	active = paths[0]
	lanes  = [8]int64{-1, -1, -1, -1}
)

// runPortable does four rows and two columns at a time, which is what fits in registers.
func (t *tile) runPortable() {
	at := func(p *float64, bytes int) *float64 { return (*float64)(unsafe.Add(unsafe.Pointer(p), bytes)) }
	r1 := min(1, t.rows-1) * t.rowStride
	r2 := min(2, t.rows-1) * t.rowStride
	r3 := min(3, t.rows-1) * t.rowStride
	for j := 0; j < t.cols; j += 2 {
		var s00, s01, s10, s11, s20, s21, s30, s31 float64
		second := min(1, t.cols-1-j) * elementBytes
		for k := range t.depth {
			a := at(t.a, k*t.depthStride)
			b := at(t.b, k*t.bStride+j*elementBytes)
			a0 := *a
			a1 := *at(a, r1)
			a2 := *at(a, r2)
			a3 := *at(a, r3)
			b0 := *b
			b1 := *at(b, second)
			s00, s01, s10, s11 = s00+a0*b0, s01+a0*b1, s10+a1*b0, s11+a1*b1
			s20, s21, s30, s31 = s20+a2*b0, s21+a2*b1, s30+a3*b0, s31+a3*b1
		}
		sums := [4][2]float64{{s00, s01}, {s10, s11}, {s20, s21}, {s30, s31}}
		for i := range t.rows {
			for n, sum := range sums[i][:min(2, t.cols-j)] {
				c := at(t.c, i*t.cStride+(j+n)*elementBytes)
				sum *= t.alpha
				if t.beta != 0 {
					sum += t.beta * *c
				}
				*c = sum
			}
		}
	}
}

// aligned drops up to seven elements, so that the rest begins on a cache line.
func aligned(x []float64) []float64 {
	return x[-uintptr(unsafe.Pointer(&x[0]))%(lineElements*elementBytes)/elementBytes:]
}

// wholeLines rounds a number of elements up to whole cache lines.
func wholeLines(elements int) int { return (elements + lineElements - 1) &^ (lineElements - 1) }
