package reduce

import "hyperbarrier.dev/hyperbarrier/internal/core/poly"

// Components groups the constraints that say something, by the variables that join them. The groups are in the
// order of their first constraints. A false constant stands alone.
func (s *System) Components() [][]int {
	return Connected(len(s.G), func(i int) ([]poly.Var, bool) { return s.G[i].Vars(), !s.IsTrue(i) })
}

// Connected groups the first so many items by the variables that join them. One that does not count has no variable.
func Connected(count int, item func(i int) (vars []poly.Var, counts bool)) (components [][]int) {
	// A forest of disjoint sets, in which the root of each is its least member.
	parent := make([]int, count)
	counts := make([]bool, count)
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	reader := map[poly.Var]int{} // an item that reads the variable
	for i := range count {
		parent[i] = i
		var vars []poly.Var
		vars, counts[i] = item(i)
		for _, v := range vars {
			if other, known := reader[v]; known {
				a, b := root(i), root(other)
				parent[max(a, b)] = min(a, b)
			}
			reader[v] = i
		}
	}
	place := make([]int, count)
	for i := range count {
		if !counts[i] {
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
