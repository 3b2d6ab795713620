package finite

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

var errNoStrategy = errors.New("no strategy answers step by step")

// position is where a round of the game begins: the states of both blocks, and that of the deterministic automaton of
// the rest of the formula, with the priority by which it came there.
type position struct {
	universal   location
	existential finite.Tuple
	verdict     finite.Verdict
	priority    finite.Priority
}

// board builds the game in which the universal traces take a step, and the existential ones answer.
type board struct {
	*finite.Tower
	universal   finite.Premise
	existential *finite.Block
	rest        *finite.Parity
	arena       arena
	positions   numbering[position]
	// vertices has that of each position, and positionOf is its inverse.
	vertices   []vertex
	positionOf map[vertex]position
}

func game(ctx context.Context, q *question, budget finite.Limits) (*finite.Certificate, error) {
	tower := q.tower(ctx, budget)
	b := board{Tower: tower, universal: tower.Assume(q.universal), arena: arena{Meter: tower.Meter}, positionOf: map[vertex]position{}}
	b.existential = tower.Block(q.universal, tower.BlockEnd(q.universal, true))
	b.rest = tower.Determinise(tower.Suffix(b.existential.End, false), b.existential.End)
	starts := b.build()
	if b.Err() != nil {
		return nil, b.Err()
	}
	wins, choice := b.arena.solve()
	if b.Err() != nil {
		return nil, b.Err()
	}
	if slices.ContainsFunc(starts, func(v vertex) bool { return !wins[v] }) {
		return nil, errNoStrategy
	}
	return q.follow(ctx, budget, b.guide(starts, choice))
}

// answer is a step of the existential traces.
type answer struct {
	to       finite.Tuple
	verdict  finite.Verdict
	priority finite.Priority
}

// won is the first vertex. A play ends there once the formula is sure to hold.
const won vertex = 0

// build returns the vertex at which each universal start is answered.
func (b *board) build() (starts []vertex) {
	b.arena.connect(b.arena.add(even, 0), []vertex{won})
	var answers []answer
	first := b.rest.Start(nil)
	for _, tuple := range b.existential.Starts() {
		answers = append(answers, answer{tuple, finite.Verdict{Tree: first}, neutral})
	}
	for _, tuple := range b.universal.Starts() {
		starts = append(starts, b.turn(location{tuple, b.universal.Start()}, answers))
	}
	for k := 0; k < len(b.vertices) && b.Err() == nil; k++ {
		at := b.positions.list[k]
		var turns []vertex
		if at.verdict.Tree != finite.Accepted {
			turns = b.turns(at)
		}
		if len(turns) == 0 {
			turns = []vertex{won}
		}
		b.arena.connect(b.vertices[k], turns)
	}
	return starts
}

// turns has a vertex for each step of the universal traces.
func (b *board) turns(at position) (turns []vertex) {
	var answers []answer
	b.universal.Steps(at.universal.tuple, at.universal.assumed, func(edges []finite.Arc) {
		for _, edge := range edges {
			answers = b.answers(answers[:0], at, edge.Accepting)
			for _, tuple := range b.universal.Targets() {
				turns = append(turns, b.turn(location{tuple, edge.To}, answers))
			}
		}
	})
	return turns
}

// answers appends the steps of the existential traces that leave the formula a chance. With none, they can only hope
// that the premise fails.
func (b *board) answers(answers []answer, at position, accepting bool) []answer {
	b.existential.Moves(at.existential, func() {
		if tree, priority := b.rest.Next(at.verdict.Tree); tree != finite.Rejected {
			verdict, priority := b.rest.Follow(at.verdict, tree, priority, accepting)
			for _, tuple := range b.existential.Targets() {
				answers = append(answers, answer{tuple, verdict, priority})
			}
		}
	})
	if len(answers) == 0 {
		verdict, priority := b.rest.Follow(at.verdict, finite.Rejected, 1, accepting)
		answers = append(answers, answer{0, verdict, priority})
	}
	return answers
}

// turn adds the vertex at which the existential traces pick an answer. With none, they lose there.
func (b *board) turn(universal location, answers []answer) vertex {
	if k := slices.IndexFunc(answers, func(a answer) bool { return a.verdict.Tree == finite.Accepted }); k >= 0 {
		answers = []answer{{answers[k].to, finite.Verdict{Tree: finite.Accepted}, 0}}
	}
	v := b.arena.add(even, neutral)
	options := make([]vertex, 0, len(answers))
	for _, a := range answers {
		if b.Spend(2 * sortWork) {
			options = append(options, b.vertex(position{universal, a.to, a.verdict, a.priority}))
		}
	}
	if len(options) == 0 {
		options = append(options, v)
	}
	b.arena.connect(v, options)
	return v
}

func (b *board) vertex(at position) vertex {
	k := b.positions.of(at)
	if int(k) == len(b.vertices) {
		b.Store(entryBytes)
		b.vertices = append(b.vertices, b.arena.add(odd, at.priority))
		b.positionOf[b.vertices[k]] = at
	}
	return b.vertices[k]
}

// guide has a place for each position that the strategy reaches.
func (b *board) guide(starts []vertex, choice []vertex) *finite.Guide {
	var places numbering[vertex]
	placesAfter := func(turns []vertex) (numbers []int32) {
		for _, turn := range turns {
			numbers = append(numbers, places.of(choice[turn]))
		}
		return numbers
	}
	guide := &finite.Guide{Starts: placesAfter(starts)}
	for k := 0; k < len(places.list); k++ { //nolint:intrange // The loop adds places.
		at := b.positionOf[places.list[k]]
		place := finite.Place{Keep: []finite.Tuple{at.existential}}
		if turns := b.arena.out[places.list[k]]; turns[0] != won {
			place.Next = placesAfter(turns)
		}
		guide.Places = append(guide.Places, place)
	}
	return guide
}
