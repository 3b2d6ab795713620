package finite

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

// location is a state of the universal traces, and one of the premise's automaton.
type location struct {
	tuple   finite.Tuple
	assumed finite.State
}

// subset is all the states in which the answers can be after some universal path.
type subset struct {
	at     location
	states []finite.State
	// hash has a bit for each state, so that most sets are seen at once not to lie in another.
	hash uint64
	// from and letter give the last step of that path. A start has no from.
	from   *subset
	letter finite.Tuple
	// lesser is a smaller set that has taken this one's place.
	lesser *subset
	next   []*subset
}

// antichain is the forward search of De Wulf, Doyen, Henzinger and Raskin: a set that holds another needs no successors.
type antichain struct {
	*finite.Tower
	premise finite.Premise
	answers *finite.Product
	least   map[location][]*subset
	queue   []*subset
	// won stands for every set that has Top, and lost is a run to which no answer is left, once there is one.
	won  *subset
	lost *lasso
}

func subsets(ctx context.Context, q *question, budget finite.Limits) (*finite.Certificate, error) {
	tower := q.tower(ctx, budget)
	a := antichain{Tower: tower, premise: tower.Assume(q.universal), least: map[location][]*subset{}, won: &subset{}}
	a.answers = tower.Answers(q.universal)
	var starts []*subset
	first := distinct(a.answers.Starts())
	for _, tuple := range a.premise.Starts() {
		starts = append(starts, a.reach(subset{at: location{tuple, a.premise.Start()}, states: first}))
	}
	for ; len(a.queue) > 0 && a.lost == nil && a.Err() == nil; a.queue = a.queue[1:] {
		if s := a.queue[0]; s.lesser == nil {
			a.tryToLose(s)
			a.expand(s)
		}
	}
	switch {
	case a.Err() != nil:
		return nil, a.Err()
	case a.lost != nil:
		return q.refute(ctx, *a.lost)
	}
	return q.follow(ctx, budget, a.guide(starts))
}

func distinct(states []finite.State) []finite.State {
	slices.Sort(states)
	return slices.Compact(states)
}

func (a *antichain) expand(from *subset) {
	a.premise.Steps(from.at.tuple, from.at.assumed, func(edges []finite.Arc) {
		var states []finite.State
		for _, state := range from.states {
			for _, arc := range a.answers.Next(state) {
				states = append(states, arc.To)
			}
		}
		a.Spend(sortWork * len(states))
		states = slices.Clone(distinct(states))
		for _, edge := range edges {
			for _, tuple := range a.premise.Targets() {
				from.next = append(from.next, a.reach(subset{at: location{tuple, edge.To}, states: states, from: from, letter: a.premise.Letter()}))
			}
		}
	})
	a.Store(wordBytes * len(from.next))
}

// The costs of the tables of a search.
const (
	sortWork   = 4
	wordBytes  = 8
	entryBytes = 128
)

// reach returns a set within the given one, which is new only if there is none.
func (a *antichain) reach(s subset) *subset {
	const hashBits = 64
	if len(s.states) > 0 && s.states[0] == finite.Top {
		return a.won
	}
	for _, state := range s.states {
		s.hash |= 1 << (state % hashBits)
	}
	known := a.least[s.at]
	a.Spend(sortWork + len(s.states) + len(known)/2)
	if k := slices.IndexFunc(known, func(other *subset) bool { return a.within(other, &s) }); k >= 0 {
		return known[k]
	}
	added := new(s)
	a.Store(entryBytes + wordBytes*len(s.states)/2)
	known = slices.DeleteFunc(known, func(other *subset) bool {
		if a.within(added, other) {
			other.lesser = added
		}
		return other.lesser != nil
	})
	a.least[s.at] = append(known, added)
	a.queue = append(a.queue, added)
	return added
}

func (a *antichain) within(s, t *subset) bool {
	if s.hash&^t.hash != 0 || len(s.states) > len(t.states) {
		return false
	}
	k := 0
	for _, state := range s.states {
		for k < len(t.states) && t.states[k] < state {
			k++
		}
		if k == len(t.states) || t.states[k] != state {
			a.Spend(1 + k/2)
			return false
		}
	}
	a.Spend(k / 2)
	return true
}

// resumed is a product that begins in another state.
type resumed struct {
	*finite.Product
	start finite.State
}

func (r resumed) Starts() []finite.State { return []finite.State{r.start} }

// tryToLose looks, where a set has just become empty, for a way to go on that satisfies the premise.
func (a *antichain) tryToLose(s *subset) {
	if len(s.states) > 0 || s.from != nil && len(s.from.states) == 0 {
		return
	}
	product := finite.NewProduct(a.premise.Block, a.premise.Automaton)
	onwards := resumed{product, product.At(s.at.tuple, s.at.assumed)}
	if searched, knot, found := finite.FindKnot(a.Meter, onwards); found {
		l, rest := s.path(), lassoThrough(a.Meter, onwards, searched.Visited, knot)
		a.lost = &lasso{l.start, append(l.stem, rest.stem...), rest.cycle}
	}
}

func (s *subset) path() (l lasso) {
	for ; s.from != nil; s = s.from {
		l.stem = append(l.stem, step{s.letter, s.at.tuple})
	}
	slices.Reverse(l.stem)
	l.start = s.at.tuple
	return l
}

// guide has a place for each least set that the starts lead to.
func (a *antichain) guide(starts []*subset) *finite.Guide {
	var places numbering[*subset]
	placesOf := func(sets []*subset) (numbers []int32) {
		for _, s := range sets {
			for s.lesser != nil {
				s = s.lesser
			}
			numbers = append(numbers, places.of(s))
		}
		return numbers
	}
	guide := &finite.Guide{Starts: placesOf(starts)}
	var kept [][]finite.State
	for k := 0; k < len(places.list); k++ { //nolint:intrange // The loop adds places.
		guide.Places = append(guide.Places, finite.Place{Next: placesOf(places.list[k].next)})
		kept = append(kept, places.list[k].states)
	}
	keep(guide, a.answers, kept)
	return guide
}
