package invariant

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// The outcomes of a strategy that does not finish the search.
const (
	outcomeNothingNew = "nothing new"
	outcomeNotEnough  = "new lemmas, not enough"
)

// run is one pass through the table.
type run struct {
	*Search
	// goalDegree is the highest degree at which the goal may synthesise by now.
	goalDegree int
	// asked is what was known when the lemmas were last found not to be enough, and shortfall is why they were not.
	asked     knowledge
	shortfall error
	// setbacks holds the errors of the strategies.
	setbacks []string
}

// knowledge measures what a search has to go on.
type knowledge struct{ admitted, goalDegree int }

// Solve returns sets that have been proved inductive, and in which the queries have been proved to hold.
func (s *Search) Solve(ctx context.Context) ([]model.Set, error) {
	if err := s.proveOutside(ctx); err != nil {
		return nil, err
	}
	r := &run{Search: s}
	if s.spent != nil {
		r.goalDegree = s.spent.High
		r.asked = knowledge{s.admitted, r.goalDegree}
	}
	for row := range strategies.Applicable(ctx, s, s.options.Budget) {
		if s.wasTried(row) {
			continue
		}
		sets, solved, err := r.try(ctx, row)
		if solved || err != nil {
			return sets, err
		}
		if ctx.Err() != nil {
			return nil, r.failure(ctx)
		}
	}
	// This asks nothing new, unless some strategies are switched off.
	r.goalDegree = s.options.Budget.High
	if sets, solved := r.ask(ctx); solved {
		return sets, nil
	}
	return nil, r.failure(ctx)
}

// proveOutside proves the queries that no lemma can help.
func (s *Search) proveOutside(ctx context.Context) error {
	for _, query := range s.clauses.Queries {
		if query.At != proof.Outside {
			continue
		}
		_, err := s.Prove(ctx, query.Obligation)
		if errors.Is(err, prover.ErrInhabited) {
			return fmt.Errorf("cannot show that %s: %w", query.Name, ErrOverlap)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// try runs a strategy, and asks whether the lemmas are now enough. Its span covers both, so that the outcome is
// Succeeded only for the strategy that finishes the search. An error means that none can.
func (r *run) try(ctx context.Context, row strategy.Strategy[*Search, Budget, findings]) (sets []model.Set, solved bool, err error) {
	span := trace.Start(ctx, trace.Strategy, row.Name, slog.Int("locations", r.clauses.Locations), slog.Int("states", len(r.states())))
	lemmasBefore := slices.Clone(r.lemmas)
	admittedBefore := r.admitted
	found, setback := row.Run(ctx, r.Search, r.options.Budget)
	if errors.Is(setback, ErrOverlap) || errors.Is(setback, ErrCrosses) {
		span.End(setback)
		if r.shortfall == nil {
			return nil, false, setback
		}
		return nil, false, fmt.Errorf("%w: %w", r.shortfall, setback)
	}
	if setback == nil {
		setback = r.take(ctx, found)
	}
	if setback != nil && ctx.Err() == nil {
		r.setbacks = append(r.setbacks, setback.Error())
	}
	r.credit(row.Name, lemmasBefore)
	added := r.admitted - admittedBefore
	r.goalDegree = max(r.goalDegree, found.goalDegree)
	span.Add(slog.Int("lemmas", added), slog.Int("degree", r.goalDegree))
	if !found.preliminary {
		sets, solved = r.ask(ctx)
	}
	switch {
	case solved:
		span.End(nil)
	case setback != nil:
		span.End(setback)
	case added > 0:
		span.EndAs(outcomeNotEnough)
	default:
		span.EndAs(outcomeNothingNew)
	}
	if found.tentative && !solved {
		r.lemmas = lemmasBefore
	}
	return sets, solved, nil
}

// take turns findings into lemmas.
func (s *Search) take(ctx context.Context, found findings) error {
	for location, lemmas := range found.inductive {
		s.admit(location, s.novel(location, lemmas))
	}
	if found.candidates == nil {
		return nil
	}
	return s.offer(ctx, found.candidates)
}

// credit gives a strategy as the origin of the lemmas that have been added since before.
func (s *Search) credit(name string, before [][]model.Set) {
	for location, lemmas := range s.lemmas {
		for _, lemma := range lemmas[len(before[location]):] {
			s.origin[located{location, lemma.String()}] = name
		}
	}
}

// ask certifies the lemmas if they are enough. It does nothing if the answer is known.
func (r *run) ask(ctx context.Context) (sets []model.Set, solved bool) {
	grown := r.admitted > r.asked.admitted
	tried := r.asked.goalDegree
	if grown {
		tried = 0
	}
	degrees := r.options.Budget.degrees(tried, r.goalDegree)
	goalHasMore := r.options.Goal != nil && len(degrees) > 0
	if ctx.Err() != nil || r.shortfall != nil && !grown && !goalHasMore {
		return nil, false
	}
	sets, err := r.finish(ctx, degrees)
	r.asked = knowledge{r.admitted, r.goalDegree}
	if err != nil && ctx.Err() == nil {
		r.shortfall = err
	}
	return sets, err == nil
}

// failure says what is left to show, and what stopped each strategy.
func (r *run) failure(ctx context.Context) error {
	if r.shortfall == nil {
		return ctx.Err()
	}
	setbacks := r.setbacks
	if ctx.Err() != nil {
		setbacks = append(setbacks, "then time ran out")
	}
	if len(setbacks) == 0 {
		return r.shortfall
	}
	return fmt.Errorf("%w: %s", r.shortfall, strings.Join(setbacks, "; "))
}

// finish certifies the lemmas if they seem enough, and drops each one that turns out to have no proof.
func (s *Search) finish(ctx context.Context, degrees []int) ([]model.Set, error) {
	for {
		queries, err := s.enough(ctx, degrees)
		if err != nil {
			return nil, err
		}
		sets, err := s.certify(ctx, queries)
		if !errors.Is(err, errLemmaFailed) {
			return sets, err
		}
		// What rested on that lemma must be found inductive again.
		candidates := s.lemmas
		s.lemmas = make([][]model.Set, s.clauses.Locations)
		if err := s.offer(ctx, candidates); err != nil {
			return nil, err
		}
	}
}

// enough returns the queries to certify, if the lemmas seem to meet them.
func (s *Search) enough(ctx context.Context, degrees []int) ([]proof.Query, error) {
	if s.options.Goal != nil {
		return s.options.Goal(ctx, s, degrees)
	}
	for _, query := range s.clauses.Queries {
		if !s.Seems(ctx, query) {
			return nil, fmt.Errorf("cannot show that %s", query.Name)
		}
	}
	return s.clauses.Queries, nil
}
