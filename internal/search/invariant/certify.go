package invariant

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

var errLemmaFailed = errors.New("a lemma that seemed inductive could not be proved so")

// maxThinned is the most lemmas that a reader would go through, and so the most that are worth thinning.
const maxThinned = 12

// maxCostlyFacts is the most nonlinear facts of a proof that is thinned, since each try may have to find them all again.
const maxCostlyFacts = 12

// certification is the lemmas that a proof has turned out to need.
type certification struct {
	*Search
	needed [][]bool
	// index numbers the lemmas of each location.
	index map[located]int
	// waiting lists the needed lemmas that are not yet proved inductive.
	waiting []lemmaAt
	// costly holds the nonlinear facts that have been used.
	costly map[*proof.Fact]bool
}

type lemmaAt struct{ location, index int }

// certify proves the queries, and that the transitions keep each lemma that a proof uses. It returns just those lemmas.
func (s *Search) certify(ctx context.Context, queries []proof.Query) (sets []model.Set, err error) {
	span := trace.Start(ctx, trace.Stage, "certify lemmas", slog.Int("queries", len(queries)))
	defer func() { span.End(err) }()
	c := certification{Search: s, index: map[located]int{}, costly: map[*proof.Fact]bool{}}
	for location, lemmas := range s.lemmas {
		for k, lemma := range lemmas {
			c.index[located{location, lemma.String()}] = k
		}
		c.needed = append(c.needed, make([]bool, len(lemmas)))
	}
	for _, query := range queries {
		if err := c.prove(ctx, query); err != nil {
			return nil, err
		}
	}
	for ; len(c.waiting) > 0; c.waiting = c.waiting[1:] {
		if err := c.proveInductive(ctx, c.waiting[0]); err != nil {
			return nil, err
		}
	}
	c.thin(ctx, queries)
	span.Add(c.origins()...)
	return c.sets(), ctx.Err()
}

func (c *certification) proveInductive(ctx context.Context, at lemmaAt) error {
	lemma := c.lemmas[at.location][at.index]
	for _, transition := range c.clauses.Transitions {
		if transition.To != at.location {
			continue
		}
		err := c.prove(ctx, proof.Query{Obligation: c.clauses.Keeps(transition, model.Everything(), lemma), At: transition.From})
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			key := located{at.location, lemma.String()}
			c.unprovable[key] = true
			c.refused[key] = transition.Name
			return errLemmaFailed
		}
	}
	return nil
}

// origins counts the needed lemmas by the strategy that found them.
func (c *certification) origins() (counts []slog.Attr) {
	byOrigin := map[string]int{}
	for location, lemmas := range c.lemmas {
		for k, lemma := range lemmas {
			if c.needed[location][k] {
				byOrigin[c.origin[located{location, lemma.String()}]]++
			}
		}
	}
	for _, origin := range slices.Sorted(maps.Keys(byOrigin)) {
		counts = append(counts, slog.Int("lemmas from "+origin, byOrigin[origin]))
	}
	return counts
}

func (c *certification) sets() []model.Set {
	sets := make([]model.Set, len(c.lemmas))
	for location := range sets {
		var chosen []int
		for k, isNeeded := range c.needed[location] {
			if isNeeded {
				chosen = append(chosen, k)
			}
		}
		sets[location] = c.intersection(location, chosen)
	}
	return sets
}

// thin drops from a few linear lemmas those that other facts can do without, so that the user reads only what matters.
func (c *certification) thin(ctx context.Context, queries []proof.Query) {
	if all := model.And(c.sets()...); len(all.Conjuncts()) > maxThinned || all.Degree() > 1 || len(c.costly) > maxCostlyFacts {
		return
	}
	clauses := *c.clauses
	clauses.Queries = queries
	for _, needed := range c.needed {
		for k := range slices.Backward(needed) {
			if needed[k] {
				needed[k] = false
				needed[k] = !c.solves(ctx, &clauses)
			}
		}
	}
}

// solves reports whether the needed lemmas can be proved to solve some clauses.
func (c *certification) solves(ctx context.Context, clauses *proof.Clauses) bool {
	induction := proof.Induction{Clauses: clauses, Sets: c.sets()}
	for obligation, err := range induction.Obligations {
		if err != nil {
			return false
		}
		if _, met, _ := c.Scaling.Region().Meets(ctx, obligation.Empty()); met {
			return false
		}
	}
	_, err := c.Facts(ctx, induction.Obligations)
	return err == nil
}

// prove closes a query with all the lemmas of its location, and marks those without which the facts would not do.
func (c *certification) prove(ctx context.Context, query proof.Query) error {
	used, err := c.Prove(ctx, query.Within(c.Set(query.At)))
	if err != nil || query.At == proof.Outside {
		return err
	}
	for _, fact := range used {
		if len(fact.Lemmas) > 0 || model.All(fact.Constraints).Degree() > 1 {
			c.costly[fact] = true
		}
	}
	query, relevant := c.narrowed(ctx, query)
	needed := c.needed[query.At]
	suffices := func(chosen []int) bool { return c.Knows(ctx, query.Within(c.intersection(query.At, chosen))) }
	isSpare := func(k int) bool { return !needed[k] }
	if suffices(slices.DeleteFunc(slices.Clone(relevant), isSpare)) {
		return nil
	}
	chosen := c.mentioned(query, used, relevant)
	if !suffices(chosen) {
		chosen = relevant
	}
	for i, k := range slices.Backward(chosen) {
		if needed[k] {
			continue
		}
		if others := slices.Concat(chosen[:i], chosen[i+1:]); suffices(others) {
			chosen = others
			continue
		}
		needed[k] = true
		c.waiting = append(c.waiting, lemmaAt{query.At, k})
	}
	return nil
}

// narrowed returns a query's neighbourhood and the lemmas in it, if the facts close that. Otherwise all lemmas are relevant.
func (c *certification) narrowed(ctx context.Context, query proof.Query) (narrow proof.Query, relevant []int) {
	near, isLocal := c.near(query.Within(c.Set(query.At)))
	if !isLocal || !c.Knows(ctx, near) {
		for k := range c.lemmas[query.At] {
			relevant = append(relevant, k)
		}
		return query, relevant
	}
	query.Given = nil
	for _, conjunct := range near.Given {
		if k, isLemma := c.index[located{query.At, conjunct.String()}]; isLemma && !slices.Contains(relevant, k) {
			relevant = append(relevant, k)
		} else {
			query.Given = append(query.Given, conjunct)
		}
	}
	slices.Sort(relevant)
	return query, relevant
}

func (c *certification) intersection(location int, chosen []int) model.Set {
	lemmas := make([]model.Set, len(chosen))
	for i, k := range chosen {
		lemmas[i] = c.lemmas[location][k]
	}
	return model.And(lemmas...)
}

// mentioned picks the lemmas that are needed already, or share a polynomial with a query or with the facts that close it.
func (c *certification) mentioned(query proof.Query, facts []*proof.Fact, among []int) []int {
	keys := map[string]bool{}
	for constraint := range query.Empty().Constraints() {
		keys[constraint.Key()] = true
	}
	for _, fact := range facts {
		for _, constraint := range fact.Constraints {
			keys[constraint.Key()] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(among), func(k int) bool {
		for constraint := range c.lemmas[query.At][k].Constraints() {
			if keys[constraint.Key()] {
				return false
			}
		}
		return !c.needed[query.At][k]
	})
}
