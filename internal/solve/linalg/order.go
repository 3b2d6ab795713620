package linalg

import (
	"math/bits"
	"slices"
)

// nodes is a set of rows.
type nodes []uint64

func (s nodes) add(i int) { s[i/64] |= 1 << (i % 64) }

func (s nodes) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// beyond counts the members that are not in t.
func (s nodes) beyond(t nodes) (n int) {
	for k, word := range s {
		n += bits.OnesCount64(word &^ t[k])
	}
	return n
}

func (s nodes) join(t nodes) {
	for k, word := range t {
		s[k] |= word
	}
}

func (s nodes) list() (members []int) {
	for k, word := range s {
		for ; word != 0; word &= word - 1 {
			members = append(members, 64*k+bits.TrailingZeros64(word))
		}
	}
	return members
}

// front is some rows that are eliminated together, and the later rows that they touch.
type front struct{ own, later []int }

// A front may grow by spareColumns, and by one more for each columnsPerSpare that it has, to take in further rows.
const spareColumns, columnsPerSpare = 4, 8

// eliminate orders the rows of a matrix that is a sum of dense blocks, by minimum degree. Rows with nearly
// the same neighbours go together, since a few stored zeros cost less than many small products.
func eliminate(n int, cliques [][]int) (fronts []front) {
	words := (n + 63) / 64
	storage := make(nodes, n*words)
	near := make([]nodes, n)
	degree := make([]int, n)
	for i := range near {
		near[i] = storage[i*words : (i+1)*words]
		near[i].add(i)
	}
	for _, clique := range cliques {
		members := make(nodes, words)
		for _, i := range clique {
			members.add(i)
		}
		for _, i := range clique {
			near[i].join(members)
		}
	}
	for i := range near {
		degree[i] = near[i].count()
	}
	for left := n; left > 0; {
		pivot := slices.Index(degree, slices.Min(degree))
		reach := slices.Clone(near[pivot])
		gone := make(nodes, words)
		spare := spareColumns + degree[pivot]/columnsPerSpare
		for _, i := range reach.list() {
			if extra := near[i].beyond(reach); extra <= spare {
				spare -= extra
				reach.join(near[i])
				gone.add(i)
			}
		}
		for k := range reach {
			reach[k] &^= gone[k]
		}
		f := front{gone.list(), reach.list()}
		for _, i := range f.later {
			for k := range near[i] {
				near[i][k] = near[i][k]&^gone[k] | reach[k]
			}
			degree[i] = near[i].count()
		}
		for _, i := range f.own {
			degree[i] = n + 1
		}
		fronts = append(fronts, f)
		left -= len(f.own)
	}
	return fronts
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
