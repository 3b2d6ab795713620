package sdp

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// entry is a coefficient of a block's upper triangle. Off the diagonal its value is doubled, so that the
// inner product with a symmetric matrix is the sum of value*matrix[at].
type entry struct {
	row, col, at int32
	// part is the number of its part within the block.
	part  int32
	value float64
}

// part is the share of one constraint in one block.
type part struct {
	place      int
	first, end int // in the block's entries
	formula
}

// block is one semidefinite cone of order above 1.
type block struct {
	n              int
	costs, entries []entry
	parts          []part
	// pattern lists, row by row, the columns in which S can be nonzero. It is nil if they are many.
	pattern [][]int32

	x, s, xFactor, sFactor, sInverse linalg.Matrix
	// residual is C - S - A'(y), and base is the part of dx that does not depend on dy or the target.
	residual, base, dx, ds linalg.Matrix
	change, work, product  linalg.Matrix
	best                   []float64

	// What the latest work on the block has found.
	residualSquare, raySquare float64
	definite                  bool
}

func (b *block) newEntry(e Entry, scale float64) entry {
	row := min(e.Row, e.Col)
	col := max(e.Row, e.Col)
	if row != col {
		scale *= 2
	}
	return entry{row: int32(row), col: int32(col), at: int32(row*b.n + col), value: e.Value * scale}
}

func (b *block) add(place int, e entry) {
	if len(b.parts) == 0 || b.parts[len(b.parts)-1].place != place {
		b.parts = append(b.parts, part{place: place, first: len(b.entries)})
	}
	e.part = int32(len(b.parts) - 1)
	b.entries = append(b.entries, e)
	b.parts[e.part].end = len(b.entries)
}

func (b *block) places() []int {
	places := make([]int, len(b.parts))
	for k, p := range b.parts {
		places[k] = p.place
	}
	return places
}

func (b *block) allocate() {
	matrices := []*linalg.Matrix{&b.x, &b.s, &b.xFactor, &b.sFactor, &b.sInverse, &b.residual, &b.base, &b.dx, &b.ds, &b.change, &b.work, &b.product}
	for _, m := range matrices {
		*m = linalg.New(b.n, b.n)
	}
	b.best = make([]float64, b.n*b.n)
	used := make([]bool, b.n*b.n)
	count := 0
	pattern := make([][]int32, b.n)
	mark := func(row, col int32) {
		if at := int(row)*b.n + int(col); !used[at] {
			used[at] = true
			pattern[row] = append(pattern[row], col)
			count++
		}
	}
	for i := range int32(b.n) {
		mark(i, i)
	}
	for _, e := range slices.Concat(b.costs, b.entries) {
		mark(e.row, e.col)
		mark(e.col, e.row)
	}
	const denseSpeedup = 12 // of a packed product over one row at a time
	if count < b.n*b.n/denseSpeedup {
		b.pattern = pattern
	}
}

func dot(entries []entry, m []float64) (sum float64) {
	for k := range entries {
		sum += entries[k].value * m[entries[k].at]
	}
	return sum
}

// spread adds a multiple of some entries to both triangles of a matrix.
func (b *block) spread(entries []entry, scale float64, m []float64) {
	for k := range entries {
		e := &entries[k]
		half := scale * e.value / 2
		m[e.at] += half
		m[int(e.col)*b.n+int(e.row)] += half
	}
}

// subtract takes the block's share of A(m) from a vector.
func (b *block) subtract(m linalg.Matrix, from []float64) {
	for k := range b.parts {
		p := &b.parts[k]
		from[p.place] -= dot(b.entries[p.first:p.end], m.Data)
	}
}

// adjoint sets m to the block of A'(y).
func (b *block) adjoint(y []float64, m linalg.Matrix) {
	clear(m.Data)
	for k := range b.parts {
		p := &b.parts[k]
		b.spread(b.entries[p.first:p.end], y[p.place], m.Data)
	}
}

// sandwich sets b.product to inverse(S)*d*right, for a d within the pattern of S.
func (b *block) sandwich(t linalg.Threads, d, right linalg.Matrix) {
	if b.pattern == nil {
		t.Mul(1, d, right, 0, b.work)
	}
	for i, columns := range b.pattern {
		row := b.work.Row(i)
		clear(row)
		for _, j := range columns {
			if factor := d.Data[i*b.n+int(j)]; factor != 0 {
				linalg.Axpy(factor, right.Row(int(j)), row)
			}
		}
	}
	t.Mul(1, b.sInverse, b.work, 0, b.product)
}

// tryMove factors m + step*d, and reports whether that is definite.
func tryMove(t linalg.Threads, m linalg.Matrix, step float64, d, factor linalg.Matrix) bool {
	copy(factor.Data, m.Data)
	linalg.Axpy(step, d.Data, factor.Data)
	return t.Cholesky(factor)
}

func (b *block) begin(x, s float64) {
	for i := range b.n {
		b.x.Row(i)[i] = x
		b.xFactor.Row(i)[i] = math.Sqrt(x)
		b.s.Row(i)[i] = s
		b.sFactor.Row(i)[i] = math.Sqrt(s)
	}
}

// The steps below are what program.each does to every block.

func measureBlock(g *program, b *block, _ *workspace) {
	rest := b.residual.Data
	b.adjoint(g.y, b.residual)
	linalg.Axpy(1, b.s.Data, rest)
	b.raySquare = linalg.Dot(rest, rest)
	for k := range rest {
		rest[k] = -rest[k]
	}
	b.spread(b.costs, 1, rest)
	b.residualSquare = linalg.Dot(rest, rest)
}

func predictBlock(g *program, b *block, _ *workspace) {
	g.within.Inverse(b.sFactor, b.sInverse, b.work)
	clear(b.base.Data)
	linalg.Axpy(-1, b.x.Data, b.base.Data)
	if g.dualFeasible {
		clear(b.residual.Data)
	} else {
		b.sandwich(g.within, b.residual, b.x)
		b.base.AddSymmetrised(-1, b.product)
	}
	copy(b.dx.Data, b.base.Data)
	copy(b.ds.Data, b.residual.Data)
}

func centreBlock(g *program, b *block, _ *workspace) {
	b.sandwich(g.within, b.ds, b.dx)
	copy(b.dx.Data, b.base.Data)
	linalg.Axpy(g.target, b.sInverse.Data, b.dx.Data)
	b.dx.AddSymmetrised(-1, b.product)
	copy(b.ds.Data, b.residual.Data)
}

// probeBlock finds what a move along g.search does to dx. If the move is sure to be whole, it makes it at once.
func probeBlock(g *program, b *block, _ *workspace) {
	b.adjoint(g.search, b.change)
	b.sandwich(g.within, b.change, b.x)
	if g.reach == 1 {
		linalg.Axpy(-1, b.change.Data, b.ds.Data)
		b.dx.AddSymmetrised(1, b.product)
	} else {
		clear(b.work.Data)
		b.work.AddSymmetrised(1, b.product)
	}
}

func correctBlock(g *program, b *block, _ *workspace) {
	linalg.Axpy(-g.reach, b.change.Data, b.ds.Data)
	linalg.Axpy(g.reach, b.work.Data, b.dx.Data)
}

func movePrimalBlock(g *program, b *block, _ *workspace) {
	b.definite = tryMove(g.within, b.x, g.primalStep, b.dx, b.xFactor)
}

func moveDualBlock(g *program, b *block, _ *workspace) {
	b.definite = tryMove(g.within, b.s, g.dualStep, b.ds, b.sFactor)
}
