package reduce

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// elimination makes changes in the constraints of a system, from the first on. They are in rewriting until it is finished.
type elimination struct {
	*System
	first     int
	rewriting *poly.Rewriting
	isChanged map[int]bool
}

func (s *System) extended(constraints []model.Constraint) *System {
	grown := &System{
		Cube:    slices.Concat(s.Cube, constraints),
		G:       slices.Clone(s.G),
		Changes: slices.Clip(s.Changes),
		source:  slices.Clip(s.source),
		rests:   slices.Clone(s.rests),
		limit:   s.limit,
		guard:   s.guard,
	}
	for _, c := range constraints {
		grown.G = append(grown.G, c.Oriented())
		grown.rests = append(grown.rests, nil)
	}
	e := elimination{System: grown, first: len(s.G)}
	for k := range s.Changes {
		e.apply(k)
	}
	e.finish()
	return grown
}

func (s *System) solved() *System {
	e := elimination{System: s}
	for before := -1; before < len(s.Changes); {
		before = len(s.Changes)
		for i, c := range s.Cube {
			if c.IsEquality() {
				e.solve(i)
			}
		}
	}
	e.finish()
	return s
}

func (e *elimination) polys() *poly.Rewriting {
	if e.rewriting == nil {
		e.rewriting, e.isChanged = poly.NewRewriting(e.G[e.first:]), map[int]bool{}
	}
	return e.rewriting
}

func (e *elimination) current(i int) poly.Poly {
	if !e.isChanged[i] {
		return e.G[i]
	}
	return e.rewriting.Poly(i - e.first)
}

// solve takes the last variable that it can, so that a next state is written in the current ones, and a
// witness in what it reads. Any other choice would be as right, and give denser polynomials. A term goes only
// if nothing else can, since lemmas are about it.
func (e *elimination) solve(equality int) {
	g := e.current(equality)
	vars := g.Vars()
	if first := slices.IndexFunc(vars, model.IsTerm); first > 0 {
		vars = slices.Concat(vars[first:], vars[:first])
	}
	for _, v := range slices.Backward(vars) {
		value, solved := g.Solve(v)
		if !solved {
			continue
		}
		change := proof.Change{Var: v, Value: value}
		if !e.polys().AllPieces(v, func(p poly.Poly) bool { return e.limit(p, change) }) {
			continue
		}
		if e.guard == nil || e.guard(e.System, change) {
			e.change(change, equality)
			return
		}
	}
}

func (e *elimination) change(change proof.Change, equality int) {
	e.Changes = append(e.Changes, change)
	e.source = append(e.source, equality)
	e.apply(len(e.Changes) - 1)
}

func (e *elimination) apply(change int) {
	c, source := e.Changes[change], e.source[change]
	readers := e.polys().Readers(c.Var)
	if len(readers) == 0 {
		return
	}
	behind := append(sorted(e.rests[source]), source)
	for _, k := range readers {
		i := e.first + k
		if !e.isChanged[i] {
			e.isChanged[i], e.rests[i] = true, slices.Clone(e.rests[i])
		}
		e.rests[i] = append(e.rests[i], behind...)
	}
	e.rewriting.Substitute(c.Var, c.Value)
}

func (e *elimination) finish() {
	for i := range e.isChanged {
		e.G[i], e.rests[i] = e.current(i), sorted(e.rests[i])
	}
}
