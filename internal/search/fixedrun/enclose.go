package fixedrun

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

var errNotEnclosed = errors.New("the bounds on the partners do not rule them all out")

// The margin of each bound is a share of the partners' shortfall, within limits.
const marginShare, leastMargin, widestMargin = 0.25, 1e-6, 1e-2

// place is a state of the automaton at a step.
type place struct{ state, step int }

// argue encloses the partners of each opening step by step, until none is left.
func (s *search) argue(ctx context.Context, exact *script) (*proof.Argument, error) {
	traces := proof.Compose(&s.problem.System, len(s.problem.Prefix), nil, exact.witnesses())
	cells := map[place][]model.Set{}
	end := 1
	for _, a := range s.firstAnswers(exact.run) {
		a, found := s.improve(a, exact.run, nil)
		if !found || a.merit > -leastMargin {
			return nil, errFollowed
		}
		own, err := s.enclose(ctx, traces, a)
		if err != nil {
			return nil, err
		}
		for at, cell := range own {
			cells[at] = append(cells[at], cell)
			end = max(end, at.step+1)
		}
	}
	// Unless they must stay in a domain, the leaders may do anything from then on.
	if s.isUnconfined() && end < exact.loop {
		exact = &script{starts: exact.starts, inputs: append(exact.inputs[:end:end], exact.inputs[end-1]), keeps: append(exact.keeps[:end:end], model.Everything()), loop: end}
	}
	return s.clocked(exact, cells), nil
}

// enclose bounds each of the partners' states, and the direction in which they fall short.
func (s *search) enclose(ctx context.Context, traces *proof.Composition, a answer) (map[place]model.Set, error) {
	shortfalls := s.shortfalls(a)
	weight := 1.0
	for _, costate := range shortfalls {
		weight += floats.Norm(costate, 1)
	}
	margin := min(max(-a.merit*marginShare/weight, leastMargin), widestMargin)
	cells := map[place]model.Set{}
	alive := map[int]model.Set{automaton.Start: model.And(traces.Start, a.set)}
	for step := 0; len(alive) > 0; step++ {
		arrivals := map[int][]*numeric.Region{}
		for i, edge := range s.automaton.Edges {
			from, isAlive := alive[edge.From]
			if !isAlive || step == 0 && i != a.edge {
				continue
			}
			cases, err := s.Scaling.Region().Cases(ctx, from, traces.Letter(step), s.problem.Guard(edge.Guard), traces.Step)
			if err != nil {
				return nil, err
			}
			for _, r := range cases {
				if _, found := r.Find(); found {
					arrivals[edge.To] = append(arrivals[edge.To], r)
				}
			}
		}
		if len(arrivals) > 0 && step+1 == len(a.run) {
			return nil, errNotEnclosed
		}
		clear(alive)
		for _, state := range slices.Sorted(maps.Keys(arrivals)) {
			alive[state] = s.cell(arrivals[state], shortfalls[step+1], margin)
			cells[place{state, step + 1}] = alive[state]
		}
	}
	return cells, nil
}

// cell holds the partners' next states in some cases. A state that has one value there keeps it exactly.
func (s *search) cell(cases []*numeric.Region, shortfall []float64, margin float64) model.Set {
	var sides []model.Set
	var directions []poly.Poly
	var costate poly.Poly
	size := floats.Norm(shortfall, math.Inf(1))
	for i, v := range s.partners.states {
		next := poly.Variable(s.problem.Next(v))
		value := cases[0].Substitute(next)
		if value.Degree() == 0 && !slices.ContainsFunc(cases, func(r *numeric.Region) bool { return !r.Substitute(next).Equal(value) }) {
			sides = append(sides, model.Smooth(value).Defines(v))
			continue
		}
		scaled := s.Scaling.ScaledVariable(v)
		directions = append(directions, scaled, scaled.Neg())
		if size > negligible {
			costate = costate.Add(scaled.Scale(numeric.Near(shortfall[i]/size, touching)))
		}
	}
	if len(costate.Vars()) > 1 {
		directions = append(directions, costate)
	}
	for _, direction := range directions {
		if highest := numeric.Highest(cases, direction.Rename(s.problem.Next)); isFinite(highest) {
			level := numeric.Shortest(numeric.Exact(highest+margin/2), numeric.Exact(highest+margin))
			sides = append(sides, model.Where(direction.Sub(poly.Constant(level)), model.NonPositive))
		}
	}
	return model.And(sides...)
}

// clocked returns the argument whose automaton also counts the steps of the script. A state with no cell is never
// entered, and so its edges are dead.
func (s *search) clocked(exact *script, cells map[place][]model.Set) *proof.Argument {
	a := &automaton.Automaton{}
	argument := &proof.Argument{Automaton: a, Witnesses: exact.witnesses(), Clock: &proof.Clock{Loop: exact.loop}}
	accepting := s.automaton.IsAccepting()
	places := []place{{state: automaton.Start}}
	number := map[place]int{places[0]: automaton.Start}
	cells[places[0]] = []model.Set{model.Everything()}
	for ; a.States < len(places); a.States++ {
		from := places[a.States]
		argument.Clock.Modes = append(argument.Clock.Modes, from.step)
		argument.Invariants = append(argument.Invariants, model.Or(cells[from]...))
		for _, i := range s.outgoing[from.state] {
			to := place{s.automaton.Edges[i].To, from.step + 1}
			if to.step == len(exact.inputs) {
				to.step = exact.loop
			}
			if _, known := number[to]; !known {
				number[to] = len(places)
				places = append(places, to)
			}
			if len(cells[from]) == 0 {
				argument.Dead = append(argument.Dead, len(a.Edges))
			}
			a.Add(automaton.Edge{From: a.States, To: number[to], Guard: s.automaton.Edges[i].Guard}, accepting[i])
		}
	}
	return argument
}
