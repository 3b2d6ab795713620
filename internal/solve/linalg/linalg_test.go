package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	lapack "gonum.org/v1/gonum/lapack/gonum"
)

var (
	reference  gonum.Implementation
	transposes = []blas.Transpose{blas.NoTrans, blas.Trans}
	triangles  = []blas.Uplo{blas.Upper, blas.Lower}
)

// onEveryPath runs a seeded test, with many shapes, on each path that this processor can run.
func onEveryPath(t *testing.T, shapes int, test func(t *testing.T, random *rand.Rand, size func() int)) {
	defer func() { active = paths[0] }()
	for _, active = range paths {
		t.Run(active.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for k := range shapes {
				test(t, random, func() int {
					if k%10 == 9 {
						return 230 + random.IntN(300) // past the blocks, and enough for several threads
					}
					return random.IntN(42)
				})
			}
		})
	}
}

// padded returns a random matrix with an odd stride, whose slice ends at its last element.
func padded(random *rand.Rand, transpose blas.Transpose, rows, cols int) (data []float64, stride int) {
	if transpose == blas.Trans {
		rows, cols = cols, rows
	}
	stride = max(cols, 1) + random.IntN(4)
	data = make([]float64, max(0, (rows-1)*stride+cols))
	for k := range data {
		data[k] = random.NormFloat64()
	}
	return data, stride
}

func agree(t *testing.T, what string, got, want []float64) {
	if t.Helper(); !floats.EqualApprox(got, want, 1e-10) {
		t.Fatalf("%s differs from gonum's by %g", what, floats.Distance(got, want, math.Inf(1)))
	}
}

func TestDgemmAgreesWithGonum(t *testing.T) {
	onEveryPath(t, 100, func(t *testing.T, random *rand.Rand, size func() int) {
		m, n, k, tA, tB, beta := size(), size(), size(), transposes[random.IntN(2)], transposes[random.IntN(2)], float64(random.IntN(3))/2
		a, lda := padded(random, tA, m, k)
		b, ldb := padded(random, tB, k, n)
		got, ldc := padded(random, blas.NoTrans, m, n)
		want := slices.Clone(got)
		if beta == 0 && m*n > 0 {
			got[0] = math.NaN()
		}
		BLAS{}.Dgemm(tA, tB, m, n, k, -0.7, a, lda, b, ldb, beta, got, ldc)
		reference.Dgemm(tA, tB, m, n, k, -0.7, a, lda, b, ldb, beta, want, ldc)
		agree(t, fmt.Sprint("dgemm ", m, n, k), got, want)
	})
}

func TestDsyrkAgreesWithGonum(t *testing.T) {
	onEveryPath(t, 60, func(t *testing.T, random *rand.Rand, size func() int) {
		n, k, tA, triangle, beta := size(), 1+size(), transposes[random.IntN(2)], triangles[random.IntN(2)], float64(random.IntN(3))/2
		a, lda := padded(random, tA, n, k)
		got, ldc := padded(random, blas.NoTrans, n, n)
		want := slices.Clone(got)
		BLAS{}.Dsyrk(triangle, tA, n, k, 1.3, a, lda, beta, got, ldc)
		reference.Dsyrk(triangle, tA, n, k, 1.3, a, lda, beta, want, ldc)
		agree(t, fmt.Sprint("dsyrk ", n, k), got, want)
	})
}

// dominant returns a random matrix whose triangles, and whose upper triangle mirrored, are well conditioned.
func dominant(random *rand.Rand, n int) ([]float64, int) {
	a, stride := padded(random, blas.NoTrans, n, n)
	for i := range n {
		a[i*stride+i] = 6*math.Sqrt(float64(n)) + random.Float64()
	}
	return a, stride
}

func TestDtrsmAgreesWithGonum(t *testing.T) {
	onEveryPath(t, 100, func(t *testing.T, random *rand.Rand, size func() int) {
		m, n, tA, triangle := size(), size(), transposes[random.IntN(2)], triangles[random.IntN(2)]
		side, order := blas.Left, m
		if random.IntN(2) == 0 {
			side, order = blas.Right, n
		}
		a, lda := dominant(random, order)
		got, ldb := padded(random, blas.NoTrans, m, n)
		want := slices.Clone(got)
		BLAS{}.Dtrsm(side, triangle, tA, blas.NonUnit, m, n, 2, a, lda, got, ldb)
		reference.Dtrsm(side, triangle, tA, blas.NonUnit, m, n, 2, a, lda, want, ldb)
		agree(t, fmt.Sprint("dtrsm ", m, n), got, want)
	})
}

func TestCholeskyAndInverseAgreeWithGonum(t *testing.T) {
	onEveryPath(t, 40, func(t *testing.T, random *rand.Rand, size func() int) {
		n := 1 + size()
		want, stride := dominant(random, n)
		got, indefinite, inverse := Matrix{n, n, stride, 1, slices.Clone(want)}, Matrix{n, n, stride, 1, slices.Clone(want)}, New(n, n)
		indefinite.Row(n - 1)[n-1] = -1
		if !Threads(3).Cholesky(got) || !(lapack.Implementation{}).Dpotrf(blas.Upper, n, want, stride) || Threads(3).Cholesky(indefinite) {
			t.Fatalf("order %d is judged wrongly", n)
		}
		for i := range n {
			agree(t, "a row of the factor", got.Row(i)[i:], want[i*stride+i:i*stride+n])
		}
		Threads(3).Inverse(got, inverse, New(n, n))
		lapack.Implementation{}.Dpotri(blas.Upper, n, want, stride)
		for i := range n {
			if agree(t, "a row of the inverse", inverse.Row(i)[i:], want[i*stride+i:i*stride+n]); inverse.At(i, 0) != inverse.At(0, i) {
				t.Fatal("the inverse is not symmetric")
			}
		}
	})
}

func TestDotAndAxpyAgreeWithGonum(t *testing.T) {
	onEveryPath(t, 100, func(t *testing.T, random *rand.Rand, size func() int) {
		n := size()
		x, _ := padded(random, blas.NoTrans, 1, n)
		got, _ := padded(random, blas.NoTrans, 1, n+3)
		want := slices.Clone(got)
		agree(t, "dot", []float64{Dot(x, got)}, []float64{reference.Ddot(n, x, 1, want, 1)})
		Axpy(0.3, x, got)
		reference.Daxpy(n, 0.3, x, 1, want, 1)
		agree(t, "axpy", got, want)
	})
}

func TestSparseSolvesAChainOfBlocks(t *testing.T) {
	const n, block = 900, 30
	random, dense := rand.New(rand.NewPCG(3, 4)), New(n, n)
	var cliques [][]int
	for first, shuffled := 0, random.Perm(n); first < n; first += block - 7 {
		cliques = append(cliques, shuffled[first:min(first+block, n)])
	}
	s, err := NewSparse(n, cliques, make([]int, n))
	if err != nil || len(s.storage) > n*n/10 {
		t.Fatalf("it stores %d elements: %v", len(s.storage), err)
	}
	for _, clique := range cliques {
		var places []int
		for _, i := range clique {
			places = append(places, s.Place[i])
		}
		slices.Sort(places)
		for k, i := range places {
			row, _ := s.Row(i)
			for j, at := range s.Locate(places[k:], nil) {
				value := random.Float64()
				if j == 0 {
					value += block
				}
				row[at] += value
				dense.Row(i)[places[k+j]] += value
			}
		}
	}
	mirrorUpper(dense)
	want, _ := padded(random, blas.NoTrans, 1, n)
	got := make([]float64, n)
	for i := range got {
		got[i] = Dot(dense.Row(i), want)
	}
	if !s.Factor(1, 0) {
		t.Fatal("a definite matrix has no factor")
	}
	s.Solve(got)
	agree(t, "the solution", got, want)
}

func BenchmarkKernels(b *testing.B) {
	for _, n := range []int{30, 100, 250, 500, 1500} {
		data, stride := dominant(rand.New(rand.NewPCG(1, 1)), n)
		a, c, cube := Matrix{n, n, stride, 1, data}, New(n, n), float64(n*n*n)/1e9
		b.Run(fmt.Sprint("dgemm/", n), func(b *testing.B) {
			for b.Loop() {
				AllThreads().Mul(1, a, a, 0, c)
			}
			b.ReportMetric(2*cube*float64(b.N)/b.Elapsed().Seconds(), "GFLOPS")
		})
		b.Run(fmt.Sprint("cholesky/", n), func(b *testing.B) {
			for b.Loop() {
				for i := range n {
					copy(c.Row(i), a.Row(i))
				}
				AllThreads().Cholesky(c)
			}
			b.ReportMetric(cube/3*float64(b.N)/b.Elapsed().Seconds(), "GFLOPS")
		})
	}
}
