package sdp

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// longColumnRows is the order from which a clique is most of the cost of a sparse factor.
const longColumnRows = 600

// schurComplement is a sparse matrix, plus the outer products of a few long linear columns that would fill it.
// The formula of Sherman and Morrison brings those in, one after another.
type schurComplement struct {
	*linalg.Sparse
	long []longColumn
}

type longColumn struct {
	*column
	// weight multiplies the outer product, and solved is the column times the inverse of all that comes before it.
	weight, pivot float64
	solved        []float64
}

// setAside lists the linear columns that are far longer than any other cone, if the others have every constraint.
func (g *program) setAside() (long []int) {
	const most, factor = 8, 2
	isCovered := make([]bool, len(g.b))
	widest := longColumnRows
	for _, b := range g.blocks {
		widest = max(widest, factor*len(b.parts))
		for _, p := range b.parts {
			isCovered[p.place] = true
		}
	}
	for j, c := range g.linear.columns {
		if len(c.places) > widest {
			long = append(long, j)
			continue
		}
		for _, place := range c.places {
			isCovered[place] = true
		}
	}
	isNeeded := func(j int) bool {
		return slices.ContainsFunc(g.linear.columns[j].places, func(place int) bool { return !isCovered[place] })
	}
	if len(long) > most {
		return nil
	}
	return slices.DeleteFunc(long, isNeeded)
}

func (s *schurComplement) factor(threads linalg.Threads, shift float64) bool {
	if !s.Factor(threads, shift) {
		return false
	}
	for k := range s.long {
		c := &s.long[k]
		clear(c.solved)
		c.addTo(c.solved, 1)
		(&schurComplement{s.Sparse, s.long[:k]}).solve(c.solved)
		c.pivot = 1/c.weight + c.dot(c.solved)
	}
	return true
}

func (s *schurComplement) solve(x []float64) {
	s.Solve(x)
	for _, c := range s.long {
		linalg.Axpy(-c.dot(x)/c.pivot, c.solved, x)
	}
}
