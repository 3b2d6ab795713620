package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// widening lays out the problem with foresight. Its states are the old ones, the buffer step by step, and the prophecies.
// Its inputs are the old ones, the end of the buffer, and the next value of each prophecy that speaks at every step.
type widening struct {
	*Foresight
	old, wide *Problem
	atoms     atoms
	// plain gives the new Coordinate.Index of each old one.
	plain []int
	// ahead does that for a buffered trace, with the inputs taken from 0 up to Steps steps ahead.
	ahead      [][]int
	prophecies []prophecyPlace
}

// prophecyPlace is the index of a prophecy, and that of what it takes its next value from.
type prophecyPlace struct{ state, next int }

func newWidening(p *Problem, f *Foresight) *widening {
	wide := &Problem{Prefix: p.Prefix, Body: p.Body, Warnings: p.Warnings, TimeBounds: p.TimeBounds}
	w := &widening{Foresight: f, old: p, wide: wide, atoms: newAtoms(wide)}
	add := func(to *[]string, primes int, names ...string) (indices []int) {
		for _, name := range names {
			indices = append(indices, wide.Width())
			*to = append(*to, name+strings.Repeat("'", primes))
		}
		return indices
	}
	states := add(&wide.States, 0, p.States...)
	for step := range f.Steps {
		w.ahead = append(w.ahead, slices.Concat(states, add(&wide.States, step, p.Inputs...)))
	}
	for k := range f.Prophecies {
		state := add(&wide.States, 0, ProphecyName(k))[0]
		w.prophecies = append(w.prophecies, prophecyPlace{state, state})
	}
	w.plain = slices.Concat(states, add(&wide.Inputs, 0, p.Inputs...))
	if f.Steps > 0 {
		w.ahead = append(w.ahead, slices.Concat(states, add(&wide.Inputs, f.Steps, p.Inputs...)))
	}
	for k, prophecy := range f.Prophecies {
		if prophecy.EveryStep {
			w.prophecies[k].next = add(&wide.Inputs, 1, ProphecyName(k))[0]
		}
	}
	return w
}

// by is the renaming that gives old variables new indices, whatever their trace.
func (w *widening) by(indices []int) func(poly.Var) poly.Var {
	return func(v poly.Var) poly.Var {
		at := w.old.Coordinate(v)
		at.Index = indices[at.Index]
		return w.wide.Var(at)
	}
}

func (w *widening) indicesOn(trace int) []int {
	if slices.Contains(w.Buffered, trace) {
		return w.ahead[0]
	}
	return w.plain
}

// move gives the variable that has the value of an old one.
func (w *widening) move(v poly.Var) poly.Var { return w.by(w.indicesOn(w.old.TraceOf(v)))(v) }

// copied weighs what each step of the buffer may need a copy of.
func (w *widening) copied() (sum int) {
	for _, term := range w.old.Terms {
		if term.span == oneTrace && !w.old.ReadsStates(1, term.leaves) {
			sum += len(term.leaves) + term.Value.weight() + weight(term.Arguments...)
		}
	}
	for _, trace := range w.Buffered {
		sum += w.old.PlantOf(trace).InputSet.weight()
	}
	return sum
}

// weight counts the terms of polynomials, those with long numbers several times.
func weight(polys ...poly.Poly) (sum int) {
	const shortBits = 256
	for _, p := range polys {
		sum += 1 + p.Len()*(1+p.Bits()/shortBits)
	}
	return sum
}

func (s Set) weight() (sum int) {
	for c := range s.Constraints() {
		sum += weight(c.poly)
	}
	return sum
}

func (f Piecewise) weight() int {
	if f.Split == nil {
		return weight(f.Value)
	}
	return f.Split.If.weight() + f.Split.Then.weight() + f.Split.Else.weight()
}

// moveTerms keeps their order. A term of one trace that reads an input is followed by a copy that reads the head of
// the buffer. If it reads only inputs, as those of an input set do, it has one for each later step too.
func (w *widening) moveTerms() {
	add := func(term Term, rename func(poly.Var) poly.Var) (index int) {
		term = term.renamed(rename)
		term.leaves = slices.Clone(term.leaves)
		for k, leaf := range term.leaves {
			term.leaves[k] = rename(leaf)
		}
		slices.Sort(term.leaves)
		w.wide.Terms = append(w.wide.Terms, term)
		return w.wide.Width() + len(w.wide.Terms) - 1
	}
	for _, term := range w.old.Terms {
		rename := w.by(w.plain)
		if term.span == relational {
			rename = w.move
		}
		plain := add(term, rename)
		w.plain = append(w.plain, plain)
		readsInput := term.span == oneTrace && !w.old.ReadsStates(1, term.leaves)
		readsState := slices.ContainsFunc(term.leaves, w.old.IsState)
		for step, indices := range w.ahead {
			index := plain
			if readsInput && (step == 0 || !readsState) {
				index = add(term, w.by(indices))
			}
			w.ahead[step] = append(indices, index)
		}
	}
}

// movePlants keeps each plant in its place, and adds one for each trace that is foreseen, in their order.
func (w *widening) movePlants() {
	for _, plant := range w.old.Plants {
		moved := w.movePlant(plant, w.plain)
		moved.InputSet = plant.InputSet.Rename(w.by(w.plain))
		w.addPlant(moved, w.plain[:w.old.Width()])
	}
	for trace := range w.old.Prefix {
		place := w.old.PlantIndex(trace)
		if slices.Contains(w.Buffered, trace) || slices.ContainsFunc(w.Prophecies, func(y Prophecy) bool { return y.Trace == trace }) {
			place = len(w.wide.Plants)
			w.addPlant(w.foreseenPlant(trace))
		}
		w.wide.plantOf = append(w.wide.plantOf, place)
	}
}

// movePlant moves all but the input set.
func (w *widening) movePlant(plant Plant, indices []int) Plant {
	rename := w.by(indices)
	moved := Plant{
		Name: plant.Name, Restrict: plant.Restrict, Sampling: plant.Sampling, Dynamics: make([]Piecewise, len(w.wide.States)),
		Domain: plant.Domain.Rename(rename), Initial: plant.Initial.Rename(rename),
	}
	for i, law := range plant.Dynamics {
		moved.Dynamics[i] = law.Rename(rename)
	}
	for _, output := range plant.Outputs {
		output.Value = output.Value.Rename(rename)
		moved.Outputs = append(moved.Outputs, output)
	}
	for _, index := range plant.Lacking {
		moved.Lacking = append(moved.Lacking, indices[index])
	}
	return moved
}

// foreseenPlant returns the plant of a trace with its buffer and prophecies, and the indices of all that it has.
func (w *widening) foreseenPlant(trace int) (plant Plant, has []int) {
	old := w.old.PlantOf(trace)
	plant = w.movePlant(*old, w.indicesOn(trace))
	stages := [][]int{w.plain}
	if slices.Contains(w.Buffered, trace) {
		stages = w.ahead
	}
	// Each stage of a buffer starts with a legal input, and takes over that of the stage behind it.
	for step, indices := range stages {
		has = append(has, indices[:w.old.Width()]...)
		legal := old.InputSet.Rename(w.by(indices))
		if step == len(stages)-1 {
			plant.InputSet = legal
			break
		}
		plant.Initial = And(plant.Initial, legal)
		for i := len(w.old.States); i < w.old.Width(); i++ {
			plant.Dynamics[indices[i]] = Smooth(w.variable(stages[step+1][i]))
		}
	}
	if plant.Restrict {
		plant.Domain = domainAhead(&plant, len(stages)-1)
	}
	for k, y := range w.Prophecies {
		if y.Trace != trace {
			continue
		}
		at := w.prophecies[k]
		has = append(has, at.state, at.next)
		plant.Dynamics[at.state] = Smooth(w.variable(at.next))
		if y.Value == nil {
			plant.Initial = And(plant.Initial, w.isBoolean(at.state))
		}
		if y.EveryStep {
			plant.InputSet = And(plant.InputSet, w.isBoolean(at.next))
		}
	}
	return plant, has
}

// domainAhead says that the states which a buffer settles lie in the restricted domain too, as they do on every trace.
// That is said only of affine laws and a domain of linear constraints, and only for as many steps as are cheap.
func domainAhead(plant *Plant, steps int) Set {
	isCurved := func(f Piecewise) bool { return f.Split != nil || !isAffine(f.Value) }
	if plant.Domain.Degree() > 1 || slices.ContainsFunc(plant.Domain.Vars(), IsTerm) || slices.ContainsFunc(plant.Dynamics, isCurved) {
		return plant.Domain
	}
	// The present states of trace 0 are the first variables.
	law := func(state poly.Var) poly.Poly { return plant.Dynamics[state].Value }
	ahead := []Set{plant.Domain}
	heaviest, work := 0, 0
	for _, f := range plant.Dynamics {
		heaviest = max(heaviest, f.weight())
	}
	for step := range steps {
		work += ahead[step].weight() * heaviest
		if work > maxAhead {
			break
		}
		ahead = append(ahead, ahead[step].Map(func(p poly.Poly) poly.Poly { return p.Compose(law) }))
	}
	return And(ahead...)
}

// addPlant holds at 0 whatever the plant does not have.
func (w *widening) addPlant(plant Plant, indices []int) {
	has := make([]bool, w.wide.Width())
	for _, index := range indices {
		has[index] = true
	}
	w.wide.holdAtZero(&plant, has)
	w.wide.Plants = append(w.wide.Plants, plant)
}

func (w *widening) variable(index int) poly.Poly {
	return poly.Variable(w.wide.Var(Coordinate{Index: index}))
}

func (w *widening) isBoolean(index int) Set {
	return Or(Where(w.variable(index), Zero), Where(w.variable(index).Sub(poly.Int(1)), Zero))
}
