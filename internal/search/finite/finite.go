// Package finite decides a formula over finite systems, and returns a certificate for it or for its negation.
package finite

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// question is a formula that starts with forall, with the graphs of its traces.
type question struct {
	model *finite.Model
	// original is the problem to decide, and negated says that the question is its negation.
	original *model.Problem
	negated  bool
	// universal counts the traces of the first block.
	universal int
	spaces    []*finite.Space
	// graphs are the quotients of the spaces, in which each state has a class.
	graphs  []*finite.Graph
	classes [][]int32
}

// Decide returns a certificate that is within the checker's limits.
func Decide(ctx context.Context, problem *model.Problem) (*finite.Certificate, error) {
	meter := finite.NewMeter(ctx, finite.CheckLimits)
	q, err := explore(ctx, meter, problem)
	if err != nil {
		return nil, err
	}
	left := finite.Limits{Work: finite.CheckLimits.Work - meter.Used.Work, Bytes: finite.CheckLimits.Bytes - meter.Used.Bytes}
	failure := errSwitchedOff
	for _, budget := range q.budgets(left) {
		for row := range strategies.Applicable(ctx, q, budget) {
			certificate, err := row.Try(ctx, q, budget, slog.Int64("work", budget.Work))
			switch {
			case err == nil || ctx.Err() != nil || errors.Is(err, finite.ErrInexact):
				return certificate, err
			case errors.Is(err, finite.ErrTooLarge):
				failure = err
			}
			if !errors.Is(err, finite.ErrTooLong) {
				// More work would end in the same way.
				ctx = strategy.Without(ctx, row.Name)
			}
		}
	}
	return nil, failure
}

// budgets lets each strategy try a little before any tries much, since none is best on all inclusions.
func (q *question) budgets(most finite.Limits) (budgets []finite.Limits) {
	const least, growth = 1 << 20, 8
	for work := int64(least); q.alternates() && work < most.Work/2; work *= growth {
		budgets = append(budgets, finite.Limits{Work: work, Bytes: most.Bytes})
	}
	return append(budgets, most)
}

func (q *question) alternates() bool { return q.universal < len(q.graphs) }

func explore(ctx context.Context, meter *finite.Meter, problem *model.Problem) (q *question, err error) {
	span := trace.Start(ctx, trace.Stage, "list the states")
	defer func() { span.End(err) }()
	q = &question{original: problem, negated: problem.Prefix[0].Exists}
	if q.negated {
		problem = problem.Negated()
	}
	q.universal = slices.IndexFunc(problem.Prefix, func(t model.Trace) bool { return t.Exists })
	if q.universal < 0 {
		q.universal = len(problem.Prefix)
	}
	if q.model, err = finite.New(meter, problem); err != nil {
		return nil, err
	}
	for k, bound := range problem.Prefix {
		space, err := q.model.Explore(k)
		if err != nil {
			return nil, err
		}
		graph, class := space.Quotient(meter)
		span.Add(slog.Int("states of "+bound.Name, len(space.Out)), slog.Int("classes of "+bound.Name, len(graph.Out)))
		q.spaces = append(q.spaces, space)
		q.graphs = append(q.graphs, graph)
		q.classes = append(q.classes, class)
	}
	return q, meter.Err()
}

func (q *question) tower(ctx context.Context, budget finite.Limits) *finite.Tower {
	return q.model.Tower(finite.NewMeter(ctx, budget), q.graphs)
}

// settle runs the checker's own test of emptiness. With no guide, that decides the question. With one, a lasso may
// only show that the guide is poor.
func (q *question) settle(ctx context.Context, budget finite.Limits, guide *finite.Guide) (*finite.Certificate, error) {
	tower := q.tower(ctx, budget)
	violations := tower.Violations(q.universal, guide)
	searched, knot, found := finite.FindKnot(tower.Meter, violations)
	if err := tower.Err(); err != nil {
		return nil, err
	}
	if !found {
		return &finite.Certificate{Negated: q.negated, Guide: guide}, nil
	}
	// The way back to the knot costs no more than finding it did.
	tower.Used = finite.Limits{}
	l := lassoThrough(tower.Meter, violations, searched.Visited, knot)
	if err := tower.Err(); err != nil {
		return nil, err
	}
	return q.refute(ctx, l)
}

// refute returns the certificate that fixes the universal traces to a lasso, if the checker accepts it.
func (q *question) refute(ctx context.Context, l lasso) (*finite.Certificate, error) {
	tower := q.tower(ctx, finite.CheckLimits)
	certificate := &finite.Certificate{Negated: !q.negated}
	for k, path := range l.paths(tower.Block(0, q.universal)) {
		certificate.Runs = append(certificate.Runs, q.run(k, path))
	}
	if err := tower.Err(); err != nil {
		return nil, err
	}
	if err := certificate.Check(ctx, q.original); err != nil {
		return nil, err
	}
	return certificate, nil
}
