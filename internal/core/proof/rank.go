package proof

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxRankPieces bounds an obligation, which has a case for each pair of pieces before and after a step.
const maxRankPieces = 64

// Rank shows that a run which stays on the edges of Within takes those of Falls only finitely often.
type Rank struct {
	// Values has a function of the traces' states for each state of the automaton. It never rises along
	// Within. On Falls it is at least 0, and falls by at least By.
	Values []model.Piecewise `json:"values"`
	Within []int             `json:"within"`
	Falls  []int             `json:"falls"`
	By     poly.Number       `json:"by"`
	// Pace, unless it is left out, multiplies By. It never falls along Within, and is above 0 on Falls. So from the
	// first edge of Falls on, each one takes off at least as much as that one had to.
	Pace poly.Poly `json:"pace,omitzero"`
}

// Stride returns the least amount by which the rank falls.
func (r Rank) Stride() poly.Poly {
	if r.Pace.IsZero() {
		return poly.Constant(r.By.Rat())
	}
	return r.Pace.Scale(r.By.Rat())
}

// Staying lists what holds of a step along an edge if the next step is along an edge of within.
// That step has inputs of its own.
func (p *Product) Staying(i int, within []int) []model.Set {
	edges := p.Argument.Automaton.Edges
	var guards []model.Set
	for _, k := range within {
		if edges[k].From == edges[i].To {
			guards = append(guards, p.Problem.Guard(edges[k].Guard))
		}
	}
	next := model.And(model.Or(guards...), p.Choice(edges[i].To))
	return append(p.takenInvariantly(i), p.Step, next.Rename(p.System.Next))
}

// Descent yields the obligations of a rank.
func (p *Product) Descent(name string, rank Rank) Obligations {
	a := p.Argument.Automaton
	functions := append(slices.Clip(rank.Values), model.Smooth(rank.Pace))
	switch {
	case rank.By.Rat().Sign() <= 0:
		return Failing(fmt.Errorf("%w: %s must fall by more than 0", ErrSign, name))
	case len(rank.Values) != a.States || slices.ContainsFunc(rank.Values, func(f model.Piecewise) bool { return f.Len() > maxRankPieces }):
		return Failing(fmt.Errorf("%w: %s needs one value, of at most %d pieces, for each state", ErrMalformed, name, maxRankPieces))
	case slices.ContainsFunc(functions, func(f model.Piecewise) bool { return f.Size() > maxSpread/maxRankPieces }):
		return Failing(fmt.Errorf("%w: a value of %s has more than %d terms", ErrTooLarge, name, maxSpread/maxRankPieces))
	case slices.ContainsFunc(functions, func(f model.Piecewise) bool { return !p.System.ReadsStates(p.Traces, f.Vars()) }):
		return Failing(fmt.Errorf("%s: %w", name, ErrScope))
	}
	return func(yield func(Obligation, error) bool) {
		for _, i := range rank.Within {
			for _, query := range p.Fall(name, rank, i) {
				if !yield(query.Obligation, nil) {
					return
				}
			}
		}
	}
}

// Fall lists what a rank claims of one of its edges.
func (p *Product) Fall(name string, rank Rank, i int) (queries []Query) {
	edge := p.Argument.Automaton.Edges[i]
	given := p.Staying(i, rank.Within)
	before := rank.Values[edge.From]
	after := rank.Values[edge.To].Rename(p.System.Next)
	claim := func(what string, bad model.Set) {
		queries = append(queries, Query{Obligation{fmt.Sprintf("%s %s on edge %d", name, what, i), bad, given}, edge.From})
	}
	isPaced := !rank.Pace.IsZero()
	if isPaced {
		claim("keeps its pace", model.Where(rank.Pace.Rename(p.System.Next).Sub(rank.Pace), model.Negative))
	}
	verb := "does not rise"
	by := poly.Poly{}
	if slices.Contains(rank.Falls, i) {
		verb = "falls"
		by = rank.Stride()
		claim("is at least 0", before.Where(func(v poly.Poly) model.Set { return model.Where(v, model.Negative) }))
		if isPaced {
			claim("has a pace above 0", model.Where(rank.Pace, model.NonPositive))
		}
	}
	claim(verb, before.Where(func(v poly.Poly) model.Set {
		return after.Where(func(w poly.Poly) model.Set { return model.Where(w.Sub(v).Add(by), model.Positive) })
	}))
	return queries
}
