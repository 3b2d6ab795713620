package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Reasons for which an argument with a cover is rejected.
var (
	ErrTable   = errors.New("a table needs the prefix forall* exists*, no restricted domain, and no rest")
	ErrControl = errors.New("a control is not shown to lie in the input set")
)

// Cover cuts an argument's lassos by enclosures, in the place of barriers and ranks.
type Cover struct {
	cover.Cover
	// Rest takes over where runs have come into its set.
	Rest *Rest `json:"rest,omitempty"`
}

// Rest shows that no run is accepted from a point of Set, in one of some states of the automaton. Its other members
// are those of an argument, about the automaton that starts there.
type Rest struct {
	Set        model.Set   `json:"set"`
	States     []int       `json:"states"`
	Invariants []model.Set `json:"invariants,omitempty"`
	Dead       []int       `json:"dead,omitempty"`
	Ranks      []Rank      `json:"ranks,omitempty"`
}

// IsTabled reports whether the existential traces take their inputs from the cover, and only their starts from their witnesses.
func (a *Argument) IsTabled() bool { return a.Cover != nil && len(a.Cover.Controls) > 0 }

// followed returns what may be assumed of the witnesses.
func (a *Argument) followed() Witnesses {
	if a.IsTabled() {
		return a.Witnesses.StartsAlone()
	}
	return a.Witnesses
}

// StartsAlone returns witnesses that say nothing of the inputs.
func (ws Witnesses) StartsAlone() (starts Witnesses) {
	for _, w := range ws {
		starts = append(starts, Witness{Trace: w.Trace, Start: w.Start, Modes: make([]Mode, 1)})
	}
	return starts
}

// Setting says what the argument's cover is about.
func (p *Product) Setting() *cover.Setting {
	a := p.Argument
	s := &cover.Setting{
		Problem: p.Problem, Automaton: a.Automaton, Dead: a.Dead,
		Starts: map[poly.Var]model.Piecewise{}, Inputs: map[poly.Var]model.Piecewise{},
		First: model.And(p.Start, p.Letter(0)), Later: p.Letter(0),
		Rest: model.Nothing(),
	}
	for _, w := range a.followed() {
		for i, f := range w.Start {
			s.Starts[p.System.State(w.Trace, i)] = f
		}
		for i, f := range w.Modes[0].Inputs {
			s.Inputs[p.System.Input(w.Trace, i)] = f
		}
		if a.IsTabled() {
			s.Tabled = append(s.Tabled, p.System.InputVars(w.Trace)...)
		}
	}
	if a.Cover != nil && a.Cover.Rest != nil {
		s.Rest, s.RestStates = a.Cover.Rest.Set, a.Cover.Rest.States
	}
	return s
}

// covered checks the cover, and yields what it assumes.
func (p *Product) covered(ctx context.Context) Obligations {
	a, c := p.Argument, p.Argument.Cover
	switch {
	case a.Witnesses.Modes() > 1 || len(a.Automaton.Rabin) > 0:
		return Failing(fmt.Errorf("%w: a cover needs a Büchi automaton, and witnesses with one mode", ErrMalformed))
	case a.IsTabled() && (!p.Problem.IsForallExists() || p.Problem.IsRestricted() || c.Rest != nil):
		return Failing(ErrTable)
	case c.Rest != nil && !p.System.ReadsStates(p.Traces, c.Rest.Set.Vars()):
		return Failing(fmt.Errorf("the set of the rest: %w", ErrScope))
	case c.Rest != nil && len(c.Rest.States) > a.Automaton.States:
		return Failing(fmt.Errorf("%w: its rest lists more states than the automaton has", ErrMalformed))
	}
	setting := p.Setting()
	if err := p.checkControls(ctx, setting.Tabled); err != nil {
		return Failing(err)
	}
	if err := c.Check(ctx, setting); err != nil {
		return Failing(err)
	}
	if c.Rest == nil {
		return p.Charted(&c.Cover)
	}
	resumed, err := p.Resumed(c.Rest)
	if err != nil {
		return Failing(err)
	}
	return Chain(p.Charted(&c.Cover), resumed.inductions(), resumed.lassos(ctx))
}

func (p *Product) checkControls(ctx context.Context, tabled []poly.Var) error {
	existential := p.Problem.Existential()
	e := &enclosure{work: &budget{ctx: ctx}, system: p.System, bits: ValueBits, box: make(Box, p.System.VarCount(p.Traces))}
	for k, control := range p.Argument.Cover.Controls {
		varies := func(value poly.Poly) bool { return !p.System.IsConstant(value) }
		if len(existential) == 0 || len(control) != len(tabled) || slices.ContainsFunc(control, varies) {
			return fmt.Errorf("%w: a control gives every input of the existential traces a constant value", ErrMalformed)
		}
		values := map[poly.Var]poly.Poly{}
		for j, value := range control {
			values[tabled[j]] = value
		}
		if !e.holdsAt(p.System.LegalInputs(existential[0], p.Traces), values) {
			return errors.Join(fmt.Errorf("%w: number %d", ErrControl, k), e.err)
		}
	}
	return nil
}

// Charted yields that the starts and inputs with which each live edge is taken lie in its charts.
func (p *Product) Charted(c *cover.Cover) Obligations {
	return func(yield func(Obligation, error) bool) {
		var first, later []model.Set
		for _, start := range c.Starts {
			first = append(first, start.Chart.Set())
		}
		for _, chart := range c.Charts {
			later = append(later, chart.Set())
		}
		for _, i := range p.Setting().Live() {
			var charts []model.Set
			for _, k := range c.Edges[i] {
				charts = append(charts, later[k])
			}
			if p.Argument.Automaton.Edges[i].From == automaton.Start {
				charts = first
			}
			name := fmt.Sprintf("edge %d is taken within its charts", i)
			for _, query := range outside(name, Outside, model.Or(charts...), p.takenInvariantly(i)...) {
				if !yield(query.Obligation, nil) {
					return
				}
			}
		}
	}
}

// Resumed returns the product for the runs that go on from a rest. Its automaton has the edges that do not leave the
// start, in order, and then from the start a copy of each that leaves one of the rest's states.
func (p *Product) Resumed(rest *Rest) (*Product, error) {
	whole := p.Argument.Automaton
	accepting := whole.IsAccepting()
	a := &automaton.Automaton{States: whole.States}
	for i, edge := range whole.Edges {
		if edge.From != automaton.Start {
			a.Add(edge, accepting[i])
		}
	}
	for _, edge := range whole.Edges {
		if slices.Contains(rest.States, edge.From) {
			edge.From = automaton.Start
			a.Add(edge, false)
		}
	}
	argument := &Argument{Automaton: a, Reach: p.Argument.Reach, Witnesses: p.Argument.Witnesses, Invariants: rest.Invariants, Dead: rest.Dead, Ranks: rest.Ranks}
	if err := argument.validate(len(p.Problem.Atoms)); err != nil {
		return nil, fmt.Errorf("%w: its rest: %w", ErrMalformed, err)
	}
	resumed := argument.Product(p.Problem)
	resumed.Start = rest.Set
	return resumed, nil
}
