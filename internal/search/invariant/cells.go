package invariant

import (
	"context"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// The most cells of one place. Nothing tells the cells of entries apart, so their cases multiply.
const (
	maxModeCells  = 16
	maxEntryCells = 4
)

// maxModeBits tells a mode from a point on an orbit, whose digits grow at each step.
const maxModeBits = 32

// cell is a share of a place, which gets convex bounds of its own. The place's set is then their union.
type cell struct {
	place int
	// mode gives the discrete states their values, and entry numbers the way in which runs began.
	mode  model.Set
	entry int
}

// refinement is a flow whose places are the cells of another.
type refinement struct {
	proof.Flow
	cells []cell
}

func (s *Search) refinement() *refinement {
	return &refinement{Flow: proof.Flow{System: s.flow.System, Traces: s.flow.Traces}}
}

// connect adds a copy of a move that leads from one cell to another, if it is new.
func (r *refinement) connect(m proof.Move, from int, target cell, since int, given ...model.Set) {
	to := slices.IndexFunc(r.cells, func(c cell) bool {
		return c.place == target.place && c.entry == target.entry && c.mode.Equal(target.mode)
	})
	if to < 0 {
		to, r.cells = len(r.cells), append(r.cells, target)
	}
	if !slices.ContainsFunc(r.Moves[since:], func(known proof.Move) bool { return known.To == to }) {
		m.From, m.To, m.Given = from, to, slices.Concat(m.Given, given)
		r.Moves = append(r.Moves, m)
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
	system := s.flow.System
	return !system.InputSet.HasUnion() && slices.ContainsFunc(system.Law(v).Pieces(), func(piece model.Piece) bool {
		return !s.readsStates(piece.Value.Vars())
	})
}

// modeCells follows the moves from value to value. It gives up on meeting states that take too many, and names those.
func (s *Search) modeCells(ctx context.Context, discrete []poly.Var) (r *refinement, continuous []poly.Var, err error) {
	r = s.refinement()
	values := map[poly.Var][]string{}
	for from := proof.Outside; from < len(r.cells); from++ {
		source := cell{place: proof.Outside}
		if from != proof.Outside {
			source = r.cells[from]
		}
		for k, m := range s.flow.Moves {
			if m.From != source.place {
				continue
			}
			cases, err := s.inhabited(ctx, k, source.mode)
			if err != nil {
				return nil, nil, err
			}
			since, arrival := len(r.Moves), s.flow.Arrival(m)
			for _, step := range cases {
				var equations []model.Set
				for _, v := range discrete {
					value := step.Pull(poly.Variable(arrival(v)))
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
				r.connect(m, from, cell{place: m.To, mode: mode}, since, source.mode, mode.Rename(arrival))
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
	for k, m := range s.flow.Moves {
		if s.isStart(m.To) || m.From != proof.Outside && !s.isStart(m.From) {
			continue
		}
		cases, err := s.inhabited(ctx, k)
		if err != nil {
			return err
		}
		for _, step := range cases {
			r.connect(m, proof.Outside, cell{place: m.To, entry: len(r.cells)}, len(r.Moves), model.All(step.Cube))
		}
	}
	if len(r.cells) > maxEntryCells {
		return nil
	}
	for from := 0; from < len(r.cells); from++ { //nolint:intrange // The loop adds cells.
		for _, m := range s.flow.Moves {
			if m.From == r.cells[from].place {
				r.connect(m, from, cell{place: m.To, entry: r.cells[from].entry}, len(r.Moves))
			}
		}
	}
	return s.unite(ctx, r)
}

func (r *refinement) mostCells() (most int) {
	counts := map[int]int{}
	for _, c := range r.cells {
		counts[c.place]++
		most = max(most, counts[c.place])
	}
	return most
}

// unite bounds each cell, and gives each place the union of its cells.
func (s *Search) unite(ctx context.Context, r *refinement) error {
	if r.mostCells() < 2 {
		return nil
	}
	s.united, r.Places = true, len(r.cells)
	inner := New(s.Prover, &r.Flow, Options{Low: 1, High: 1, Hints: s.Hints})
	for k, c := range r.cells {
		inner.parts[k] = slices.Concat(c.mode.Conjuncts(), s.parts[c.place])
		for _, ban := range s.flow.Bans {
			if ban.At == c.place {
				r.Bans = append(r.Bans, proof.Ban{Obligation: ban.Obligation, At: k})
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
	shares := make([][]model.Set, s.flow.Places)
	for k, c := range r.cells {
		if !inner.Set(k).IsNothing() {
			shares[c.place] = append(shares[c.place], s.beyond(c.place, inner.parts[k]))
		}
	}
	// The cells seem inductive, and so do their unions. To try those again would take a case for each choice of faces.
	for place, own := range shares {
		if len(own) > 0 {
			s.admit(place, s.novel(place, model.Or(own...).Conjuncts()))
		}
	}
	return nil
}

// beyond returns what the linear ones of some parts add to a place's own.
func (s *Search) beyond(place int, parts []model.Set) model.Set {
	var cube []model.Constraint
	for _, part := range model.And(parts...).Distinct().Conjuncts() {
		if part.Kind() == model.Basic && part.Degree() == 1 {
			cube = append(cube, part.Constraint())
		}
	}
	return model.All(slices.DeleteFunc(s.Frame.Region(cube...).Lean(), func(c model.Constraint) bool { return slices.ContainsFunc(s.parts[place], c.Set().Equal) }))
}
