package numeric

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// maxBranches bounds the work on one set, whose cases can be exponentially many.
const maxBranches = 2048

// ErrTooManyCases says that a set has too many conjunctions to list.
var ErrTooManyCases = errors.New("the sets split into too many cases")

// Split visits the conjunctions whose union is the part of the region in the sets, until visit returns
// false. It skips those whose linear constraints seem to have no solution.
func (r *Region) Split(ctx context.Context, sets []model.Set, visit func(*Region) bool) (err error) {
	branches := 0
	var split func(r *Region, pending []model.Set) bool
	split = func(r *Region, pending []model.Set) bool {
		branches++
		if branches > maxBranches {
			err = ErrTooManyCases
		} else {
			err = ctx.Err()
		}
		if err != nil {
			return false
		}
		var cube []model.Constraint
		var unions []model.Set
		for _, part := range model.And(pending...).Conjuncts() {
			switch c := part.Constraint(); {
			case part.Kind() == model.Union:
				unions = append(unions, part)
			case excludes(r.Cube, c) || excludes(cube, c):
				return true
			case !implies(r.Cube, c) && !implies(cube, c):
				cube = append(cube, c)
			}
		}
		r = r.With(cube...)
		if !r.seemsPossible() {
			return true
		}
		unions = slices.DeleteFunc(unions, func(union model.Set) bool {
			return slices.ContainsFunc(union.Parts(), func(part model.Set) bool { return part.Kind() == model.Basic && implies(r.Cube, part.Constraint()) })
		})
		if len(unions) == 0 {
			return visit(r)
		}
		return !slices.ContainsFunc(unions[0].Parts(), func(part model.Set) bool { return !split(r, append([]model.Set{part}, unions[1:]...)) })
	}
	split(r, sets)
	return err
}

func implies(cube []model.Constraint, c model.Constraint) bool {
	return slices.ContainsFunc(cube, func(known model.Constraint) bool { return known.Key() == c.Key() && known.Signs()&^c.Signs() == 0 })
}

func excludes(cube []model.Constraint, c model.Constraint) bool {
	return implies(cube, c.WithSigns(model.AnySign&^c.Signs()))
}

// seemsPossible looks at the linear rows alone.
func (r *Region) seemsPossible() bool {
	for _, component := range r.Components() {
		component = slices.DeleteFunc(component, func(i int) bool { return r.Rows[i].Degree() > 1 })
		if _, found := r.FindFrom(component, r.scaling.Origin()); !found {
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

// Meets looks for a point of the region that is clearly in the sets, and gives every variable its value.
func (r *Region) Meets(ctx context.Context, sets ...model.Set) (at Point, found bool, err error) {
	err = r.Split(ctx, sets, func(part *Region) bool {
		if at, found = part.Find(); found {
			part.Extend(at)
		}
		return !found
	})
	return at, found, err
}
