package reduce

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Factors indexes the conjuncts of a set by variable, so that a question about one part of a network costs no more
// than that part.
type Factors struct {
	system  *model.System
	reading map[poly.Var][]model.Set
}

// NewFactors counts a variable as read inside terms too.
func NewFactors(system *model.System, set model.Set) Factors {
	f := Factors{system, map[poly.Var][]model.Set{}}
	for _, conjunct := range set.Conjuncts() {
		for _, v := range system.Leaves(conjunct.Vars()) {
			f.reading[v] = append(f.reading[v], conjunct)
		}
	}
	return f
}

// Reading lists the conjuncts that read a variable.
func (f Factors) Reading(v poly.Var) []model.Set { return f.reading[v] }

// LinkedTo lists the conjuncts that read the variables, and those that share a variable with one that is listed.
func (f Factors) LinkedTo(vars ...poly.Var) (conjuncts []model.Set) {
	visited := map[poly.Var]bool{}
	for queue := slices.Clone(vars); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if visited[v] {
			continue
		}
		for _, conjunct := range f.reading[v] {
			read := f.system.Leaves(conjunct.Vars())
			if !slices.ContainsFunc(read, func(w poly.Var) bool { return visited[w] }) {
				conjuncts = append(conjuncts, conjunct)
				queue = append(queue, read...)
			}
		}
		visited[v] = true
	}
	return conjuncts
}
