package prophecy

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// buffering returns the outlook in which some traces show their inputs so many steps ahead. What the body's comparisons
// will say over those steps is known by then, and is hinted as invariants.
func buffering(p *model.Problem, traces []int, steps int) (Outlook, error) {
	outlook, err := outlookOf(p, model.Foresight{Buffered: traces, Steps: steps})
	if err != nil {
		return outlook, err
	}
	wide := outlook.Problem
	for _, atom := range wide.Atoms {
		set, known := atom.Set, !readsWitness(wide, atom.Set.Vars())
		for step := 0; step < steps && known; step++ {
			if set, known = setBefore(wide, set); known {
				outlook.Hints.Invariants = append(outlook.Hints.Invariants, set, set.Not())
			}
		}
	}
	return outlook, nil
}

// shifts uses that a plant does not know the time: a trace with its first steps cut off follows the same laws.
func shifts(ctx context.Context, p *model.Problem, b budget) ([]Outlook, error) {
	for _, source := range foreseeable(p) {
		for steps := min(lead(p), b.steps); steps > 0; steps-- {
			outlook, err := buffering(p, []int{source}, steps)
			if err != nil {
				return nil, err
			}
			if outlook.shift(p, source) && survives(ctx, outlook.Problem, outlook.Hints) {
				return []Outlook{outlook}, nil
			}
		}
	}
	return nil, nil
}

// shift hints that each later witness of the same plant is where a buffered trace will be at the end of its buffer.
func (o *Outlook) shift(p *model.Problem, source int) (found bool) {
	wide := o.Problem
	for _, trace := range p.Existential() {
		if trace < source || p.PlantIndex(trace) != p.PlantIndex(source) {
			continue
		}
		for i := range p.States {
			ahead := model.Smooth(poly.Variable(wide.State(source, i)))
			for range o.Foresight.Steps {
				if ahead, found = functionBefore(wide, ahead); !found {
					return false
				}
			}
			o.Hints.Starts = append(o.Hints.Starts, model.Assignment{Var: wide.State(trace, i), Value: ahead})
			o.Hints.Invariants = append(o.Hints.Invariants, ahead.Defines(wide.State(trace, i)))
		}
		for i := range p.Inputs {
			last := poly.Variable(wide.Input(source, len(p.Inputs)+i))
			o.Hints.Inputs = append(o.Hints.Inputs, model.Assignment{Var: wide.Input(trace, i), Value: model.Smooth(last)})
		}
	}
	return found
}

// lead is by how many steps the body reads a universal trace later than a witness.
func lead(p *model.Problem) int {
	latest, earliest := 0, maxOccurrences
	walk(p, func(o occurrence) bool {
		if o.Op != automaton.OpAtom {
			return true
		}
		vars := p.Leaves(p.Atoms[o.Atom].Set.Vars())
		for _, v := range vars {
			switch {
			case p.Prefix[p.TraceOf(v)].Exists:
				earliest = min(earliest, o.delay)
			case p.IsState(v):
				latest = max(latest, o.delay)
			default: // an input, as in x'[p], settles the next state
				latest = max(latest, o.delay+1)
			}
		}
		return true
	})
	return max(latest-earliest, 0)
}

// lags measures how long each input takes to reach an atom, along the graph of what the laws read.
func lags(_ context.Context, p *model.Problem, b budget) ([]Outlook, error) {
	var read []poly.Var
	walk(p, func(o occurrence) bool {
		if o.Op == automaton.OpAtom && o.isLater() {
			read = append(read, p.Leaves(p.Atoms[o.Atom].Set.Vars())...)
		}
		return true
	})
	// An atom that reads an input itself says nothing of the laws, so only states are followed.
	level := slices.DeleteFunc(read, func(v poly.Var) bool { return !p.IsState(v) })
	seen := map[poly.Var]bool{}
	slowest, quickest := 0, len(p.States)
	var felt []int
	for lag := 0; len(level) > 0; lag++ {
		var next []poly.Var
		for _, v := range level {
			trace := p.TraceOf(v)
			switch {
			case seen[v]:
			case p.IsState(v):
				next = append(next, p.Leaves(p.Law(v).Vars())...)
			case p.Prefix[trace].Exists:
				slowest = max(slowest, lag)
			case slices.Contains(foreseeable(p), trace):
				quickest = min(quickest, lag)
				felt = append(felt, trace)
			}
			seen[v] = true
		}
		level = next
	}
	steps := min(max(slowest-quickest, 0)+lead(p), b.steps)
	if steps == 0 || len(felt) == 0 {
		return nil, nil
	}
	outlook, err := buffering(p, slices.Compact(slices.Sorted(slices.Values(felt))), steps)
	return []Outlook{outlook}, err
}
