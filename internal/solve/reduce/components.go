package reduce

import "hyperbarrier.dev/hyperbarrier/internal/core/poly"

// Components groups the constraints that say something, by the variables that join them. The groups are in the
// order of their first constraints. A false constant stands alone.
func (s *System) Components() (components [][]int) {
	// A forest of disjoint sets, in which the root of each is its least member.
	parent := make([]int, len(s.G))
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	reader := map[poly.Var]int{} // a constraint that reads the variable
	for i, g := range s.G {
		parent[i] = i
		for _, v := range g.Vars() {
			if other, known := reader[v]; known {
				a, b := root(i), root(other)
				parent[max(a, b)] = min(a, b)
			}
			reader[v] = i
		}
	}
	place := make([]int, len(s.G))
	for i := range s.G {
		if s.IsTrue(i) {
			continue
		}
		if root(i) == i {
			place[i] = len(components)
			components = append(components, nil)
		}
		own := place[root(i)]
		components[own] = append(components[own], i)
	}
	return components
}
