package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Reasons for which an argument is rejected.
var (
	ErrAutomaton = errors.New("the automaton does not accept every violation of the formula")
	ErrLasso     = errors.New("an accepting lasso is not cut")
)

// Argument shows that an automaton for the violations of the body accepts no tuple of traces in which
// the existential ones follow their witnesses.
type Argument struct {
	// Foresight, if set, changes the problem. All other members, and the proof's facts, are about the changed one.
	Foresight *model.Foresight `json:"foresight,omitempty"`
	// Automaton accepts every word that violates the body. No edge enters its start state.
	Automaton *automaton.Automaton `json:"automaton"`
	Reach     Reach                `json:"reach,omitzero"`
	Witnesses Witnesses            `json:"witnesses,omitempty"`
	Clock     *Clock               `json:"clock,omitempty"`
	// Invariants is empty, or gives for each state of the automaton a set that holds whenever a run is in it.
	Invariants []model.Set `json:"invariants,omitempty"`
	// Dead lists edges that no run takes.
	Dead     []int     `json:"dead,omitempty"`
	Barriers []Barrier `json:"barriers,omitempty"`
	Ranks    []Rank    `json:"ranks,omitempty"`
	Cover    *Cover    `json:"cover,omitempty"`
}

// Barrier shows that after an edge of From, a run takes no edge of Avoid for as long as it stays in
// the strongly connected components that From enters.
type Barrier struct {
	// Set is where the barrier functions are at most 0: the edges of From lead into it, the edges
	// inside the components keep it, and no edge of Avoid is enabled in it.
	Set   model.Set `json:"set"`
	From  []int     `json:"from"`
	Avoid []int     `json:"avoid"`
}

// Obligations checks all that needs no fact, and yields the rest.
func (a *Argument) Obligations(ctx context.Context, problem *model.Problem) Obligations {
	if err := a.checkShape(ctx, problem); err != nil {
		return Failing(err)
	}
	p := a.Product(problem)
	cut := p.lassos
	if a.Cover != nil {
		cut = p.covered
	}
	return Chain(cut(ctx), a.Reach.Obligations(&problem.System), a.Witnesses.Obligations(problem, a.Reach, a.Switching()), p.inductions())
}

// inductions yields the obligations of the invariants, the barriers and the ranks.
func (p *Product) inductions() Obligations {
	a := p.Argument
	streams := []Obligations{Induction{"an invariant", p.Invariance(), a.Invariants}.Obligations}
	for b, barrier := range a.Barriers {
		streams = append(streams, func(yield func(Obligation, error) bool) {
			name := fmt.Sprintf("barrier %d", b)
			Induction{name, p.Separation(name, barrier), []model.Set{barrier.Set}}.Obligations(yield)
		})
	}
	for r, rank := range a.Ranks {
		streams = append(streams, p.Descent(fmt.Sprintf("rank %d", r), rank))
	}
	return Chain(streams...)
}

// lassos fails unless the dead edges, the barriers and the ranks leave no accepting lasso.
func (p *Product) lassos(ctx context.Context) Obligations {
	remainder, err := p.Argument.Remainder(ctx)
	if err == nil && len(remainder.OpenLoops()) > 0 {
		err = ErrLasso
	}
	if err != nil {
		return Failing(err)
	}
	return Chain()
}

func (a *Argument) checkShape(ctx context.Context, problem *model.Problem) error {
	if err := a.validate(len(problem.Atoms)); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if err := CheckPremises(problem, a.Reach, a.Witnesses); err != nil {
		return err
	}
	var cubes []automaton.Cube
	for _, edge := range a.Automaton.Edges {
		cubes = append(cubes, edge.Guard...)
	}
	if err := admitSpread(problem, cubes, a.Witnesses.Modes(), a.Reach); err != nil {
		return err
	}
	if a.Clock != nil {
		if err := a.Clock.check(a.Automaton, a.Witnesses.Modes()); err != nil {
			return err
		}
	} else if a.Witnesses.Modes() > 1 {
		deterministic, err := a.Automaton.IsDeterministic(ctx)
		if !deterministic || !problem.IsForallExists() || a.Witnesses.Modes() != a.Automaton.States {
			return errors.Join(ErrModes, err)
		}
	}
	if err := automaton.Covers(ctx, a.Automaton, automaton.Not(problem.Body)); err != nil {
		return fmt.Errorf("%w: %w", ErrAutomaton, err)
	}
	return nil
}

func (a *Argument) validate(atoms int) error {
	if a.Automaton == nil {
		return errors.New("it has no automaton")
	}
	if err := a.Automaton.Validate(atoms); err != nil {
		return err
	}
	// Edges from the start state assume the initial set, which is true of the first step alone.
	if slices.ContainsFunc(a.Automaton.Edges, func(e automaton.Edge) bool { return e.To == automaton.Start }) {
		return errors.New("an edge enters the start state")
	}
	if max(len(a.Barriers), len(a.Ranks)) > MaxBarriers {
		return fmt.Errorf("it has more than %d barriers or ranks", MaxBarriers)
	}
	if len(a.Invariants) != 0 && len(a.Invariants) != a.Automaton.States {
		return errors.New("it needs one invariant for each state of the automaton, or none")
	}
	named := slices.Clone(a.Dead)
	for _, barrier := range a.Barriers {
		named = append(append(named, barrier.From...), barrier.Avoid...)
	}
	for _, rank := range a.Ranks {
		if len(slices.Compact(slices.Sorted(slices.Values(rank.Within)))) < len(rank.Within) {
			return errors.New("a rank names an edge twice")
		}
		named = append(append(named, rank.Within...), rank.Falls...)
	}
	for _, edge := range named {
		if edge < 0 || edge >= len(a.Automaton.Edges) {
			return fmt.Errorf("there is no edge %d", edge)
		}
	}
	return nil
}

// Live returns the automaton's graph without the dead edges.
func (a *Argument) Live() *automaton.Automaton {
	live := &automaton.Automaton{States: a.Automaton.States}
	for i, dead := range a.Automaton.Among(a.Dead) {
		if !dead {
			live.Add(a.Automaton.Edges[i], false)
		}
	}
	return live
}

// Product is an argument's automaton beside the traces that it reads.
type Product struct {
	*Composition
	Argument *Argument
	Problem  *model.Problem
}

// Product reads the argument's reach and witnesses now, and its other members as they are needed.
func (a *Argument) Product(problem *model.Problem) *Product {
	return &Product{Compose(&problem.System, len(problem.Prefix), a.Reach, a.followed()), a, problem}
}

// Taken lists what holds of a step along an edge, but for the invariant of its source.
func (p *Product) Taken(i int) []model.Set {
	edge := p.Argument.Automaton.Edges[i]
	if edge.From == automaton.Start {
		return []model.Set{p.Problem.Guard(edge.Guard), p.Start, p.Letter(edge.From)}
	}
	return []model.Set{p.Problem.Guard(edge.Guard), p.Letter(edge.From)}
}

func (p *Product) takenInvariantly(i int) []model.Set {
	return append(p.Taken(i), At(p.Argument.Invariants, p.Argument.Automaton.Edges[i].From))
}

// Never is the query that no run takes an edge.
func (p *Product) Never(i int) Query {
	taken := p.Taken(i)
	return Query{Obligation{fmt.Sprintf("edge %d is never taken", i), taken[0], taken[1:]}, p.Argument.Automaton.Edges[i].From}
}

// Invariance returns the clauses whose locations are the automaton's states, with a query for each dead edge.
func (p *Product) Invariance() *Clauses {
	a := p.Argument.Automaton
	clauses := p.Clauses(a.States)
	dead := a.Among(p.Argument.Dead)
	clauses.Transitions = []Transition{{Name: "runs start in the first invariant", From: Outside, To: automaton.Start, Given: []model.Set{p.Start}, Instant: true}}
	for i, edge := range a.Edges {
		if dead[i] {
			clauses.Queries = append(clauses.Queries, p.Never(i))
			continue
		}
		name := fmt.Sprintf("edge %d leads into invariant %d", i, edge.To)
		clauses.Transitions = append(clauses.Transitions, Transition{Name: name, From: edge.From, To: edge.To, Given: append(p.Taken(i), p.Step)})
	}
	return clauses
}

// Separation returns the clauses, with one location, whose set makes a barrier for the given edges.
func (p *Product) Separation(name string, barrier Barrier) *Clauses {
	clauses := p.Clauses(1)
	dead := p.Argument.Automaton.Among(p.Argument.Dead)
	for i, role := range p.Argument.roles(barrier) {
		if dead[i] || !role.enters && !role.keeps && !role.avoided {
			continue
		}
		taken := p.takenInvariantly(i)
		if role.enters {
			clauses.Transitions = append(clauses.Transitions, Transition{Name: fmt.Sprintf("edge %d leads into %s", i, name), From: Outside, Given: append(slices.Clip(taken), p.Step)})
		}
		if role.keeps {
			clauses.Transitions = append(clauses.Transitions, Transition{Name: fmt.Sprintf("edge %d keeps %s", i, name), Given: append(slices.Clip(taken), p.Step)})
		}
		if role.avoided {
			clauses.Queries = append(clauses.Queries, Query{Obligation: Obligation{fmt.Sprintf("%s excludes edge %d", name, i), taken[0], taken[1:]}})
		}
	}
	return clauses
}
