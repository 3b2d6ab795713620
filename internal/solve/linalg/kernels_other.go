//go:build !amd64 || purego

package linalg

import "gonum.org/v1/gonum/floats"

var paths = []path{portable}

func (t *tile) run() { t.runPortable() }

// Dot returns the sum of x[i]*y[i]. y may be longer than x.
func Dot(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }

// Axpy adds alpha*x to y, which may be longer.
func Axpy(alpha float64, x, y []float64) { floats.AddScaled(y[:len(x)], alpha, x) }
