package sdp

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// The Schur complement of the HKM direction is M[i][j] = <A_j, X*A_i*inverse(S)>. Each part fills its own
// row, against itself and the later parts of its block, which are the sparser ones.

// formula says how a part does that. Without rows it pairs its entries with each later one. With them it
// forms the product as a whole, through the rows of A that are not 0.
type formula struct {
	rows []int32
	// slots gives the places in rows of each entry's row and column. dense holds those rows if they are full enough.
	slots [][2]int32
	dense linalg.Matrix
	// where says where the later parts are stored in the part's row of M.
	where []int32
}

// workspace is one thread's scratch memory.
type workspace struct {
	stack, product []float64
	quads          [][4]float64
	lanczos
}

func newWorkspace(order, stackCells int) workspace {
	b := workspace{stack: make([]float64, 3*stackCells), quads: make([][4]float64, order), lanczos: newLanczos(order)}
	if stackCells > 0 {
		b.product = make([]float64, order*order)
	}
	return b
}

// formulaCosts are in nanoseconds. whole includes the cheaper way to form the rows of A*inverse(S).
type formulaCosts struct{ pairwise, whole, sparseRows, denseRows float64 }

// estimate models a part with own entries in height rows, before later entries, in a block of order n. The numbers
// are rough timings of the kernels: what is added to a size stands for a call's overhead.
func estimate(n, own, later, height float64) (cost formulaCosts) {
	const productRate = 30 // multiply-adds in a nanosecond
	cost.pairwise = own * (1.5*n + 2*later)
	cost.sparseRows = 2 * own * (4 + n/10)
	cost.denseRows = height * (n + 8) * (n + 8) / productRate
	product := (height + 2) * (n + 12) * (n + 12) / productRate
	cost.whole = 50 + min(cost.sparseRows, cost.denseRows) + product + 0.8*later
	return cost
}

// planSchur gives each part the cheaper formula, and returns the nanoseconds that all of them should take.
func (b *block) planSchur(schur *linalg.Sparse) (total float64) {
	where := locate(schur, b.places())
	for k := range b.parts {
		p := &b.parts[k]
		p.where = where[k]
		entries := b.entries[p.first:p.end]
		var rows []int32
		for _, e := range entries {
			rows = append(rows, e.row, e.col)
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
		cost := estimate(float64(b.n), float64(len(entries)), float64(len(b.entries)-p.first), float64(len(rows)))
		total += min(cost.pairwise, cost.whole)
		if cost.pairwise <= cost.whole {
			continue
		}
		p.rows = rows
		for _, e := range entries {
			row, _ := slices.BinarySearch(rows, e.row)
			col, _ := slices.BinarySearch(rows, e.col)
			p.slots = append(p.slots, [2]int32{int32(row), int32(col)})
		}
		if cost.denseRows < cost.sparseRows {
			p.dense = linalg.New(len(rows), b.n)
			for i, e := range entries {
				p.dense.Row(int(p.slots[i][0]))[e.col] += e.value / 2
				p.dense.Row(int(p.slots[i][1]))[e.row] += e.value / 2
			}
		}
	}
	return total
}

// formSchur fills the Schur complement. A thread owns some of its rows in all the blocks, so none writes where another does.
func (g *program) formSchur(ctx context.Context) {
	g.schur.Clear()
	if g.schurThreads == 1 {
		g.formRows(ctx, 0)
	} else {
		g.schurThreads.Run(func(thread int) { g.formRows(ctx, thread) })
	}
	g.linear.join(g.schur)
	g.free.join(g.schur.Sparse, len(g.b))
}

func (g *program) formRows(ctx context.Context, thread int) {
	const checkEvery = 256 // parts, since asking the context takes a lock
	for _, b := range g.blocks {
		for k := range b.parts {
			p := &b.parts[k]
			if k%checkEvery == checkEvery-1 && ctx.Err() != nil {
				return
			}
			if p.place%int(g.schurThreads) != thread {
				continue
			}
			row, _ := g.schur.Row(p.place)
			if p.rows == nil {
				b.pairwise(k, row, &g.workspaces[thread])
			} else {
				b.whole(k, row, &g.workspaces[thread])
			}
		}
	}
}

func (b *block) pairwise(k int, row []float64, at *workspace) {
	p := &b.parts[k]
	quads := at.quads[:b.n]
	later := b.entries[p.first:]
	for _, own := range b.entries[p.first:p.end] {
		xr := b.x.Row(int(own.row))
		xc := b.x.Row(int(own.col))
		sr := b.sInverse.Row(int(own.row))
		sc := b.sInverse.Row(int(own.col))
		quarter := own.value / 4
		for i := range quads {
			q := &quads[i]
			q[0] = quarter * xr[i]
			q[1] = quarter * xc[i]
			q[2] = sr[i]
			q[3] = sc[i]
		}
		for i := range later {
			e := &later[i]
			s, t := &quads[e.row], &quads[e.col]
			row[p.where[int(e.part)-k]] += e.value * (s[0]*t[3] + t[0]*s[3] + s[1]*t[2] + t[1]*s[2])
		}
	}
}

// whole writes X*A*inverse(S) as left'*right, where both have a row for each row of A that is not 0. With
// the stack [left; right; left], one product gives the upper triangle of its symmetric part.
func (b *block) whole(k int, row []float64, at *workspace) {
	p := &b.parts[k]
	n := b.n
	height := len(p.rows)
	stack := linalg.Matrix{Rows: 3 * height, Cols: n, RowStride: n, ColStride: 1, Data: at.stack}
	right := stack.Slice(height, 0, height, n)
	for slot, i := range p.rows {
		copy(stack.Row(slot), b.x.Row(int(i)))
	}
	copy(at.stack[2*height*n:], at.stack[:height*n])
	const one = linalg.Threads(1)
	if p.dense.Rows > 0 {
		one.Mul(1, p.dense, b.sInverse, 0, right)
	} else {
		clear(right.Data[:height*n])
		for i, e := range b.entries[p.first:p.end] {
			linalg.Axpy(e.value/2, b.sInverse.Row(int(e.col)), right.Row(int(p.slots[i][0])))
			linalg.Axpy(e.value/2, b.sInverse.Row(int(e.row)), right.Row(int(p.slots[i][1])))
		}
	}
	product := linalg.Matrix{Rows: n, Cols: n, RowStride: n, ColStride: 1, Data: at.product}
	one.MulUpper(0.5, stack.Slice(0, 0, 2*height, n).T(), stack.Slice(height, 0, 2*height, n), 0, product)
	later := b.parts[k:]
	for j, where := range p.where {
		row[where] += dot(b.entries[later[j].first:later[j].end], at.product)
	}
}
