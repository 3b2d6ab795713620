package finite

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

// prospects is the Büchi game in which one run of the answers must keep up with the universal traces. It is lost where
// they must look ahead. But it shows which runs have no hope, and from which one no other is needed any more.
type prospects struct {
	*finite.Tower
	premise finite.Premise
	answers *finite.Product
	arena   arena
	// Each prospect has a vertex at which the universal traces move, and after it one by which an accepting edge enters that.
	prospects     numbering[prospect]
	vertices      []vertex
	stateAt       map[vertex]finite.State
	steps         map[location][]location
	wins, hopeful []bool
	choice        []vertex
}

type prospect struct {
	at    location
	state finite.State
}

func byProspects(ctx context.Context, q *question, budget finite.Limits) (*finite.Certificate, error) {
	tower := q.tower(ctx, budget)
	p := prospects{
		Tower: tower, premise: tower.Assume(q.universal), arena: arena{Meter: tower.Meter},
		stateAt: map[vertex]finite.State{won: finite.Top}, steps: map[location][]location{},
	}
	p.answers = tower.Answers(q.universal)
	p.arena.connect(p.arena.add(even, 0), []vertex{won})
	var starts []location
	first := distinct(p.answers.Starts())
	for _, tuple := range p.premise.Starts() {
		starts = append(starts, location{tuple, p.premise.Start()})
		for _, state := range first {
			p.vertex(prospect{starts[len(starts)-1], state})
		}
	}
	for k := 0; k < len(p.vertices) && p.Err() == nil; k++ {
		p.expand(k)
	}
	if p.Err() != nil {
		return nil, p.Err()
	}
	p.wins, p.choice = p.arena.solve()
	// There is hope where the answers would win if they chose the universal steps too.
	clear(p.arena.owner)
	p.hopeful, _ = p.arena.solve()
	guide := p.guide(starts, first)
	if p.Err() != nil {
		return nil, p.Err()
	}
	return q.follow(ctx, budget, guide)
}

func (p *prospects) vertex(at prospect) vertex {
	if at.state == finite.Top {
		return won
	}
	p.Spend(sortWork)
	k := p.prospects.of(at)
	if int(k) == len(p.vertices) {
		own, accepted := p.arena.add(odd, neutral), p.arena.add(even, 0)
		p.arena.connect(accepted, []vertex{own})
		p.vertices = append(p.vertices, own)
		p.stateAt[own], p.stateAt[accepted] = at.state, at.state
	}
	return p.vertices[k]
}

// expand gives a prospect a turn for each step. With none, the premise has failed.
func (p *prospects) expand(k int) {
	from := p.prospects.list[k]
	var turns []vertex
	steps := p.stepsFrom(from.at)
	p.premise.Steps(from.at.tuple, from.at.assumed, func(edges []finite.Arc) {
		arcs := p.answers.Next(from.state)
		for range len(edges) * len(p.premise.Targets()) {
			if p.Err() == nil {
				turns = append(turns, p.turn(steps[len(turns)], arcs))
			}
		}
	})
	if len(turns) == 0 {
		turns = []vertex{won}
	}
	p.arena.connect(p.vertices[k], turns)
}

// turn adds the vertex at which the answers pick an arc. With none, they lose there.
func (p *prospects) turn(at location, arcs []finite.Arc) vertex {
	var options []vertex
	for _, arc := range arcs {
		option := p.vertex(prospect{at, arc.To})
		if arc.Accepting && option != won {
			option++
		}
		options = append(options, option)
	}
	turn := p.arena.add(even, neutral)
	if len(options) == 0 {
		options = []vertex{turn}
	}
	p.arena.connect(turn, options)
	return turn
}

// guide is the subset construction over the hopeful states, until a set has one that wins. It then follows that alone.
func (p *prospects) guide(starts []location, first []finite.State) *finite.Guide {
	var names numbering[string]
	var locations []location
	var kept [][]finite.State
	placeOf := func(at location, states []finite.State) int32 {
		states = p.worthKeeping(at, states)
		place := names.of(fmt.Sprint(at, states))
		if p.Spend(entryBytes + sortWork*len(states)); int(place) == len(kept) {
			p.Store(entryBytes + wordBytes*len(states))
			locations, kept = append(locations, at), append(kept, states)
		}
		return place
	}
	guide := &finite.Guide{}
	for _, at := range starts {
		guide.Starts = append(guide.Starts, placeOf(at, first))
	}
	for k := 0; k < len(kept) && p.Err() == nil; k++ {
		var place finite.Place
		for step, to := range p.stepsFrom(locations[k]) {
			place.Next = append(place.Next, placeOf(to, p.after(locations[k], kept[k], step)))
		}
		guide.Places = append(guide.Places, place)
	}
	if p.Err() == nil {
		keep(guide, p.answers, kept)
	}
	return guide
}

// stepsFrom lists where each step leads, in the order of a guide.
func (p *prospects) stepsFrom(at location) []location {
	if _, known := p.steps[at]; !known {
		p.steps[at] = nil
		p.premise.Steps(at.tuple, at.assumed, func(edges []finite.Arc) {
			for _, edge := range edges {
				for _, tuple := range p.premise.Targets() {
					p.steps[at] = append(p.steps[at], location{tuple, edge.To})
				}
			}
		})
	}
	return p.steps[at]
}

func (p *prospects) worthKeeping(at location, states []finite.State) []finite.State {
	states = slices.DeleteFunc(distinct(slices.Clone(states)), func(state finite.State) bool { return !p.hopeful[p.vertex(prospect{at, state})] })
	if k := slices.IndexFunc(states, func(state finite.State) bool { return p.wins[p.vertex(prospect{at, state})] }); k >= 0 {
		return states[k : k+1]
	}
	return states
}

// after lists where some states go on one step. One that wins goes where its strategy says.
func (p *prospects) after(at location, states []finite.State, step int) (next []finite.State) {
	for _, state := range states {
		if state == finite.Top {
			return states
		}
		own := p.vertex(prospect{at, state})
		turn := p.arena.out[own][step]
		options := p.arena.out[turn]
		if p.wins[own] {
			options = p.choice[turn : turn+1]
		}
		for _, option := range options {
			if option != turn {
				next = append(next, p.stateAt[option])
			}
		}
	}
	return next
}
