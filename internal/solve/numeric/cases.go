package numeric

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// maxBranches bounds the work on one set, whose cases can be exponentially many.
const maxBranches = 2048

// ErrTooManyCases says that a set has too many conjunctions to list.
var ErrTooManyCases = errors.New("the sets split into too many cases")

// Split visits the conjunctions whose union is the part of the region in the sets, until visit returns
// false. It skips those whose linear constraints seem to have no solution.
func (r *Region) Split(ctx context.Context, sets []model.Set, visit func(*Region) bool) error {
	s := splitter{ctx: ctx, visit: visit, valuation: proof.NewValuation(ctx, r.scaling.system)}
	s.split(r, sets)
	return s.err
}

type splitter struct {
	ctx   context.Context
	visit func(*Region) bool
	// valuation has what the equalities of the present branch pin.
	valuation *proof.Valuation
	branches  int
	hasChosen bool
	err       error
}

// split reports whether to go on.
func (s *splitter) split(r *Region, pending []model.Set) bool {
	s.branches++
	s.err = s.ctx.Err()
	if s.branches > maxBranches {
		s.err = ErrTooManyCases
	}
	if s.err != nil {
		return false
	}
	defer s.valuation.Keep(len(s.valuation.Pinned))
	var cube []model.Constraint
	var unions []model.Set
	known := signsIn(r.Cube)
	for _, part := range s.settled(r, model.And(pending...)).Conjuncts() {
		switch c := part.Constraint(); {
		case part.IsNothing():
			return true
		case part.Kind() == model.Union:
			unions = append(unions, part)
		case known.excludes(c):
			return true
		case !known.implies(c):
			known[c.Key()] = append(known[c.Key()], c.Signs())
			cube = append(cube, c)
		}
	}
	r = r.With(cube...)
	if !r.seemsPossible() {
		return true
	}
	if len(unions) > 0 {
		known = signsIn(r.Cube)
	}
	unions = slices.DeleteFunc(unions, func(union model.Set) bool {
		return slices.ContainsFunc(union.Parts(), func(part model.Set) bool { return part.Kind() == model.Basic && known.implies(part.Constraint()) })
	})
	if len(unions) == 0 {
		return s.visit(r)
	}
	if len(unions) > ManyVariables && !s.hasChosen {
		if narrowed, differs := r.withoutImpossible(unions); differs {
			return s.split(r, narrowed)
		}
	}
	s.hasChosen = true
	next, best := 0, proof.SplitOrderOf(unions[0])
	for k, union := range unions {
		if order := proof.SplitOrderOf(union); s.valuation.Precedes(order, best) {
			next, best = k, order
		}
	}
	others := slices.Concat(unions[:next], unions[next+1:])
	return !slices.ContainsFunc(unions[next].Parts(), func(part model.Set) bool { return !s.split(r, append([]model.Set{part}, others...)) })
}

// withoutImpossible drops from many unions the parts that the bounds of their own variables rule out. To split them
// one after another would cost the square of their number, even where each has only one way.
func (r *Region) withoutImpossible(unions []model.Set) (narrowed []model.Set, differs bool) {
	bounds := map[poly.Var][]model.Constraint{}
	for _, c := range r.Cube {
		if vars := c.Poly().Vars(); len(vars) == 1 {
			bounds[vars[0]] = append(bounds[vars[0]], c)
		}
	}
	isImpossible := func(part model.Set) bool {
		var cube []model.Constraint
		for _, conjunct := range part.Conjuncts() {
			if conjunct.Kind() == model.Basic {
				cube = append(cube, conjunct.Constraint())
			}
		}
		for _, v := range model.All(cube).Vars() {
			cube = append(cube, bounds[v]...)
		}
		return !r.scaling.Region(cube...).seemsPossible()
	}
	for _, union := range unions {
		parts := slices.DeleteFunc(slices.Clone(union.Parts()), isImpossible)
		differs = differs || len(parts) < len(union.Parts())
		narrowed = append(narrowed, model.Or(parts...))
	}
	return narrowed, differs
}

// settled pins what the equalities of a region and a set fix, and takes from the set's unions what that decides.
func (s *splitter) settled(r *Region, set model.Set) model.Set {
	for seen := 0; set.HasUnion(); {
		conjuncts := slices.Clone(set.Conjuncts())
		for _, c := range r.Cube {
			s.valuation.Pin(c)
		}
		for _, part := range conjuncts {
			if part.Kind() == model.Basic {
				s.valuation.Pin(part.Constraint())
			}
		}
		size := set.Size()
		if len(s.valuation.Pinned) == 0 {
			break
		}
		for k, part := range conjuncts {
			if part.Kind() == model.Union {
				conjuncts[k] = s.simplified(part)
			}
		}
		set = model.And(conjuncts...)
		if set.Size() == size && len(s.valuation.Pinned) == seen {
			break
		}
		seen = len(s.valuation.Pinned)
	}
	return set
}

func (s *splitter) simplified(set model.Set) model.Set {
	if set.Kind() == model.Basic {
		switch holds, fails := s.valuation.Decide(set.Constraint()); {
		case holds:
			return model.Everything()
		case fails:
			return model.Nothing()
		}
		return set
	}
	join, decisive := model.And, model.Set.IsNothing
	if set.Kind() == model.Union {
		join, decisive = model.Or, model.Set.IsEverything
	}
	var parts []model.Set
	for _, part := range set.Parts() {
		part = s.simplified(part)
		if decisive(part) {
			return part
		}
		parts = append(parts, part)
	}
	return join(parts...)
}

// knownSigns has what the constraints of a conjunction allow, by the key of their polynomial.
type knownSigns map[string][]model.Signs

func signsIn(cube []model.Constraint) knownSigns {
	known := make(knownSigns, len(cube))
	for _, c := range cube {
		known[c.Key()] = append(known[c.Key()], c.Signs())
	}
	return known
}

func (k knownSigns) implies(c model.Constraint) bool {
	return slices.ContainsFunc(k[c.Key()], func(signs model.Signs) bool { return signs&^c.Signs() == 0 })
}

func (k knownSigns) excludes(c model.Constraint) bool {
	return k.implies(c.WithSigns(model.AnySign &^ c.Signs()))
}

// seemsPossible looks at the linear rows alone.
func (r *Region) seemsPossible() bool {
	origin := r.scaling.Origin()
	for _, component := range r.Components() {
		component = slices.DeleteFunc(component, func(i int) bool { return r.Rows[i].Degree() > 1 })
		if _, found := r.FindFrom(component, origin); !found {
			return false
		}
	}
	return true
}

// Cases lists what Split visits.
func (r *Region) Cases(ctx context.Context, sets ...model.Set) (cases []*Region, err error) {
	err = r.Split(ctx, sets, func(part *Region) bool {
		cases = append(cases, part)
		return true
	})
	return cases, err
}

// RoughCases lists conjunctions that cover the sets. It takes a long list of values for its range, unless the variable is pinned.
func (r *Region) RoughCases(ctx context.Context, sets ...model.Set) ([]*Region, error) {
	hull, _ := r.hull(ctx, sets)
	return r.Cases(ctx, hull)
}

func (r *Region) hull(ctx context.Context, sets []model.Set) (hull model.Set, differs bool) {
	set := model.And(sets...)
	if _, differs := proof.Hull(set); !differs {
		return set, false
	}
	s := splitter{valuation: proof.NewValuation(ctx, r.scaling.system)}
	return proof.Hull(s.settled(r, set))
}

// Meets looks for a point of the region that is clearly in the sets, and gives every variable its value.
func (r *Region) Meets(ctx context.Context, sets ...model.Set) (at Point, found bool, err error) {
	if hull, differs := r.hull(ctx, sets); differs {
		if _, found, err := r.Meets(ctx, hull); !found && err == nil {
			return nil, false, nil
		}
	}
	err = r.Split(ctx, sets, func(part *Region) bool {
		if at, found = part.Find(); found {
			part.Extend(at)
		}
		return !found
	})
	return at, found, err
}
