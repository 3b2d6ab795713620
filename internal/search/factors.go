package search

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// factors indexes the conjuncts of a set by variable, so that a question about one part of a network costs no more
// than that part.
type factors struct {
	reading map[poly.Var][]model.Set
}

func newFactors(set model.Set) factors {
	f := factors{map[poly.Var][]model.Set{}}
	for _, conjunct := range set.Conjuncts() {
		for _, v := range conjunct.Vars() {
			f.reading[v] = append(f.reading[v], conjunct)
		}
	}
	return f
}

// linkedTo lists the conjuncts that read the variables, and those that share a variable with one that is listed.
func (f factors) linkedTo(vars ...poly.Var) (conjuncts []model.Set) {
	visited := map[poly.Var]bool{}
	for queue := slices.Clone(vars); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if visited[v] {
			continue
		}
		for _, conjunct := range f.reading[v] {
			read := conjunct.Vars()
			if !slices.ContainsFunc(read, func(w poly.Var) bool { return visited[w] }) {
				conjuncts = append(conjuncts, conjunct)
				queue = append(queue, read...)
			}
		}
		visited[v] = true
	}
	return conjuncts
}
