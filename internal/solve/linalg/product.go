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
)

type packing struct {
	b [blockDepth*blockCols + 8]float64
	a [blockDepth * 8]float64
}

var packings = sync.Pool{New: func() any { return new(packing) }}

// Mul sets c to alpha*a*b + beta*c. With beta 0 it does not read c.
func (t Threads) Mul(alpha float64, a, b Matrix, beta float64, c Matrix) {
	if t = t.For(2 * float64(c.Rows) * float64(c.Cols) * float64(a.Cols)); t == 1 {
		multiply(alpha, a, b, beta, c, noDiagonal)
		return
	}
	t.Run(func(thread int) {
		if c.Cols >= c.Rows {
			j, cols := t.share(thread, c.Cols, 8)
			multiply(alpha, a, b.Slice(0, j, b.Rows, cols), beta, c.Slice(0, j, c.Rows, cols), noDiagonal)
		} else {
			i, rows := t.share(thread, c.Rows, 8)
			multiply(alpha, a.Slice(i, 0, rows, a.Cols), b, beta, c.Slice(i, 0, rows, c.Cols), noDiagonal)
		}
	})
}

// MulUpper is Mul for the elements of c on and above its diagonal. Those below it hold no meaning afterwards.
func (t Threads) MulUpper(alpha float64, a, b Matrix, beta float64, c Matrix) {
	if t = t.For(float64(c.Rows) * float64(2*c.Cols-c.Rows) * float64(a.Cols)); t == 1 {
		multiply(alpha, a, b, beta, c, 0)
		return
	}
	// The columns before each bound hold an equal share of the elements.
	bound := func(k int) int {
		rows := float64(c.Rows)
		area := (float64(c.Cols) - rows/2) * rows * float64(k) / float64(t)
		if area > rows*rows/2 {
			return min(c.Cols, int(area/rows+rows/2+8)&^7)
		}
		return min(c.Cols, int(math.Sqrt(2*area)+7)&^7)
	}
	t.Run(func(thread int) {
		j, cols := bound(thread), bound(thread+1)-bound(thread)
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
			if floats.Scale(beta, c.Row(i)); beta == 0 {
				clear(c.Row(i))
			}
		}
		return
	}
	// The kernels check no bounds.
	_, _, _ = a.At(c.Rows-1, a.Cols-1), b.At(a.Cols-1, c.Cols-1), c.Row(c.Rows-1)
	var packed *packing
	packsB := b.ColStride != 1 || c.Rows >= packRows && b.Rows*b.RowStride > 1<<14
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
	panel, to := vectorsPerTile*active.width, aligned(p.b[:])
	for j := 0; j < block.Cols; j += panel {
		cols, own := min(panel, block.Cols-j), to[j*block.Rows:]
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
	panel, panelStep := vectorsPerTile*active.width, 1
	if p.tile.bStride = p.bStride * elementBytes; p.packed != nil {
		p.tile.bStride, panelStep = panel*elementBytes, p.depth
	}
	p.cStride = c.RowStride * elementBytes
	for i := 0; i < c.Rows; i += active.rows {
		p.rows = min(active.rows, c.Rows-i)
		p.a, p.rowStride, p.depthStride = &a.Data[i*a.RowStride], a.RowStride*elementBytes, a.ColStride*elementBytes
		if p.packed != nil && a.RowStride == 1 && p.rows == 8 && c.Cols > 2*panel {
			// A transposed sliver would touch a page at each step.
			for k := range p.depth {
				*(*[8]float64)(p.packed.a[8*k:]) = [8]float64(a.Data[i+k*a.ColStride:])
			}
			p.a, p.depthStride = &p.packed.a[0], 8*elementBytes
		}
		for j := max(0, i-diagonal) / panel * panel; j < c.Cols; j += panel {
			p.cols = min(panel, c.Cols-j)
			last := (p.cols-1)&(active.width-1) + 1
			p.tile.b, p.c, p.mask, p.lanes = &p.b[j*panelStep], &c.Data[i*c.RowStride+j], 1<<last-1, &lanes[(4-last)&3]
			p.run()
		}
	}
}
