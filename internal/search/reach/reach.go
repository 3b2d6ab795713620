// Package reach finds a cover: cells and tubes that enclose every run, and leave none accepting. It follows them with
// the checker's own steps, so what it finds is what the checker will see.
package reach

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// Reasons for which no cover is found.
var (
	ErrUnbounded = errors.New("enclosures need bounded runs")
	ErrSpent     = errors.New("the enclosures are still too coarse when the work allowed is spent")
	errNoMethod  = errors.New("neither tubes nor cells apply")
)

// Budget bounds a search, in the operations that a cover.Machine counts.
type Budget struct{ Work int64 }

// Search looks for the cover of one argument.
type Search struct {
	*prover.Prover
	product *proof.Product
	setting *cover.Setting
	// machine simulates the traces, which follow the argument's witnesses.
	machine *simulate.Machine
	states  []poly.Var
	// charted has the charts with no cases.
	charted cover.Cover
	survey  survey
}

// New prepares a search. It writes into the argument the first edges that are dead.
func New(ctx context.Context, p *prover.Prover, product *proof.Product, machine *simulate.Machine) (*Search, error) {
	s, err := newCharted(ctx, p, product)
	if err != nil {
		return nil, err
	}
	s.machine = machine
	s.survey = s.surveyRuns(ctx)
	return s, nil
}

// Chart returns a cover with only its states and charts. It too writes the dead first edges into the argument.
func Chart(ctx context.Context, p *prover.Prover, product *proof.Product) (cover.Cover, error) {
	s, err := newCharted(ctx, p, product)
	if err != nil {
		return cover.Cover{}, err
	}
	return s.charted, nil
}

func newCharted(ctx context.Context, p *prover.Prover, product *proof.Product) (*Search, error) {
	s := &Search{Prover: p, product: product}
	for i, edge := range product.Argument.Automaton.Edges {
		if edge.From != automaton.Start {
			continue
		}
		if _, err := p.Prove(ctx, product.Never(i).Obligation); err == nil {
			product.Argument.Dead = append(product.Argument.Dead, i)
		}
	}
	s.setting = product.Setting()
	s.states = s.trackedStates()
	if len(s.states) > cover.MaxStates {
		return nil, fmt.Errorf("the formula depends on more than %d states", cover.MaxStates)
	}
	var err error
	s.charted, err = s.charts(ctx, model.Everything())
	return s, err
}

// Find writes a cover into the argument.
func (s *Search) Find(ctx context.Context, budget Budget) error {
	failure := errNoMethod
	for row := range strategies.Applicable(ctx, s, budget) {
		found, err := row.Try(ctx, s, budget, slog.Int("states", len(s.states)))
		if err == nil {
			s.product.Argument.Cover = found
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		failure = err
	}
	return failure
}

// laterEdges lists the live ones that do not leave the start.
func (s *Search) laterEdges() []int {
	return slices.DeleteFunc(s.setting.Live(), func(i int) bool { return s.setting.Automaton.Edges[i].From == automaton.Start })
}

// influence returns the states and inputs on which some variables depend, at this step or through any earlier one.
func (s *Search) influence(vars []poly.Var) (read []poly.Var) {
	problem := s.product.Problem
	for queue := problem.Leaves(vars); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if slices.Contains(read, v) {
			continue
		}
		read = append(read, v)
		law := s.setting.Inputs[v]
		if problem.IsState(v) {
			law = problem.Law(v)
		}
		queue = append(queue, problem.Leaves(law.Vars())...)
	}
	slices.Sort(read)
	return read
}

// laterReads lists what matters after the first step.
func (s *Search) laterReads() []poly.Var {
	problem := s.product.Problem
	vars := problem.Confines(0, len(problem.Prefix)).Vars()
	for _, i := range s.laterEdges() {
		vars = append(vars, problem.Guard(s.setting.Automaton.Edges[i].Guard).Vars()...)
	}
	return s.influence(vars)
}

func (s *Search) trackedStates() []poly.Var {
	return slices.DeleteFunc(s.laterReads(), func(v poly.Var) bool { return !s.product.Problem.IsState(v) })
}
