package linalg

import (
	"container/heap"
	"slices"
)

// front is some rows that are eliminated together, and the later rows that they touch.
type front struct{ own, later []int }

// A front may grow by spareColumns, and by one more for each columnsPerSpare that it has, to take in further rows.
const spareColumns, columnsPerSpare = 4, 8

// eliminate orders the rows of a matrix that is a sum of dense blocks, by minimum degree. Rows with nearly
// the same neighbours go together, since a few stored zeros cost less than many small products.
func eliminate(n int, cliques [][]int) (fronts []front) {
	near := make([]nodes, n)
	for i := range near {
		near[i] = nodesOf([]int{i})
	}
	// Joining one clique at a time would cost a row that meets them all the square of their number.
	meets := make([][]nodes, n)
	for _, clique := range cliques {
		members := nodesOf(clique)
		for _, i := range clique {
			meets[i] = append(meets[i], members)
		}
	}
	degree := make([]int, n)
	var queue candidates
	for i := range near {
		near[i] = union(append(meets[i], near[i]))
		degree[i] = near[i].count()
		heap.Push(&queue, candidate{degree[i], i})
	}
	for queue.Len() > 0 {
		pivot, _ := heap.Pop(&queue).(candidate)
		if pivot.degree != degree[pivot.row] {
			continue
		}
		f := frontAt(pivot.row, near)
		gone, later := nodesOf(f.own), nodesOf(f.later)
		for _, i := range f.later {
			near[i] = near[i].without(gone).with(later)
			if count := near[i].count(); count != degree[i] {
				degree[i] = count
				heap.Push(&queue, candidate{count, i})
			}
		}
		for _, i := range f.own {
			degree[i], near[i] = 0, nil
		}
		fronts = append(fronts, f)
	}
	return fronts
}

// frontAt takes a pivot, and those of its neighbours that bring few further columns.
func frontAt(pivot int, near []nodes) (f front) {
	reach := near[pivot]
	spare := spareColumns + reach.count()/columnsPerSpare
	for _, i := range reach.list() {
		if extra := near[i].without(reach).count(); extra <= spare {
			spare -= extra
			reach = reach.with(near[i])
			f.own = append(f.own, i)
		}
	}
	f.later = reach.without(nodesOf(f.own)).list()
	return f
}

// candidate is a row with the degree that it had when it was queued.
type candidate struct{ degree, row int }

// candidates is a heap, with the lowest degree and then the lowest row on top.
type candidates []candidate

func (c *candidates) Len() int      { return len(*c) }
func (c *candidates) Swap(i, j int) { (*c)[i], (*c)[j] = (*c)[j], (*c)[i] }
func (c *candidates) Less(i, j int) bool {
	a, b := (*c)[i], (*c)[j]
	return a.degree < b.degree || a.degree == b.degree && a.row < b.row
}

func (c *candidates) Push(x any) {
	added, _ := x.(candidate)
	*c = append(*c, added)
}

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}

// ChordalCliques lists cliques, each in rising order, that cover a chordal extension of the given ones.
func ChordalCliques(n int, cliques [][]int) (extended [][]int) {
	for _, f := range eliminate(n, cliques) {
		extended = append(extended, slices.Sorted(slices.Values(slices.Concat(f.own, f.later))))
	}
	return extended
}

// operations estimates the cost of a factorisation along the fronts. Each element that is passed on counts
// as much as a few dozen in a product.
func operations(fronts []front) (total float64) {
	const passing = 30
	for _, f := range fronts {
		own, later := float64(len(f.own)), float64(len(f.later))
		total += own*own*own/3 + own*own*later + (own+passing)*later*later
	}
	return total
}
