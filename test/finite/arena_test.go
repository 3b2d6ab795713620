package finite

import "slices"

const mostTraces = 3

// position has a state for each trace, and one of the tableau.
type position struct {
	states     [mostTraces]int
	obligation obligation
}

type edge struct {
	to        int32
	accepting bool
}

// arena is the product of the traces and the tableau, for a prefix forall* exists*.
// It is a Büchi automaton that reads the steps of the universal traces, and guesses the others.
type arena struct {
	// starts has the first positions, for each start of the universal traces.
	starts [][]int32
	// edges is by position, and then by the step of the universal traces. Positions that agree on their states list those steps alike.
	edges [][][]edge
}

// tuples lists the ways to take one item of each list.
func tuples[T any](lists [][]T) [][]T {
	all := [][]T{nil}
	for _, list := range lists {
		var longer [][]T
		for _, tuple := range all {
			for _, item := range list {
				longer = append(longer, append(slices.Clip(tuple), item))
			}
		}
		all = longer
	}
	return all
}

// numbering gives each key the next number when it is first met.
type numbering[K comparable] struct {
	numbers map[K]int32
	keys    []K
}

func (n *numbering[K]) of(key K) int32 {
	number, known := n.numbers[key]
	if !known {
		if n.numbers == nil {
			n.numbers = map[K]int32{}
		}
		number = int32(len(n.keys))
		n.numbers[key] = number
		n.keys = append(n.keys, key)
	}
	return number
}

// explorer lists the positions of a claim.
type explorer struct {
	traces    []runs
	universal int
	tableau   *tableau
	positions numbering[position]
}

func newArena(c claim) arena {
	e := explorer{tableau: newTableau(c.body)}
	for _, q := range c.prefix {
		e.traces = append(e.traces, q.system.runs())
		if !q.exists {
			e.universal++
		}
	}
	a := arena{starts: e.starts()}
	for len(a.edges) < len(e.positions.keys) {
		a.edges = append(a.edges, e.edges(e.positions.keys[len(a.edges)]))
	}
	return a
}

func (e *explorer) starts() (all [][]int32) {
	var starts [][]int
	for _, r := range e.traces {
		starts = append(starts, r.starts)
	}
	for _, given := range tuples(starts[:e.universal]) {
		var answers []int32
		for _, chosen := range tuples(starts[e.universal:]) {
			first := position{obligation: e.tableau.start}
			copy(first.states[:], slices.Concat(given, chosen))
			answers = append(answers, e.positions.of(first))
		}
		all = append(all, answers)
	}
	return all
}

func (e *explorer) edges(from position) (all [][]edge) {
	var choices [][]letter
	for k, r := range e.traces {
		choices = append(choices, r.letters[from.states[k]])
	}
	answers := tuples(choices[e.universal:])
	letters := make([]letter, len(e.traces))
	for _, given := range tuples(choices[:e.universal]) {
		copy(letters, given)
		var edges []edge
		for _, chosen := range answers {
			copy(letters[e.universal:], chosen)
			var to position
			for k, l := range letters {
				to.states[k] = l.successor()
			}
			for _, m := range e.tableau.moves(from.obligation, letters) {
				to.obligation = m.to
				place(&edges, edge{e.positions.of(to), m.accepting})
			}
		}
		all = append(all, edges)
	}
	return all
}

// recurring solves a Büchi game, as the fixed point νZ. μY. forces(an accepting edge into Z, or any edge into Y).
func recurring(positions int, forces func(from int, good func(edge) bool) bool) []bool {
	outer := slices.Repeat([]bool{true}, positions)
	for {
		inner := make([]bool, positions)
		good := func(e edge) bool { return inner[e.to] || e.accepting && outer[e.to] }
		for grown := true; grown; {
			grown = false
			for from := positions - 1; from >= 0; from-- {
				if outer[from] && !inner[from] && forces(from, good) {
					inner[from], grown = true, true
				}
			}
		}
		if slices.Equal(inner, outer) {
			return outer
		}
		outer = inner
	}
}

// hopeful marks the positions that accept some future of the universal traces.
func (a arena) hopeful() []bool {
	return recurring(len(a.edges), func(from int, good func(edge) bool) bool {
		return slices.ContainsFunc(a.edges[from], func(answers []edge) bool { return slices.ContainsFunc(answers, good) })
	})
}

// safe marks the positions from which every endless path through hopeful ones accepts.
func (a arena) safe(hopeful []bool) []bool {
	return recurring(len(a.edges), func(from int, good func(edge) bool) bool {
		isBad := func(e edge) bool { return hopeful[e.to] && !good(e) }
		return !slices.ContainsFunc(a.edges[from], func(answers []edge) bool { return slices.ContainsFunc(answers, isBad) })
	})
}

// won marks the positions that accept every future, by answers that do not look ahead.
func (a arena) won() []bool {
	return recurring(len(a.edges), func(from int, good func(edge) bool) bool {
		return !slices.ContainsFunc(a.edges[from], func(answers []edge) bool { return !slices.ContainsFunc(answers, good) })
	})
}
