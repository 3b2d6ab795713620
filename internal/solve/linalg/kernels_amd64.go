//go:build !purego

package linalg

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/floats"
)

// paths lists those that this processor can run, the fastest first.
var paths = func() (all []path) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
			all = append(all, path{"AVX-512", 8, 8, true})
		}
		all = append(all, path{"AVX2", 4, 4, true})
	}
	return append(all, portable)
}()

//go:noescape
func tileAVX512x1(t *tile)

//go:noescape
func tileAVX512x2(t *tile)

//go:noescape
func tileAVX512x3(t *tile)

//go:noescape
func tileAVX2x1(t *tile)

//go:noescape
func tileAVX2x2(t *tile)

//go:noescape
func tileAVX2x3(t *tile)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(alpha float64, x, y []float64)

func (t *tile) run() {
	switch wide := active.width == 8; {
	case !active.vectorised:
		t.runPortable()
	case wide && t.cols > 16:
		tileAVX512x3(t)
	case wide && t.cols > 8:
		tileAVX512x2(t)
	case wide:
		tileAVX512x1(t)
	case t.cols > 8:
		tileAVX2x3(t)
	case t.cols > 4:
		tileAVX2x2(t)
	default:
		tileAVX2x1(t)
	}
}

// Dot returns the sum of x[i]*y[i]. y may be longer than x.
func Dot(x, y []float64) float64 {
	if active.vectorised {
		return dotAVX2(x, y[:len(x)])
	}
	return floats.Dot(x, y[:len(x)])
}

// Axpy adds alpha*x to y, which may be longer.
func Axpy(alpha float64, x, y []float64) {
	if active.vectorised {
		axpyAVX2(alpha, x, y[:len(x)])
	} else {
		floats.AddScaled(y[:len(x)], alpha, x)
	}
}
