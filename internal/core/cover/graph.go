package cover

// Graph lists the arcs from each node.
type Graph [][]Arc

// Arc leads to a node. It is Accepting if a run may take an accepting edge on the way.
type Arc struct {
	To        int32
	Accepting bool
}

// Recurrent lists the nodes of the strongly connected components that have an accepting arc within them.
func (g Graph) Recurrent() (nodes []int) {
	component := g.components()
	accepts := make([]bool, len(g))
	for from, arcs := range g {
		for _, arc := range arcs {
			if arc.Accepting && component[arc.To] == component[from] {
				accepts[component[from]] = true
			}
		}
	}
	for node := range g {
		if accepts[component[node]] {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// components names each node's component by its root, by Tarjan's algorithm with a stack of its own: a path may have
// a million nodes.
func (g Graph) components() []int32 {
	const open = -1
	type frame struct{ node, arc int32 }
	order, low, component := make([]int32, len(g)), make([]int32, len(g)), make([]int32, len(g))
	var path []frame
	var unplaced []int32
	visited := int32(0)
	enter := func(node int32) {
		visited++
		order[node], low[node], component[node] = visited, visited, open
		path = append(path, frame{node: node})
		unplaced = append(unplaced, node)
	}
	for root := range g {
		if order[root] == 0 {
			enter(int32(root))
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			node := top.node
			if int(top.arc) < len(g[node]) {
				to := g[node][top.arc].To
				if order[to] == 0 {
					enter(to) // the arc is looked at again on the way back
					continue
				}
				if component[to] == open {
					low[node] = min(low[node], low[to])
				}
				top.arc++
				continue
			}
			path = path[:len(path)-1]
			for low[node] == order[node] && component[node] == open {
				component[unplaced[len(unplaced)-1]] = node
				unplaced = unplaced[:len(unplaced)-1]
			}
		}
	}
	return component
}
