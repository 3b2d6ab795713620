package finite

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

// lasso is a path of the universal traces, through the quotients. With no cycle, it may go on in any way, and the
// target of its last step is free too. With no step at all, any runs will do.
type lasso struct {
	start       finite.Tuple
	stem, cycle []step
}

type step struct{ letter, to finite.Tuple }

// lassoThrough finds a shortest way to a knot, and a shortest way round it, among the states up to visited.
func lassoThrough(meter *finite.Meter, automaton finite.Violations, visited finite.State, knot finite.Knot) (l lasso) {
	var start finite.State
	start, l.stem = shortestPath(meter, automaton, visited, automaton.Starts(), knot.From)
	l.start = automaton.Tuple(start)
	if knot.From == finite.Top {
		return l
	}
	for _, arc := range automaton.Next(knot.From) {
		if arc.Accepting && arc.To == knot.To {
			l.cycle = []step{{arc.Letter, automaton.Tuple(arc.To)}}
		}
	}
	_, back := shortestPath(meter, automaton, visited, []finite.State{knot.To}, knot.From)
	l.cycle = append(l.cycle, back...)
	return l
}

func shortestPath(meter *finite.Meter, automaton finite.Violations, visited finite.State, sources []finite.State, goal finite.State) (source finite.State, path []step) {
	type arrival struct {
		letter    finite.Tuple
		from      finite.State
		isReached bool
	}
	arrivals := make([]arrival, visited+1)
	var queue []finite.State
	reach := func(to finite.State, by arrival) {
		if to <= visited && !arrivals[to].isReached {
			arrivals[to] = by
			queue = append(queue, to)
		}
	}
	for _, state := range sources {
		reach(state, arrival{from: state, isReached: true})
	}
	for ; !arrivals[goal].isReached && meter.Err() == nil; queue = queue[1:] {
		for _, arc := range automaton.Next(queue[0]) {
			reach(arc.To, arrival{arc.Letter, queue[0], true})
		}
	}
	for source = goal; arrivals[source].from != source; source = arrivals[source].from {
		path = append(path, step{arrivals[source].letter, automaton.Tuple(source)})
	}
	slices.Reverse(path)
	return source, path
}

// anyState stands for a state that is free.
const anyState = -1

// path is the part of a lasso that one trace takes.
type path struct {
	start       int32
	stem, cycle []edge
}

type edge struct{ label, to int32 }

func (l lasso) paths(block *finite.Block) []path {
	paths := make([]path, block.End)
	for k := range paths {
		own := func(steps []step) (edges []edge) {
			for _, s := range steps {
				edges = append(edges, edge{block.Labels(s.letter)[k], block.States(s.to)[k]})
			}
			return edges
		}
		p := path{block.States(l.start)[k], own(l.stem), own(l.cycle)}
		if len(p.cycle) == 0 && len(p.stem) == 0 {
			p.start = anyState
		} else if len(p.cycle) == 0 {
			p.stem[len(p.stem)-1].to = anyState
		}
		paths[k] = p
	}
	return paths
}
