package automaton

import (
	"context"
	"fmt"
	"slices"
)

// Translate returns a Büchi automaton for the words that satisfy f. Every edge lies on an accepting lasso.
func Translate(ctx context.Context, f *Formula) (*Automaton, error) {
	work := &budget{ctx: ctx}
	t := newTableau(work, f)
	// A move is needless on the letters of one that asks less. Taking those away gives the provers a
	// stronger hypothesis: F a waits on !a, not on true.
	a := t.degeneralise(work, func(from, index int) Guard {
		own := t.out[from][index]
		guard := letters{own.letter}
		for _, other := range t.out[from] {
			if work.spend(1) && other.asksLess(own.move) && !own.asksLess(other.move) {
				guard = guard.without(other.letter, work)
			}
		}
		return guard.guard()
	})
	a = a.trimmed().merged(work)
	if work.err != nil {
		return nil, work.err
	}
	a = a.shrunk(ctx, false)
	// Narrower guards can hide that one state simulates another, and a deterministic automaton merges best of all.
	if len(t.out) <= mostShrunk {
		work := optional(ctx)
		plain := t.textbook(work).trimmed().merged(work).shrunk(ctx, false)
		if work.err == nil && plain.States < a.States {
			a = plain
		}
	}
	if a.States <= mostDeterminised && a.States > 1 {
		if d, err := a.determinised(optional(ctx)); err == nil && len(d.Rabin) == 0 {
			d = d.trimmed().shrunk(ctx, false)
			if d.States < a.States {
				a = d
			}
		}
	}
	return a, ctx.Err()
}

// merged is the quotient by bisimulation, with parallel edges of equal acceptance joined.
func (a *Automaton) merged(work *budget) *Automaton {
	out := a.Outgoing()
	accepting := a.IsAccepting()
	class := make([]int, a.States)
	count := 1
	// The chain of a long time bound takes a round for each step, and has nothing to merge.
	const mostRounds = 256
	for range mostRounds {
		var quotient Automaton
		number := map[string]int{}
		refined := make([]int, a.States)
		for state := range a.States {
			bundles := a.bundles(out[state], accepting, class, work)
			key := fmt.Sprint(class[state], bundles)
			work.spend(len(key))
			if _, known := number[key]; !known {
				number[key] = len(number)
				for _, b := range bundles {
					quotient.Add(Edge{class[state], b.to, b.letters.guard()}, b.accepting)
				}
			}
			refined[state] = number[key]
		}
		quotient.States = count
		if len(number) == count || work.err != nil {
			return &quotient
		}
		class = refined
		count = len(number)
	}
	return a
}

// bundle is all the edges from one state into one class with the same acceptance.
type bundle struct {
	to        int
	accepting bool
	letters   letters
}

func (a *Automaton) bundles(edges []int, accepting []bool, class []int, work *budget) []bundle {
	var bundles []bundle
	for _, kind := range []bool{false, true} {
		first := len(bundles)
		for _, i := range edges {
			if accepting[i] != kind {
				continue
			}
			to := class[a.Edges[i].To]
			k, found := slices.BinarySearchFunc(bundles[first:], to, func(b bundle, to int) int { return b.to - to })
			k += first
			if !found {
				bundles = slices.Insert(bundles, k, bundle{to: to, accepting: kind})
			}
			bundles[k].letters = append(bundles[k].letters, a.Edges[i].Guard.letters()...)
		}
	}
	for k := range bundles {
		bundles[k].letters = bundles[k].letters.simplified(work)
	}
	return bundles
}

// WithFreshStart returns an automaton for the same words in which no edge enters the start state.
func (a *Automaton) WithFreshStart() *Automaton {
	if !slices.ContainsFunc(a.Edges, func(e Edge) bool { return e.To == Start }) {
		return a
	}
	fresh := &Automaton{States: a.States + 1}
	accepting := a.IsAccepting()
	for _, edge := range a.Edges {
		if edge.From == Start {
			fresh.Add(Edge{Start, edge.To + 1, edge.Guard}, false)
		}
	}
	shift := len(fresh.Edges)
	for i, edge := range a.Edges {
		fresh.Add(Edge{edge.From + 1, edge.To + 1, edge.Guard}, accepting[i])
	}
	shifted := func(edges []int) []int {
		moved := make([]int, len(edges))
		for k, i := range edges {
			moved[k] = i + shift
		}
		return moved
	}
	for _, pair := range a.Rabin {
		fresh.Rabin = append(fresh.Rabin, RabinPair{shifted(pair.Fin), shifted(pair.Inf)})
	}
	return fresh
}

// Unrolled returns a Büchi automaton for the same words whose states also count the first steps. Each of
// those steps can then have an invariant of its own, and the later ones a tighter one.
func (a *Automaton) Unrolled(steps int) *Automaton {
	type counted struct{ state, step int }
	out := a.Outgoing()
	accepting := a.IsAccepting()
	terminal := a.Terminal()
	states := []counted{{}}
	number := map[counted]int{{}: Start}
	unrolled := &Automaton{}
	for from := 0; from < len(states); from++ {
		for _, i := range out[states[from].state] {
			next := counted{a.Edges[i].To, min(states[from].step+1, steps)}
			if terminal[next.state] {
				next.step = steps
			}
			if _, known := number[next]; !known {
				number[next] = len(states)
				states = append(states, next)
			}
			unrolled.Add(Edge{from, number[next], a.Edges[i].Guard}, accepting[i])
		}
	}
	unrolled.States = len(states)
	return unrolled
}

// StateBased returns an automaton for the same words in which the edges that leave a state are all
// accepting or none is, so that acceptance can be shown on states.
func (a *Automaton) StateBased(ctx context.Context) (*Automaton, error) {
	type marked struct {
		state     int
		accepting bool
	}
	out := a.Outgoing()
	accepting := a.IsAccepting()
	component := a.Components()
	// A run enters a component once, so it may as well use a copy that is needed anyway.
	entry := make([]bool, a.States)
	for _, i := range a.Accepting {
		entry[a.Edges[i].To] = true
	}
	states := []marked{{Start, entry[Start]}}
	number := map[marked]int{states[0]: Start}
	split := &Automaton{}
	for from := 0; from < len(states); from++ {
		for _, i := range out[states[from].state] {
			edge := a.Edges[i]
			next := marked{edge.To, accepting[i] || component[edge.From] != component[edge.To] && entry[edge.To]}
			if _, known := number[next]; !known {
				number[next] = len(states)
				states = append(states, next)
			}
			split.Add(Edge{from, number[next], edge.Guard}, states[from].accepting)
		}
	}
	split.States = len(states)
	work := &budget{ctx: ctx}
	split = split.merged(work).shrunk(ctx, true)
	return split, work.err
}
