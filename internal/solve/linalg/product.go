package linalg

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// A block of B has blockDepth rows and blockCols columns, and stays in the second cache while slivers of A,
// each in the first, pass over it.
const (
	blockDepth = 256
	blockCols  = 240
	// packRows is the number of rows of C from which packing B pays.
	packRows = 64
	// packSpan is the number of elements that B may span before its rows fall out of the cache unpacked.
	packSpan = 1 << 14
	// sliverRows is the height of the tallest tile.
	sliverRows = 8
)

type packing struct {
	b [blockDepth*blockCols + lineElements]float64
	a [blockDepth * sliverRows]float64
}

var packings = sync.Pool{New: func() any { return new(packing) }}

// Mul sets c to alpha*a*b + beta*c. With beta 0 it does not read c.
func (t Threads) Mul(alpha float64, a, b Matrix, beta float64, c Matrix) {
	t = t.For(2 * float64(c.Rows) * float64(c.Cols) * float64(a.Cols))
	if t == 1 {
		multiply(alpha, a, b, beta, c, noDiagonal)
		return
	}
	t.Run(func(thread int) {
		if c.Cols >= c.Rows {
			j, cols := t.share(thread, c.Cols, lineElements)
			multiply(alpha, a, b.Slice(0, j, b.Rows, cols), beta, c.Slice(0, j, c.Rows, cols), noDiagonal)
		} else {
			i, rows := t.share(thread, c.Rows, sliverRows)
			multiply(alpha, a.Slice(i, 0, rows, a.Cols), b, beta, c.Slice(i, 0, rows, c.Cols), noDiagonal)
		}
	})
}

// MulUpper is Mul for the elements of c on and above its diagonal. Those below it hold no meaning afterwards.
func (t Threads) MulUpper(alpha float64, a, b Matrix, beta float64, c Matrix) {
	t = t.For(float64(c.Rows) * float64(2*c.Cols-c.Rows) * float64(a.Cols))
	if t == 1 {
		multiply(alpha, a, b, beta, c, 0)
		return
	}
	// The columns before each bound hold an equal share of the elements.
	bound := func(k int) int {
		rows := float64(c.Rows)
		area := (float64(c.Cols) - rows/2) * rows * float64(k) / float64(t)
		if area > rows*rows/2 {
			return min(c.Cols, wholeLines(int(area/rows+rows/2+1)))
		}
		return min(c.Cols, wholeLines(int(math.Sqrt(2*area))))
	}
	t.Run(func(thread int) {
		j := bound(thread)
		cols := bound(thread+1) - bound(thread)
		multiply(alpha, a, b.Slice(0, j, b.Rows, cols), beta, c.Slice(0, j, c.Rows, cols), j)
	})
}

const noDiagonal = math.MaxInt / 2

// multiply works in one thread. It may skip the elements (i, j) with i > j + diagonal.
func multiply(alpha float64, a, b Matrix, beta float64, c Matrix, diagonal int) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if a.Cols == 0 {
		for i := range c.Rows {
			floats.Scale(beta, c.Row(i))
			if beta == 0 {
				clear(c.Row(i))
			}
		}
		return
	}
	// The kernels check no bounds.
	_, _, _ = a.At(c.Rows-1, a.Cols-1), b.At(a.Cols-1, c.Cols-1), c.Row(c.Rows-1)
	var packed *packing
	packsB := b.ColStride != 1 || c.Rows >= packRows && b.Rows*b.RowStride > packSpan
	if packsB {
		packed = packings.Get().(*packing)
		defer packings.Put(packed)
	}
	// Equal blocks leave no thin one at the end.
	blocks := (a.Cols + blockDepth - 1) / blockDepth
	step := (a.Cols + blocks - 1) / blocks
	for j := 0; j < c.Cols; j += blockCols {
		cols := min(blockCols, c.Cols-j)
		for k := 0; k < a.Cols; k += step {
			block := b.Slice(k, j, min(step, a.Cols-k), cols)
			p := pass{tile: tile{alpha: alpha, beta: 1, depth: block.Rows}, b: block.Data, bStride: block.RowStride, packed: packed}
			if k == 0 {
				p.beta = beta
			}
			if packsB {
				p.b = packed.fill(block)
			}
			p.sweep(a.Slice(0, k, c.Rows, block.Rows), c.Slice(0, j, min(c.Rows, j+cols+diagonal), cols), j+diagonal)
		}
	}
}

// fill copies a block so that the rows of each panel of columns follow one another, on cache lines.
func (p *packing) fill(block Matrix) []float64 {
	panel := vectorsPerTile * active.width
	to := aligned(p.b[:])
	for j := 0; j < block.Cols; j += panel {
		cols := min(panel, block.Cols-j)
		own := to[j*block.Rows:]
		if block.ColStride == 1 {
			for k := range block.Rows {
				copy(own[k*panel:], block.Data[k*block.RowStride+j:][:cols])
			}
			continue
		}
		for n := range cols {
			column := block.Data[(j+n)*block.ColStride:]
			for k := range block.Rows {
				own[k*panel+n] = column[k*block.RowStride]
			}
		}
	}
	return to
}

// pass is the tiles of one block of B.
type pass struct {
	tile
	b       []float64
	bStride int
	packed  *packing
}

func (p *pass) sweep(a, c Matrix, diagonal int) {
	panel := vectorsPerTile * active.width
	panelStep := 1
	p.tile.bStride = p.bStride * elementBytes
	if p.packed != nil {
		p.tile.bStride = panel * elementBytes
		panelStep = p.depth
	}
	p.cStride = c.RowStride * elementBytes
	for i := 0; i < c.Rows; i += active.rows {
		p.rows = min(active.rows, c.Rows-i)
		p.a = &a.Data[i*a.RowStride]
		p.rowStride = a.RowStride * elementBytes
		p.depthStride = a.ColStride * elementBytes
		if p.packed != nil && a.RowStride == 1 && p.rows == sliverRows && c.Cols > 2*panel {
			// A transposed sliver would touch a page at each step.
			for k := range p.depth {
				*(*[sliverRows]float64)(p.packed.a[sliverRows*k:]) = [sliverRows]float64(a.Data[i+k*a.ColStride:])
			}
			p.a = &p.packed.a[0]
			p.depthStride = sliverRows * elementBytes
		}
		for j := max(0, i-diagonal) / panel * panel; j < c.Cols; j += panel {
			p.cols = min(panel, c.Cols-j)
			// The last vector has this many elements. AVX-512 masks the others by bits, and AVX2 by a window on lanes.
			last := (p.cols-1)&(active.width-1) + 1
			p.tile.b = &p.b[j*panelStep]
			p.c = &c.Data[i*c.RowStride+j]
			p.mask = 1<<last - 1
			p.lanes = &lanes[(4-last)&3]
			p.run()
		}
	}
}
