package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/sos"
)

// contractions are the values of lambda in B(next) <= lambda*B. With lambda = 1 a fixed point of the
// dynamics leaves no margin for rounding, so it comes last: it serves systems that drift.
var contractions = []*big.Rat{big.NewRat(19, 20), big.NewRat(1, 2), big.NewRat(199, 200), big.NewRat(1, 1)}

// roundings are the numbers of decimal places to which a barrier is rounded, shortest first.
var roundings = []int{2, 4, 8}

const maxTemplate = 500

// separation is the cases on which a barrier B must have a sign.
type separation struct {
	enter [][]model.Constraint // B(next) < 0
	keep  [][]model.Constraint // B(next) < lambda*B
	avoid []model.Constraint   // B > 0
}

// synthesise returns a set B <= 0 that is inductive together with known and excludes the cube.
func (s *barrierSearch) synthesise(ctx context.Context, known model.Set, avoid []model.Constraint) (model.Set, error) {
	c, goal := s.conditions, separation{avoid: avoid}
	var err error
	if goal.enter, err = cases(ctx, model.And(c.Letter, c.Enter, c.Step)); err != nil {
		return model.Set{}, err
	}
	if goal.keep, err = cases(ctx, model.And(c.Letter, known, c.Keep, c.Step)); err != nil {
		return model.Set{}, err
	}
	var tried []string
	for degree := s.degrees.low; degree <= s.degrees.high; degree++ {
		// An odd degree above 1 costs as much as the next even one, and can do less.
		if degree > 1 && degree%2 == 1 && degree < s.degrees.high {
			continue
		}
		part, err := s.atDegree(ctx, known, goal, degree)
		if err == nil || ctx.Err() != nil {
			return part, err
		}
		if tried = append(tried, fmt.Sprintf("degree %d, %v", degree, err)); errors.Is(err, sos.ErrTooLarge) {
			break
		}
	}
	return model.Set{}, errors.New(strings.Join(tried, "; "))
}

func (s *barrierSearch) atDegree(ctx context.Context, known model.Set, goal separation, degree int) (model.Set, error) {
	failure := sos.ErrInfeasible
	for _, vars := range s.templateVars(goal.avoid) {
		basis, err := s.template(vars, degree)
		if err != nil {
			return model.Set{}, err
		}
		for _, lambda := range contractions {
			coefficients, err := sos.Synthesise(ctx, len(basis), goal.conditions(&s.claim.System, basis, lambda), s.frame)
			if errors.Is(err, sos.ErrTooLarge) || ctx.Err() != nil {
				return model.Set{}, errors.Join(err, ctx.Err())
			}
			if err != nil {
				continue
			}
			for _, places := range roundings {
				part := model.Where(combination(basis, coefficients, places), model.NonPositive)
				obligations := append(s.conditions.Inductive(model.And(known, part), part),
					s.conditions.Never("the barrier excludes the case", model.And(part, model.All(goal.avoid))))
				if s.prove(ctx, obligations...) == nil {
					return part, nil
				}
			}
			failure = sos.ErrRounding
		}
	}
	return model.Set{}, failure
}

// templateVars lists the variables that a barrier may read, the smaller program first: the states of
// the one trace that the case of avoid is about, if there is such a trace, and then those of all.
func (s *barrierSearch) templateVars(avoid []model.Constraint) [][]poly.Var {
	var all []poly.Var
	for trace := range s.claim.Prefix {
		all = append(all, s.claim.StateVars(trace)...)
	}
	var traces []int
	for _, c := range avoid {
		for own := range s.conditions.Avoid.Constraints() {
			if own.Key() == c.Key() && own.Signs()&c.Signs() == c.Signs() && c.IsStrict() {
				for _, v := range c.Poly().Vars() {
					traces = append(traces, s.claim.TraceOf(v))
				}
			}
		}
	}
	if traces = slices.Compact(slices.Sorted(slices.Values(traces))); len(traces) == 1 && len(s.claim.Prefix) > 1 {
		return [][]poly.Var{s.claim.StateVars(traces[0]), all}
	}
	return [][]poly.Var{all}
}

// template lists the monomials up to a degree, in variables that are scaled to about [-1, 1].
func (s *barrierSearch) template(vars []poly.Var, degree int) ([]poly.Poly, error) {
	if count := new(big.Int).Binomial(int64(len(vars)+degree), int64(degree)); count.Cmp(big.NewInt(maxTemplate)) > 0 {
		return nil, sos.ErrTooLarge
	}
	var basis []poly.Poly
	for _, m := range poly.Monomials(vars, degree) {
		basis = append(basis, poly.FromMonomial(m).Compose(func(v poly.Var) poly.Poly { return scaled(v, s.frame) }))
	}
	return basis, nil
}

func (g separation) conditions(system *model.System, basis []poly.Poly, lambda *big.Rat) []sos.Condition {
	entering, keeping := make([]poly.Poly, len(basis)), make([]poly.Poly, len(basis))
	for k, b := range basis {
		entering[k] = b.Rename(system.Next).Neg()
		keeping[k] = entering[k].Add(b.Scale(lambda))
	}
	conditions := []sos.Condition{{Given: g.avoid, Terms: basis}}
	for _, cube := range g.enter {
		conditions = append(conditions, sos.Condition{Given: cube, Terms: entering})
	}
	for _, cube := range g.keep {
		conditions = append(conditions, sos.Condition{Given: cube, Terms: keeping})
	}
	return conditions
}

// combination sums the basis with coefficients that are rounded relative to the largest.
func combination(basis []poly.Poly, coefficients []float64, places int) poly.Poly {
	largest := math.Max(slices.Max(coefficients), -slices.Min(coefficients))
	var sum poly.Sum
	for k, b := range basis {
		sum.AddProduct(poly.Int(int64(math.Round(coefficients[k]/largest*math.Pow10(places)))), b)
	}
	return sum.Poly()
}
