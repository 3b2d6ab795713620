package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

const (
	// maxPunctures bounds the candidates that each double the cases.
	maxPunctures = 4
	maxOrbit     = 6
	// maxMirrored is the most states for a union of boxes, whose complement has a case for each choice of faces.
	maxMirrored = 6
)

// suggested offers the equalities that the transitions keep, and what the manifest itself suggests.
func (s *Search) suggested(ctx context.Context) error {
	equalities, err := s.equalities(ctx)
	if err == nil {
		err = s.offerAt(ctx, equalities)
	}
	if err != nil {
		return err
	}
	return s.offer(ctx, append(s.literals(), s.signs()...))
}

// signs says that no state is negative, as is true of amounts. Nonlinear dynamics may have no other bounds until that is known.
func (s *Search) signs() (all []model.Set) {
	if !s.clauses.System.IsNonlinear() || len(s.states()) > fewStates {
		return nil
	}
	for _, v := range s.states() {
		all = append(all, model.Where(poly.Variable(v), model.NonNegative))
	}
	return all
}

func (s *Search) states() []poly.Var { return s.clauses.System.AllStates(s.clauses.Traces) }

func (s *Search) readsStates(vars []poly.Var) bool {
	return !slices.ContainsFunc(vars, func(v poly.Var) bool {
		return !s.clauses.System.IsState(v) || s.clauses.System.TraceOf(v) >= s.clauses.Traces
	})
}

// literals lists the pieces of the hints, the queries and the transitions that could be part of a set: their
// conjuncts, the constraints in them, and both halves of each equality.
func (s *Search) literals() (all []model.Set) {
	sources := slices.Clone(s.Hints)
	for _, query := range s.clauses.Queries {
		if query.At != proof.Outside {
			sources = append(sources, query.Bad.Not())
		}
	}
	for _, m := range s.clauses.Transitions {
		if sources = append(sources, m.Given...); s.clauses.Locations > 1 && !m.Instant {
			sources = append(sources, m.Given[0].Not())
		}
	}
	seen := s.assumed()
	add := func(set model.Set) {
		if key := set.String(); !seen[key] && s.readsStates(set.Vars()) {
			seen[key], all = true, append(all, set)
		}
	}
	for _, set := range sources {
		for _, conjunct := range set.Conjuncts() {
			add(conjunct)
		}
		for c := range set.Constraints() {
			if add(c.Set()); c.IsEquality() {
				add(c.WithSigns(model.NonNegative).Set())
				add(c.WithSigns(model.NonPositive).Set())
			}
		}
	}
	return all
}

// assumed marks what every query and transition from a location takes for granted anyway, such as the domain.
func (s *Search) assumed() map[string]bool {
	var hypotheses []model.Set
	for _, query := range s.clauses.Queries {
		if query.At != proof.Outside {
			hypotheses = append(hypotheses, query.Empty())
		}
	}
	for _, m := range s.clauses.Transitions {
		if m.From != proof.Outside {
			hypotheses = append(hypotheses, model.And(m.Given...))
		}
	}
	assumed, streak := map[string]bool{}, map[string]int{}
	for k, hypothesis := range hypotheses {
		for _, conjunct := range hypothesis.Conjuncts() {
			if key := conjunct.String(); streak[key] == k {
				streak[key]++
				assumed[key] = streak[key] == len(hypotheses)
			}
		}
	}
	return assumed
}

// punctures says that states stay off a boundary, and that they stay in the initial set or in its mirror
// image or the rest of its orbit. All suit runs that jump from side to side.
func (s *Search) punctures() (all []model.Set) {
	seen := map[string]bool{}
	for _, part := range s.literals() {
		if c := part.Constraint(); part.Kind() == model.Basic && !seen[c.Key()] && len(seen) < maxPunctures {
			seen[c.Key()], all = true, append(all, c.WithSigns(model.NonZero).Set())
		}
	}
	if len(s.clauses.System.States) > maxMirrored {
		return all
	}
	start, orbit := s.clauses.System.Starts(), s.orbit()
	mirror := start.Map(func(p poly.Poly) poly.Poly {
		return p.Compose(func(v poly.Var) poly.Poly { return poly.Variable(v).Neg() })
	})
	for trace := range min(s.clauses.Traces, maxPunctures) {
		own := s.clauses.System.OnTrace(trace)
		if all = append(all, model.Or(start, mirror).Rename(own)); len(orbit) > 1 {
			all = append(all, model.Or(orbit...).Rename(own))
		}
	}
	return all
}

// orbit lists the sets from which runs come to the initial set, if a few steps bring that back to itself.
func (s *Search) orbit() []model.Set {
	system := s.clauses.System
	sets := []model.Set{system.Starts()}
	for system.IsAffine() && len(sets) <= maxOrbit && s.readsStates(sets[len(sets)-1].Vars()) {
		earlier := system.Before(sets[len(sets)-1])
		if earlier.Equal(sets[0]) {
			return sets
		}
		sets = append(sets, earlier)
	}
	return nil
}

// equalities finds the affine equalities of each location exactly. Each location begins with all of them, the
// false one 1 == 0 included, and keeps those that every transition into it keeps (Karr's analysis).
func (s *Search) equalities(ctx context.Context) ([][]model.Set, error) {
	all := []poly.Poly{poly.Int(1)}
	for _, v := range s.states() {
		all = append(all, poly.Variable(v))
	}
	zeros, sets := make([][]poly.Poly, s.clauses.Locations), make([][]model.Set, s.clauses.Locations)
	for _, m := range s.clauses.Transitions {
		zeros[m.To], sets[m.To] = all, []model.Set{model.Nothing()}
	}
	for changed := true; changed; {
		changed = false
		for k, m := range s.clauses.Transitions {
			if len(zeros[m.To]) == 0 {
				continue
			}
			var assumed []model.Set
			if m.From != proof.Outside {
				assumed = sets[m.From]
			}
			cases, err := s.casesOf(ctx, k, assumed...)
			if err != nil {
				return nil, err
			}
			before := len(zeros[m.To])
			for _, r := range cases {
				images := make([]poly.Poly, len(zeros[m.To]))
				for i, zero := range zeros[m.To] {
					images[i] = r.Substitute(zero.Rename(s.clauses.Arrival(m)))
				}
				zeros[m.To] = reduce.Kernel(zeros[m.To], images)
			}
			if len(zeros[m.To]) < before {
				changed, sets[m.To] = true, nil
				for _, zero := range zeros[m.To] {
					sets[m.To] = append(sets[m.To], model.Where(zero, model.Zero))
				}
			}
		}
	}
	return sets, nil
}
