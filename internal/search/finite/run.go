package finite

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// walk is a lasso in a space. After its last edge comes the one at loop.
type walk struct {
	space *finite.Space
	start int32
	edges []edge
	loop  int
}

// run gives values to a path of a trace. Under Restrict, each independent part of the plant takes a lasso of its own.
func (q *question) run(trace int, p path) finite.Run {
	run := q.valuesOf(lift(q.spaces[trace], q.classes[trace], p))
	for _, machine := range q.model.Machines(trace)[1:] {
		own := q.valuesOf(lift(machine.Explore(), nil, path{start: anyState}))
		run = merge(run, own, func(index int) bool { return machine.Plant.AreLinked(index, machine.Tracked[0]) })
	}
	return run
}

// lift follows a path of the quotient in the space itself, round its cycle until a state comes again.
func lift(space *finite.Space, class []int32, p path) walk {
	among := func(states []int32, wanted int32) int32 {
		return states[slices.IndexFunc(states, func(state int32) bool { return wanted == anyState || class[state] == wanted })]
	}
	w := walk{space: space, start: among(space.Starts, p.start)}
	at := w.start
	follow := func(edges []edge) {
		for _, e := range edges {
			k := slices.IndexFunc(space.Out[at], func(b finite.Bundle) bool { return b.Label == e.label })
			at = among(space.Out[at][k].To, e.to)
			w.edges = append(w.edges, edge{e.label, at})
		}
	}
	follow(p.stem)
	position := map[int32]int{}
	for {
		if loop, again := position[at]; again {
			w.loop = loop
			return w.rolledUp()
		}
		position[at] = len(w.edges)
		if len(p.cycle) > 0 {
			follow(p.cycle)
			continue
		}
		w.edges = append(w.edges, homeward(space.Out[at], position))
		at = w.edges[len(w.edges)-1].to
	}
}

// homeward picks an edge that closes a loop, or else the one to the state that was met first.
func homeward(out []finite.Bundle, position map[int32]int) edge {
	best := edge{out[0].Label, out[0].To[0]}
	for _, bundle := range out {
		for _, to := range bundle.To {
			if _, closes := position[to]; closes {
				return edge{bundle.Label, to}
			}
			if to < best.to {
				best = edge{bundle.Label, to}
			}
		}
	}
	return best
}

// rolledUp begins the loop as early as the same run allows.
func (w walk) rolledUp() walk {
	for w.loop > 0 && w.edges[w.loop-1] == w.edges[len(w.edges)-1] && w.source(w.loop-1) == w.source(len(w.edges)-1) {
		w.loop--
		w.edges = w.edges[:len(w.edges)-1]
	}
	return w
}

func (w walk) source(step int) int32 {
	if step == 0 {
		return w.start
	}
	return w.edges[step-1].to
}

// valuesOf finds a start and inputs that take a walk. What does not matter has the first value that it may have.
func (q *question) valuesOf(w walk) finite.Run {
	machine, states := w.space.Machine, w.space.States()
	point, count := machine.Point(), len(q.original.States)
	put := func(factor finite.Factor, values []finite.Number) {
		for k, i := range factor.Indices {
			point[i] = values[k]
		}
	}
	tracked := machine.Values(states[w.start])
	for _, factor := range machine.Plant.Starts {
		put(factor, factor.Points[slices.IndexFunc(factor.Points, func(values []finite.Number) bool {
			for k, i := range factor.Indices {
				if place, isTracked := slices.BinarySearch(machine.Tracked, i); isTracked && values[k].Rat().Cmp(tracked[place].Rat()) != 0 {
					return false
				}
			}
			return true
		})])
	}
	run := finite.Run{Start: written(point[:count]), Loop: w.loop}
	for step, e := range w.edges {
		for _, factor := range machine.Plant.Inputs {
			put(factor, factor.Points[0])
		}
		var inputs []poly.Number
		machine.Steps(states[w.source(step)], func(label int32, next []byte) {
			if inputs == nil && label == e.label && string(next) == states[e.to] {
				inputs = written(point[count:])
			}
		})
		run.Inputs = append(run.Inputs, inputs)
	}
	return run
}

func written(values []finite.Number) []poly.Number {
	numbers := make([]poly.Number, len(values))
	for k, value := range values {
		numbers[k] = poly.NewNumber(value.Rat())
	}
	return numbers
}

// merge takes some states and inputs from a second run. The loop is a common multiple of both, if that is short enough to store.
func merge(first, second finite.Run, fromSecond func(index int) bool) finite.Run {
	const longest = 1 << 20
	mix := func(offset int, values, others []poly.Number) []poly.Number {
		values = slices.Clone(values)
		for k := range values {
			if fromSecond(offset + k) {
				values[k] = others[k]
			}
		}
		return values
	}
	period := first.Period()
	for period%second.Period() != 0 && period < longest {
		period += first.Period()
	}
	merged := finite.Run{Start: mix(0, first.Start, second.Start), Loop: max(first.Loop, second.Loop)}
	for step := range merged.Loop + period {
		merged.Inputs = append(merged.Inputs, mix(len(first.Start), first.At(step), second.At(step)))
	}
	return merged
}
