package finite

import (
	"maps"
	"slices"
	"strings"
)

// mostGuests bounds the oracle's memory: the positions in all its trees together.
const mostGuests = 30_000_000

// judgement is what the oracle makes of a claim.
type judgement struct {
	decided, holds bool
	// foresight is set if the inner traces have an answer to all outer ones, but the game on the tableau, which does not look ahead, is lost.
	foresight bool
}

// judge decides a claim with at most one alternation, unless it runs out of memory.
func judge(c claim) judgement {
	if shape := c.shape(); strings.Contains(shape, "EA") || !strings.Contains(shape, "E") {
		j := judge(c.negation())
		j.holds = !j.holds
		return j
	}
	a := newArena(c)
	d := determinisation{arena: a, hopeful: a.hopeful(), won: a.won(), numbers: map[string]int32{}}
	d.safe = a.safe(d.hopeful)
	j := d.run()
	j.foresight = j.holds && len(d.trees) > 0
	return j
}

// determinisation is a parity automaton that reads the universal traces, and accepts those that have an answer.
// It leaves out the trees with a position that is won, since those accept every future.
type determinisation struct {
	arena              arena
	hopeful, safe, won []bool
	numbers            map[string]int32
	trees              []tree
	guests             int
	// transitions has those of the trees that were expanded so far.
	transitions [][]transition
}

type transition struct {
	to       int32
	priority int
}

// run looks for universal traces that are rejected, each time that the automaton has doubled.
func (d *determinisation) run() judgement {
	for _, starts := range d.arena.starts {
		root := tree{parents: []int{-1}}
		for _, start := range slices.Sorted(slices.Values(starts)) {
			root.guests = append(root.guests, guest{position: start})
		}
		if len(starts) == 0 {
			return judgement{decided: true}
		}
		d.number(root)
	}
	for size := 1; d.guests < mostGuests; size *= 2 {
		for len(d.transitions) < min(size, len(d.trees)) && d.guests < mostGuests {
			if stranded := d.expand(); stranded {
				return judgement{decided: true}
			}
		}
		if d.rejectsCycle() {
			return judgement{decided: true}
		}
		if len(d.transitions) == len(d.trees) {
			return judgement{decided: true, holds: true}
		}
	}
	return judgement{}
}

// number reports false for a tree that is left out.
func (d *determinisation) number(t tree) (int32, bool) {
	if slices.ContainsFunc(t.guests, func(g guest) bool { return d.won[g.position] }) {
		return 0, false
	}
	key := t.key()
	number, known := d.numbers[key]
	if !known {
		number = int32(len(d.trees))
		d.numbers[key] = number
		d.trees = append(d.trees, t)
		d.guests += len(t.guests)
	}
	return number, true
}

// expand adds the transitions of the next tree. It reports whether some step has no answer at all.
func (d *determinisation) expand() (stranded bool) {
	from := d.trees[len(d.transitions)]
	var transitions []transition
	for step := range d.arena.edges[from.guests[0].position] {
		next, priority := from.step(d.arena, step, d.hopeful, d.safe)
		if len(next.guests) == 0 {
			return true
		}
		if to, kept := d.number(next); kept {
			transitions = append(transitions, transition{to, priority})
		}
	}
	d.transitions = append(d.transitions, transitions)
	return false
}

// rejectsCycle reports whether the expanded trees have a cycle whose least priority is odd.
func (d *determinisation) rejectsCycle() bool {
	odd := map[int]bool{}
	for _, transitions := range d.transitions {
		for _, t := range transitions {
			if t.priority%2 == 1 {
				odd[t.priority] = true
			}
		}
	}
	return slices.ContainsFunc(slices.Sorted(maps.Keys(odd)), func(least int) bool {
		return slices.Contains(recurring(len(d.transitions), func(from int, good func(edge) bool) bool {
			return slices.ContainsFunc(d.transitions[from], func(t transition) bool {
				return int(t.to) < len(d.transitions) && t.priority >= least && good(edge{t.to, t.priority == least})
			})
		}), true)
	})
}
