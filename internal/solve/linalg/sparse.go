package linalg

import (
	"cmp"
	"errors"
	"slices"
)

// ErrTooLarge says that a factor would not fit in memory.
var ErrTooLarge = errors.New("the matrix is too large")

// Limits that keep a factor within about a gigabyte.
const (
	maxOrder    = 400000
	maxElements = 1 << 27
)

// Sparse is a positive semidefinite matrix that is a sum of dense blocks, and then its Cholesky factor.
// The upper triangle is stored in supernodes: runs of rows with the same columns. A dense matrix has one.
type Sparse struct {
	// Place gives each row of the caller's its place in the order of elimination. All methods take places.
	Place      []int
	supernodes []supernode
	holder     []int // the supernode of each place
	storage    []float64
	// update, where and gathered are room for one supernode's work.
	update, gathered []float64
	where            []int32
}

type supernode struct {
	// columns begins with the supernode's own rows.
	columns []int
	panel   Matrix
}

// NewSparse lays out a matrix of order n whose nonzeros lie in the given cliques. Rows that are eliminated
// together are put in falling order of weight.
func NewSparse(n int, cliques [][]int, weight []int) (*Sparse, error) {
	if n > maxOrder {
		return nil, ErrTooLarge
	}
	whole := front{own: make([]int, n)}
	for i := range whole.own {
		whole.own[i] = i
	}
	fronts := []front{whole}
	// An ordering does not pay for a small matrix, nor for one that a clique nearly fills.
	const smallOrder, fullTenths = 48, 9
	if n > smallOrder && !slices.ContainsFunc(cliques, func(clique []int) bool { return 10*len(clique) > fullTenths*n }) {
		if sparse := eliminate(n, cliques); operations(sparse) < operations(fronts) {
			fronts = sparse
		}
	}
	s := &Sparse{Place: make([]int, n)}
	var elements, widest, mostLater int
	for k, f := range fronts {
		slices.SortStableFunc(f.own, func(i, j int) int { return cmp.Compare(weight[j], weight[i]) })
		for _, i := range f.own {
			s.Place[i] = len(s.holder)
			s.holder = append(s.holder, k)
		}
		elements += len(f.own) * paddedStride(len(f.own)+len(f.later))
		widest = max(widest, len(f.own)+len(f.later))
		mostLater = max(mostLater, len(f.later))
	}
	if elements+mostLater*mostLater > maxElements {
		return nil, ErrTooLarge
	}
	s.storage = aligned(make([]float64, elements+lineElements))
	s.update = make([]float64, mostLater*mostLater)
	s.gathered = make([]float64, widest)
	s.where = make([]int32, mostLater)
	rest := s.storage
	for _, f := range fronts {
		columns := slices.Concat(f.own, f.later)
		for k, i := range columns {
			columns[k] = s.Place[i]
		}
		slices.Sort(columns)
		stride := paddedStride(len(columns))
		s.supernodes = append(s.supernodes, supernode{columns, Matrix{len(f.own), len(columns), stride, 1, rest}})
		rest = rest[len(f.own)*stride:]
	}
	return s, nil
}

// paddedStride starts each row of a large matrix on a cache line, and keeps rows out of one another's cache sets.
func paddedStride(cols int) int {
	if cols < lineElements*lineElements {
		return cols
	}
	return wholeLines(cols) | lineElements // an odd number of lines
}

// Clear sets the matrix to 0.
func (s *Sparse) Clear() { clear(s.storage) }

// Row returns the stored elements of a row, and the number of its supernode.
func (s *Sparse) Row(place int) (row []float64, holder int) {
	node := &s.supernodes[s.holder[place]]
	return node.panel.Row(place - node.columns[0]), s.holder[place]
}

// Diagonal returns one element of the diagonal.
func (s *Sparse) Diagonal(place int) *float64 {
	node := &s.supernodes[s.holder[place]]
	return &node.panel.Row(place - node.columns[0])[place-node.columns[0]]
}

// Locate says where in the row of the first of some rising places the columns of all of them are stored.
func (s *Sparse) Locate(places []int, into []int32) []int32 {
	columns := s.supernodes[s.holder[places[0]]].columns
	at := 0
	into = into[:0]
	for _, place := range places {
		for columns[at] != place {
			at++
		}
		into = append(into, int32(at))
	}
	return into
}

// Factor raises each diagonal element by a share of itself, and replaces the matrix by its Cholesky factor.
// It reports whether that exists. If not, the matrix is lost.
func (s *Sparse) Factor(t Threads, share float64) bool {
	for place := range s.Place {
		diagonal := s.Diagonal(place)
		*diagonal += share * *diagonal
		if *diagonal <= 0 {
			*diagonal = 1
		}
	}
	for _, node := range s.supernodes {
		own := node.panel.Rows
		later := node.columns[node.panel.Rows:]
		if own == 0 {
			continue
		}
		corner := node.panel.Slice(0, 0, own, own)
		side := node.panel.Slice(0, own, own, len(later))
		if !t.Cholesky(corner) {
			return false
		}
		t.SolveLower(corner.T(), side)
		update := Matrix{len(later), len(later), len(later), 1, s.update}
		t.MulUpper(1, side.T(), side, 0, update)
		holder := -1
		first := 0
		for i, place := range later {
			row, own := s.Row(place)
			if own != holder {
				holder = own
				first = i
				s.where = s.Locate(later[i:], s.where)
			}
			where := s.where[i-first:]
			for k, value := range update.Row(i)[i:] {
				row[where[k]] -= value
			}
		}
	}
	return true
}

// Solve replaces x, which is ordered by place, by the inverse of the factored matrix times x.
func (s *Sparse) Solve(x []float64) {
	for _, node := range s.supernodes {
		node.panel.Forward(s.gather(node, x))
		s.scatter(node, x)
	}
	for _, node := range slices.Backward(s.supernodes) {
		node.panel.Backward(s.gather(node, x))
		s.scatter(node, x)
	}
}

func (s *Sparse) gather(node supernode, x []float64) []float64 {
	for k, place := range node.columns {
		s.gathered[k] = x[place]
	}
	return s.gathered
}

func (s *Sparse) scatter(node supernode, x []float64) {
	for k, place := range node.columns {
		x[place] = s.gathered[k]
	}
}
