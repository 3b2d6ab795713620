// Package invariant finds a set for each location of some clauses, such that the transitions keep the sets and the
// queries hold in them. Barriers, invariants, and what a witness or a tail keeps are all found here.
//
// Each set is an intersection of lemmas. The strategies of a table propose lemmas, the cheapest first, and those are
// kept that floating point finds no step to leave. Only the ones that turn out to be needed are then certified.
package invariant

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// Reasons for which no search can succeed.
var (
	ErrOverlap = errors.New("the sets overlap")
	ErrCrosses = errors.New("a run crosses")
)

// Options say what a search may use, and what is enough.
type Options struct {
	Budget Budget
	// Hints are tried first.
	Hints []model.Set
	// Envelope, unless it is everything, is the box within which the steps of a barrier are considered.
	Envelope model.Set
	// Crosses, if set, looks for a run that breaks a query.
	Crosses func(ctx context.Context) bool
	// Goal, if set, decides what is enough. The clauses' own queries are then only worth trying for.
	Goal Goal
}

// Goal says which queries are enough, given the lemmas that a search has so far. It may synthesise polynomials
// of its own, such as ranks, at the given degrees.
type Goal func(ctx context.Context, s *Search, degrees []int) ([]proof.Query, error)

// Search holds the lemmas found so far for some clauses.
type Search struct {
	*prover.Prover
	options Options
	clauses *proof.Clauses
	// lemmas holds, by location, what seems inductive. A location that no transition enters has none.
	lemmas [][]model.Set
	// sets remembers, by location, the intersection of the lemmas. The claims about a network then share one index of it.
	sets []intersection
	// admitted counts the lemmas that have ever been added.
	admitted int
	// origin names the strategy that found each lemma.
	origin map[located]string
	// steps holds the cases of each transition, once they are listed.
	steps [][]*numeric.Region
	// tooManyCases marks the transitions whose cases cannot be listed.
	tooManyCases []bool
	// refused names the transition that broke each candidate.
	refused map[located]string
	// unprovable marks the lemmas that only seemed inductive.
	unprovable map[located]bool
	// heldBack says that some candidate was left out, because its degree is above the budget.
	heldBack bool
	// outer is the search whose locations this one splits into cells, if any.
	outer *Search
	// spent is the budget of the search that this one resumes, if any.
	spent *Budget
}

// intersection is that of a list of lemmas. Such a list is replaced, and never changed in place.
type intersection struct {
	lemmas []model.Set
	set    model.Set
}

// located identifies a lemma at a location.
type located struct {
	location int
	lemma    string
}

// New prepares a search.
func New(p *prover.Prover, clauses *proof.Clauses, options Options) *Search {
	return &Search{
		Prover:       p,
		options:      options,
		clauses:      clauses,
		lemmas:       make([][]model.Set, clauses.Locations),
		sets:         make([]intersection, clauses.Locations),
		tooManyCases: make([]bool, len(clauses.Transitions)),
		origin:       map[located]string{},
		steps:        make([][]*numeric.Region, len(clauses.Transitions)),
		refused:      map[located]string{},
		unprovable:   map[located]bool{},
	}
}

// Set returns what seems to hold at a location.
func (s *Search) Set(location int) model.Set {
	if location == proof.Outside || len(s.lemmas[location]) == 0 {
		return model.Everything()
	}
	lemmas, known := s.lemmas[location], &s.sets[location]
	if len(known.lemmas) != len(lemmas) || &known.lemmas[0] != &lemmas[0] {
		*known = intersection{lemmas, model.And(lemmas...)}
	}
	return known.set
}

// Cases lists the conjunctions of the sets at a location.
func (s *Search) Cases(ctx context.Context, location int, sets ...model.Set) ([]*numeric.Region, error) {
	return s.Scaling.Region().RoughCases(ctx, append(slices.Clip(sets), s.Set(location))...)
}

// Seems reports whether floating point finds no point that breaks a query.
func (s *Search) Seems(ctx context.Context, query proof.Query) bool {
	claim := query.Within(s.Set(query.At))
	if near, isLocal := s.near(claim); isLocal && s.seemsToHold(ctx, near) {
		return true
	}
	_, met, err := s.Scaling.Region().Meets(ctx, claim.Empty())
	return !met && (err == nil || errors.Is(err, numeric.ErrTooManyCases))
}

// Refusal names the obligation that a hint failed, if it failed at every location that a step leads to.
func (s *Search) Refusal(hint model.Set) string {
	for _, conjunct := range hint.Conjuncts() {
		if obligation := s.refusalOf(conjunct.String()); obligation != "" {
			return obligation
		}
	}
	return ""
}

func (s *Search) refusalOf(candidate string) (obligation string) {
	for _, transition := range s.clauses.Transitions {
		if transition.Instant || s.Set(transition.To).IsNothing() {
			continue
		}
		if slices.ContainsFunc(s.lemmas[transition.To], func(lemma model.Set) bool { return lemma.String() == candidate }) {
			return ""
		}
		if name := s.refused[located{transition.To, candidate}]; name != "" {
			obligation = name
		}
	}
	return obligation
}

func (s *Search) states() []poly.Var { return s.clauses.System.AllStates(s.clauses.Traces) }

// fewStates is the most states, over all traces, for which a strategy may cost more than a little for each.
const fewStates = 24

func (s *Search) hasManyStates() bool { return len(s.states()) > fewStates }

// readsStates reports whether a lemma may read the variables.
func (s *Search) readsStates(vars []poly.Var) bool {
	return s.clauses.System.ReadsStates(s.clauses.Traces, vars)
}

// isStart reports whether runs only start in a location. Its transitions know the initial set, so it needs no barrier.
func (s *Search) isStart(location int) bool {
	return !slices.ContainsFunc(s.clauses.Transitions, func(t proof.Transition) bool { return t.To == location && !t.Instant })
}
