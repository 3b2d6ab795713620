package automaton

import (
	"context"
	"errors"
	"slices"
)

// ErrMissedWord says that a word satisfies the formula and the automaton rejects it.
var ErrMissedWord = errors.New("it misses a word")

// Covers returns nil only if a, which must have passed Validate, accepts every word that satisfies f.
// It relies on the plain tableau of f, and on nothing that Translate adds.
//
// If a word is missed then so is one of the form u v v v ..., where the tableau reads u to a state
// and v round an accepting cycle. Whether a accepts that word depends only on the states that u
// reaches and on the profile of v. There are finitely many of both, and all are tried, except where
// one that allows a fewer runs stands in.
func Covers(ctx context.Context, a *Automaton, f *Formula) error {
	guards := make([]letters, len(a.Edges))
	for i, edge := range a.Edges {
		guards[i] = edge.Guard.letters()
	}
	a, origin := a.Buchi()
	work := &budget{ctx: ctx}
	t := newTableau(work, f)
	reference := t.textbook(work).trimmed()
	in := inclusion{work: work, a: a, out: a.Outgoing(), accepting: a.IsAccepting(), reference: reference, referenceOut: reference.Outgoing()}
	for _, i := range origin {
		in.guards = append(in.guards, guards[i])
	}
	if work.err != nil || in.simulates() {
		return work.err
	}
	*work = budget{ctx: ctx} // a game that was too large says nothing, so the complete search starts afresh
	stems := in.explore([]visit{{Start, profile{{to: Start}}}}, false, func(int) bool { return true })
	component := reference.Components()
	recurring := make([][]Edge, reference.States)
	for _, i := range reference.recurring() {
		recurring[reference.Edges[i].From] = append(recurring[reference.Edges[i].From], reference.Edges[i])
	}
	for knot, edges := range recurring {
		for _, stem := range stems[knot] {
			var first []visit
			for _, edge := range edges {
				for _, p := range in.read(in.identityBeyond(stem), edge.Guard.letters()[0], true) {
					first = append(first, visit{edge.To, p})
				}
			}
			loops := in.explore(first, true, func(state int) bool { return component[state] == component[knot] })
			if slices.ContainsFunc(loops[knot], func(loop profile) bool { return !in.accepts(stem, loop) }) {
				return errors.Join(work.err, ErrMissedWord)
			}
		}
	}
	return work.err
}

// arc says that a word can take the automaton from one state to another, perhaps by an accepting edge.
type arc struct {
	from, to  int
	accepting bool
}

// profile lists the arcs of a finite word in order, with the better one for each pair of states.
type profile []arc

func compareArcs(x, y arc) int {
	if x.from != y.from {
		return x.from - y.from
	}
	return x.to - y.to
}

// within reports whether q allows every run that p does.
func (p profile) within(q profile) bool {
	return len(p) <= len(q) && !slices.ContainsFunc(p, func(x arc) bool {
		k, found := slices.BinarySearchFunc(q, x, compareArcs)
		return !found || x.accepting && !q[k].accepting
	})
}

type inclusion struct {
	work              *budget
	a, reference      *Automaton
	out, referenceOut [][]int
	accepting         []bool
	guards            []letters
}

// visit is a state of the reference, with the profile of a word that leads there.
type visit struct {
	state   int
	profile profile
}

// explore returns, for each state of the reference, the least profiles of the words that lead there
// by going on from one of the first visits.
func (in *inclusion) explore(first []visit, marks bool, allowed func(state int) bool) [][]profile {
	in.work.spend(in.reference.States)
	least := make([][]profile, in.reference.States)
	var queue []visit
	reach := func(state int, p profile) {
		const arcsPerStep = 4 // most comparisons of two profiles end early
		if in.work.spend(len(least[state])*(1+len(p)/arcsPerStep)) && !slices.ContainsFunc(least[state], func(q profile) bool { return q.within(p) }) {
			least[state] = append(slices.DeleteFunc(least[state], p.within), p)
			queue = append(queue, visit{state, p})
		}
	}
	for _, v := range first {
		reach(v.state, v.profile)
	}
	for ; len(queue) > 0 && in.work.spend(1); queue = queue[1:] {
		at := queue[0]
		if !slices.ContainsFunc(least[at.state], at.profile.within) {
			continue // a lesser profile has replaced it
		}
		for _, i := range in.referenceOut[at.state] {
			if edge := in.reference.Edges[i]; allowed(edge.To) {
				for _, p := range in.read(at.profile, edge.Guard.letters()[0], marks) {
					reach(edge.To, p)
				}
			}
		}
	}
	return least
}

// read extends a profile by each letter of a cube, splitting the cube until every guard that matters
// is decided on it. Without marks, accepting edges are not recorded.
func (in *inclusion) read(p profile, cube mask, marks bool) []profile {
	var next profile
	for _, x := range p {
		for _, i := range in.out[x.to] {
			if !in.work.spend(1 + len(in.guards[i])) {
				return nil
			}
			if slices.ContainsFunc(in.guards[i], cube.implies) {
				next = append(next, arc{x.from, in.a.Edges[i].To, marks && (x.accepting || in.accepting[i])})
			} else if yes, no, open := in.guards[i].splits(cube); open {
				return append(in.read(p, yes, marks), in.read(p, no, marks)...)
			}
		}
	}
	slices.SortFunc(next, compareArcs)
	var best profile
	for _, x := range next {
		if last := len(best) - 1; last >= 0 && compareArcs(best[last], x) == 0 {
			best[last].accepting = best[last].accepting || x.accepting
		} else {
			best = append(best, x)
		}
	}
	return []profile{best}
}

// identityBeyond returns the profile of the empty word on the states that a run can visit after the stem.
func (in *inclusion) identityBeyond(stem profile) profile {
	seen := make([]bool, in.a.States)
	var identity profile
	var add func(state int)
	add = func(state int) {
		if seen[state] {
			return
		}
		seen[state] = true
		identity = append(identity, arc{from: state, to: state})
		for _, i := range in.out[state] {
			add(in.a.Edges[i].To)
		}
	}
	for _, x := range stem {
		add(x.to)
	}
	in.work.spend(in.a.States + len(in.a.Edges))
	return identity
}

// accepts reports whether the automaton accepts a word with this stem, followed by the loop for ever.
func (in *inclusion) accepts(stem, loop profile) bool {
	in.work.spend(in.a.States + len(loop))
	graph := Automaton{States: in.a.States + 1}
	for _, x := range stem {
		graph.Add(Edge{From: Start, To: x.to + 1}, false)
	}
	for _, x := range loop {
		graph.Add(Edge{From: x.from + 1, To: x.to + 1}, x.accepting)
	}
	_, found := graph.FindLasso()
	return found
}
