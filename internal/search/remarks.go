package search

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/finite"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// maxListed is the most names or bounds that one remark lists.
const maxListed = 4

// remarkOnSets says where the sets of a system are not what they look like. Floating point is enough for a remark.
func (s *searcher) remarkOnSets(ctx context.Context) {
	for k, plant := range s.claim.InUse {
		if free := s.alone(k).freeInputs(ctx); len(free) > 0 {
			s.result.Remarks = append(s.result.Remarks,
				fmt.Sprintf("%s.inputs: nothing bounds %s, above or below. Every name there that is no constant is an input.", plant.Field(), listed(free)))
		}
		s.remarkOnStarts(ctx, k)
	}
}

func (s *searcher) remarkOnStarts(ctx context.Context, plant int) {
	if cuts := s.alone(plant).cutsIntoInitial(ctx); len(cuts) > 0 {
		s.result.Remarks = append(s.result.Remarks,
			fmt.Sprintf("%s.domain removes starts of %[1]s.initial, by %s. The verdict says nothing of runs from those.", s.claim.Plants[plant].Field(), listed(cuts)))
	}
}

func listed(items []string) string {
	if len(items) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:maxListed], ", "), len(items)-maxListed)
	}
	return strings.Join(items, ", ")
}

// freeInputs names the inputs that can be as high and as low as they like.
func (s *searcher) freeInputs(ctx context.Context) (names []string) {
	inputs := reduce.NewFactors(s.Scaling.System(), s.plant().InputSet)
	for _, u := range s.claim.InputVars(0) {
		if slices.Contains(s.plant().Free, u) || hasOwnBound(inputs.Reading(u), u, up) || hasOwnBound(inputs.Reading(u), u, down) {
			continue
		}
		cases, err := s.Scaling.Region().Cases(ctx, inputs.LinkedTo(u)...)
		if err == nil && s.escapes(cases, u, up) && s.escapes(cases, u, down) {
			names = append(names, s.claim.System.Name(u))
		}
	}
	return names
}

// cutsIntoInitial lists the conditions of the domain that remove a bounded part of the initial set. Where the part is
// unbounded, the initial set has only left that side for the domain to close.
func (s *searcher) cutsIntoInitial(ctx context.Context) (cuts []string) {
	initial := reduce.NewFactors(s.Scaling.System(), s.plant().Initial)
	for _, condition := range s.plant().Domain.Conjuncts() {
		vars := condition.Vars()
		removed := append(initial.LinkedTo(vars...), condition.Not())
		if isHalfSpace := len(removed) == 1 && condition.Kind() == model.Basic && condition.Degree() == 1 && !slices.ContainsFunc(vars, model.IsTerm); isHalfSpace {
			continue
		}
		if inhabited, err := finite.IsInhabited(ctx, &s.claim.System, model.And(removed...)); err == nil {
			if inhabited {
				cuts = append(cuts, condition.Format(s.claim.System.Name))
			}
			continue
		}
		cases, err := s.Scaling.Region().Cases(ctx, removed...)
		isBoundedPart := func(part *numeric.Region) bool {
			_, inhabited := part.Find()
			return inhabited && s.bounds(part, vars)
		}
		if err == nil && slices.ContainsFunc(cases, isBoundedPart) {
			cuts = append(cuts, condition.Format(s.claim.System.Name))
		}
	}
	return cuts
}

// direction is the sign of a way along an axis.
type direction int64

const (
	up   direction = 1
	down direction = -1
)

// bounds reports whether a region bounds each of the variables on both sides.
func (s *searcher) bounds(region *numeric.Region, vars []poly.Var) bool {
	conditions := model.All(region.Cube).Conjuncts()
	for _, v := range vars {
		for _, way := range []direction{up, down} {
			if !hasOwnBound(conditions, v, way) && s.escapes([]*numeric.Region{region}, v, way) {
				return false
			}
		}
	}
	return true
}

// hasOwnBound reports whether a condition is a number that stops a variable. That holds at any scale.
func hasOwnBound(conditions []model.Set, v poly.Var, way direction) bool {
	// The polynomial of a constraint is primitive, so here it rises with the variable.
	beyond := model.SignOf(int(way))
	return slices.ContainsFunc(conditions, func(condition model.Set) bool {
		c := condition.Constraint()
		return condition.Kind() == model.Basic && c.Poly().Degree() == 1 && slices.Equal(c.Poly().Vars(), []poly.Var{v}) && c.Signs()&beyond == 0
	})
}

// escapes reports whether a variable goes as far as the numerics look, in some case.
func (s *searcher) escapes(cases []*numeric.Region, v poly.Var, way direction) bool {
	outwards := s.Scaling.ScaledVariable(v).Mul(poly.Int(int64(way)))
	return slices.ContainsFunc(cases, func(region *numeric.Region) bool {
		farthest := numeric.Highest([]*numeric.Region{region}, outwards)
		if math.IsInf(farthest, -1) {
			farthest = numeric.Attained(region, outwards)
		}
		return farthest > numeric.Far/10
	})
}
