package main

import (
	"fmt"
	"log"
	"math"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

const giga = 1e9

// kernels squares the matrix that openblas.py squares, and takes the quickest turn of each in three rounds.
func (b bench) kernels() {
	header("dgemm, order", "ours, GFLOPS", "OpenBLAS, GFLOPS", "share")
	for _, n := range []int{250, 500, 1500} {
		a := make([]float64, n*n)
		c := make([]float64, n*n)
		for k := range a {
			a[k] = float64(k % 7)
		}
		ours, theirs := math.Inf(1), math.Inf(1)
		for range 3 {
			for began := time.Now(); time.Since(began) < time.Second; {
				turn := time.Now()
				linalg.BLAS{}.Dgemm(blas.NoTrans, blas.NoTrans, n, n, n, 1, a, n, a, n, 0, c, n)
				ours = min(ours, time.Since(turn).Seconds())
			}
			var seconds, sum float64
			peer := b.once("python3", must(filepath.Abs("hack/bench/openblas.py")), fmt.Sprint(n))
			if _, err := fmt.Sscan(peer.output, &seconds, &sum); err != nil || sum != floats.Sum(c) {
				log.Panicf("our product sums to %v, and the peer says %s", floats.Sum(c), peer.output)
			}
			theirs = min(theirs, seconds)
		}
		// A product takes a multiplication and an addition for each triple of indices.
		operations := 2 * math.Pow(float64(n), 3) / giga
		fmt.Printf("| %d | %.0f | %.0f | %.0f%% |\n", n, operations/ours, operations/theirs, 100*theirs/ours)
	}
}
