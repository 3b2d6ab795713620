package invariant

import (
	"context"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// The most cells of one location. Nothing tells the cells of entries apart, so their cases multiply.
const (
	maxModeCells  = 16
	maxEntryCells = 4
)

// maxModeBits tells a mode from a point on an orbit, whose digits grow at each step.
const maxModeBits = 32

// cell is a share of a location, which gets convex bounds of its own. The location's set is then their union.
type cell struct {
	location int
	// mode gives the discrete states their values, and entry numbers the way in which runs began.
	mode  model.Set
	entry int
}

// refinement is some clauses whose locations are the cells of another.
type refinement struct {
	proof.Clauses
	cells []cell
}

func (s *Search) refinement() *refinement {
	return &refinement{Clauses: proof.Clauses{System: s.clauses.System, Traces: s.clauses.Traces}}
}

// connect adds a copy of a transition that leads from one cell to another, if it is new.
func (r *refinement) connect(m proof.Transition, from int, target cell, since int, given ...model.Set) {
	to := slices.IndexFunc(r.cells, func(c cell) bool {
		return c.location == target.location && c.entry == target.entry && c.mode.Equal(target.mode)
	})
	if to < 0 {
		to, r.cells = len(r.cells), append(r.cells, target)
	}
	if !slices.ContainsFunc(r.Transitions[since:], func(known proof.Transition) bool { return known.To == to }) {
		m.From, m.To, m.Given = from, to, slices.Concat(m.Given, given)
		r.Transitions = append(r.Transitions, m)
	}
}

// byMode adds a union with a cell for each value of the states that take only a few, such as a switch or a clock.
func (s *Search) byMode(ctx context.Context) error {
	for discrete := slices.DeleteFunc(s.states(), s.isDriven); len(discrete) > 0 && len(discrete) <= fewStates; {
		r, continuous, err := s.modeCells(ctx, discrete)
		if err != nil {
			return err
		}
		if r != nil {
			return s.unite(ctx, r)
		}
		discrete = slices.DeleteFunc(discrete, func(v poly.Var) bool { return slices.Contains(continuous, v) })
	}
	return nil
}

// isDriven reports whether a state follows an input that ranges over a continuum. A witness may give it a few
// values for a while, but that makes it no mode.
func (s *Search) isDriven(v poly.Var) bool {
	system := s.clauses.System
	return !system.InputSet.HasUnion() && slices.ContainsFunc(system.Law(v).Pieces(), func(piece model.Piece) bool {
		return !s.readsStates(piece.Value.Vars())
	})
}

// modeCells follows the transitions from value to value. It gives up on meeting states that take too many, and names those.
func (s *Search) modeCells(ctx context.Context, discrete []poly.Var) (r *refinement, continuous []poly.Var, err error) {
	r = s.refinement()
	values := map[poly.Var][]string{}
	for from := proof.Outside; from < len(r.cells); from++ {
		source := cell{location: proof.Outside}
		if from != proof.Outside {
			source = r.cells[from]
		}
		for k, m := range s.clauses.Transitions {
			if m.From != source.location {
				continue
			}
			cases, err := s.inhabited(ctx, k, source.mode)
			if err != nil {
				return nil, nil, err
			}
			since, arrival := len(r.Transitions), s.clauses.Arrival(m)
			for _, step := range cases {
				var equations []model.Set
				for _, v := range discrete {
					value := step.Substitute(poly.Variable(arrival(v)))
					if equations = append(equations, model.Smooth(value).Defines(v)); value.Degree() > 0 || value.Bits() > maxModeBits {
						continuous = append(continuous, v)
					} else if !slices.Contains(values[v], value.String()) {
						values[v] = append(values[v], value.String())
					}
				}
				if len(continuous) > 0 {
					return nil, continuous, nil
				}
				mode := model.And(equations...)
				r.connect(m, from, cell{location: m.To, mode: mode}, since, source.mode, mode.Rename(arrival))
			}
		}
		if r.mostCells() > maxModeCells {
			busiest := slices.MaxFunc(slices.Sorted(maps.Keys(values)), func(u, v poly.Var) int { return len(values[u]) - len(values[v]) })
			return nil, []poly.Var{busiest}, nil
		}
	}
	return r, nil, nil
}

// byEntry adds a union with a cell for each case of the first step, such as the side to which a witness turns.
func (s *Search) byEntry(ctx context.Context) error {
	if s.united || len(s.states()) > fewStates {
		return nil
	}
	r := s.refinement()
	for k, m := range s.clauses.Transitions {
		if s.isStart(m.To) || m.From != proof.Outside && !s.isStart(m.From) {
			continue
		}
		cases, err := s.inhabited(ctx, k)
		if err != nil {
			return err
		}
		for _, step := range cases {
			r.connect(m, proof.Outside, cell{location: m.To, entry: len(r.cells)}, len(r.Transitions), model.All(step.Cube))
		}
	}
	if len(r.cells) > maxEntryCells {
		return nil
	}
	for from := 0; from < len(r.cells); from++ { //nolint:intrange // The loop adds cells.
		for _, m := range s.clauses.Transitions {
			if m.From == r.cells[from].location {
				r.connect(m, from, cell{location: m.To, entry: r.cells[from].entry}, len(r.Transitions))
			}
		}
	}
	return s.unite(ctx, r)
}

func (r *refinement) mostCells() (most int) {
	counts := map[int]int{}
	for _, c := range r.cells {
		counts[c.location]++
		most = max(most, counts[c.location])
	}
	return most
}

// unite bounds each cell, and gives each location the union of its cells.
func (s *Search) unite(ctx context.Context, r *refinement) error {
	if r.mostCells() < 2 {
		return nil
	}
	s.united, r.Locations = true, len(r.cells)
	inner := New(s.Prover, &r.Clauses, Options{Low: 1, High: 1, Hints: s.Hints})
	for k, c := range r.cells {
		inner.parts[k] = slices.Concat(c.mode.Conjuncts(), s.parts[c.location])
		for _, query := range s.clauses.Queries {
			if query.At == c.location {
				r.Queries = append(r.Queries, proof.Query{Obligation: query.Obligation, At: k})
			}
		}
	}
	if err := inner.offer(ctx, []model.Set{model.Nothing()}); err != nil {
		return err
	}
	if err := inner.suggested(ctx); err != nil {
		return err
	}
	if err := inner.bound(ctx, coarse); err != nil {
		return err
	}
	shares := make([][]model.Set, s.clauses.Locations)
	for k, c := range r.cells {
		if !inner.Set(k).IsNothing() {
			shares[c.location] = append(shares[c.location], s.beyond(c.location, inner.parts[k]))
		}
	}
	// The cells seem inductive, and so do their unions. To try those again would take a case for each choice of faces.
	for location, own := range shares {
		if len(own) > 0 {
			s.admit(location, s.novel(location, model.Or(own...).Conjuncts()))
		}
	}
	return nil
}

// beyond returns what the linear ones of some parts add to a location's own.
func (s *Search) beyond(location int, parts []model.Set) model.Set {
	var cube []model.Constraint
	for _, part := range model.And(parts...).Distinct().Conjuncts() {
		if part.Kind() == model.Basic && part.Degree() == 1 {
			cube = append(cube, part.Constraint())
		}
	}
	return model.All(slices.DeleteFunc(s.Scaling.Region(cube...).Irredundant(), func(c model.Constraint) bool { return slices.ContainsFunc(s.parts[location], c.Set().Equal) }))
}
