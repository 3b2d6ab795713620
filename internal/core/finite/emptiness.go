package finite

// Knot is an accepting edge that lies on a cycle.
type Knot struct{ From, To State }

// Emptiness visits the states of an automaton that reads no trace, breadth first. Its answer means nothing if the meter has failed.
type Emptiness struct {
	meter     *Meter
	automaton Buchi
	// States are numbered as they are met, so those from 1 up to Visited have been expanded, and those up to met wait.
	Visited, met State
	// isEntered says that an accepting edge leads to a state.
	isEntered []bool
}

// FindKnot looks for an accepting cycle that a start leads to. The automaton must not have been read before.
func FindKnot(meter *Meter, automaton Buchi) (e *Emptiness, knot Knot, found bool) {
	e = &Emptiness{meter: meter, automaton: automaton}
	for _, start := range automaton.Starts() {
		if start == Top {
			return e, Knot{}, true
		}
		e.met = max(e.met, start)
	}
	// A short cycle is found long before all states are, by looking each time that they have grown by a factor.
	const firstLook, growth = 64, 4
	for look := State(firstLook); e.Visited < e.met && meter.err == nil; {
		e.Visited++
		for _, arc := range automaton.Next(e.Visited) {
			if arc.To == Top {
				return e, Knot{}, true
			}
			e.met = max(e.met, arc.To)
			if arc.Accepting {
				e.enter(arc.To)
			}
		}
		if e.Visited == look || e.Visited == e.met {
			if knot, found = e.knot(); found {
				return e, knot, true
			}
			look *= growth
		}
	}
	return e, Knot{}, false
}

func (e *Emptiness) enter(state State) {
	if missing := int(state) + 1 - len(e.isEntered); missing > 0 {
		e.isEntered = append(e.isEntered, make([]bool, missing)...)
	}
	e.isEntered[state] = true
}

// knot runs Couvreur's algorithm on the visited states, from each that an accepting edge enters.
func (e *Emptiness) knot() (Knot, bool) {
	if len(e.isEntered) == 0 {
		return Knot{}, false
	}
	s := components{Emptiness: e, order: make([]int32, e.Visited+1)}
	for state, isEntered := range e.isEntered {
		if isEntered && State(state) <= e.Visited && s.order[state] == 0 {
			if knot, found := s.search(State(state)); found {
				return knot, true
			}
		}
	}
	return Knot{}, false
}

// components is a depth-first search that merges the components on its path whenever an edge closes a cycle.
type components struct {
	*Emptiness
	// order is 0 for a new state, finished for one whose component is complete, and otherwise its place in open, from 1.
	order []int32
	open  []State
	roots []root
	// pending has the edges that the states of the path have yet to follow, and under those of each state, its end.
	pending []pendingEdge
}

const finished = -1

// root is the first state of a component that is not complete, with the edge that led to it.
type root struct {
	order int32
	entry pendingEdge
}

type pendingEdge struct {
	Knot
	accepting, isEnd bool
}

func (s *components) search(first State) (Knot, bool) {
	s.push(pendingEdge{Knot: Knot{To: first}})
	for len(s.pending) > 0 && s.meter.Spend(1) {
		edge := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		switch order := s.order[edge.To]; {
		case edge.isEnd:
			s.leave(order)
		case order == 0:
			s.push(edge)
		case order != finished:
			// This edge lies on a cycle, and so does each that enters a root above its target.
			for !edge.accepting && s.roots[len(s.roots)-1].order > order {
				edge = s.roots[len(s.roots)-1].entry
				s.roots = s.roots[:len(s.roots)-1]
			}
			if edge.accepting {
				return edge.Knot, true
			}
		}
	}
	return Knot{}, false
}

func (s *components) push(entry pendingEdge) {
	const edgeBytes = 12
	state := entry.To
	s.open = append(s.open, state)
	s.order[state] = int32(len(s.open))
	s.roots = append(s.roots, root{s.order[state], entry})
	room := cap(s.pending)
	s.pending = append(s.pending, pendingEdge{Knot: entry.Knot, isEnd: true})
	for _, arc := range s.automaton.Next(state) {
		if arc.To <= s.Visited && s.order[arc.To] != finished {
			s.pending = append(s.pending, pendingEdge{Knot: Knot{state, arc.To}, accepting: arc.Accepting})
		}
	}
	s.meter.Store(edgeBytes * (cap(s.pending) - room))
}

// leave completes the component of a state whose edges have all been followed, if that is its root.
func (s *components) leave(order int32) {
	if s.roots[len(s.roots)-1].order != order {
		return
	}
	s.roots = s.roots[:len(s.roots)-1]
	for _, state := range s.open[order-1:] {
		s.order[state] = finished
	}
	s.open = s.open[:order-1]
}
