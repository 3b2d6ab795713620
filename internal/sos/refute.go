package sos

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/reduce"
	"hyperbarrier.dev/hyperbarrier/internal/sdp"
)

const (
	maxPrunings = 5
	// vanishing is the size, beside a mean of 1, below which a diagonal entry is taken for 0.
	vanishing = 1e-5
)

// Refute returns a fact about some of the cube's constraints, the first of which should be the
// negated goal. The fact is exact, but not yet checked.
func Refute(ctx context.Context, cube []model.Constraint, frame Frame) (*proof.Fact, error) {
	s := reduce.New(cube)
	linked := s.Linked(s.G[0].Vars())
	frame.rescale(s, varsOf(s.G...))
	groups := s.Groups()
	if related := s.Within(linked); len(related) > len(groups[0]) && len(related) < len(groups[len(groups)-1]) {
		groups = slices.Insert(groups, 1, related)
	}
	var failure error
	for _, group := range groups {
		fact, err := refuteAmong(ctx, s, group)
		if err == nil || ctx.Err() != nil {
			return fact, err
		}
		if failure == nil || errors.Is(err, ErrRounding) {
			failure = err
		}
	}
	return nil, failure
}

// refutation is the identity weight*positive + sum of generators' terms = 0, to be solved.
type refutation struct {
	positive   *generator
	generators []*generator
	// What the last solve gave: the place of each generator in the solution, and the least eigenvalue.
	solution *sdp.Solution
	places   []int
	margin   float64
}

func refuteAmong(ctx context.Context, s *reduce.System, group []int) (*proof.Fact, error) {
	r := refutation{positive: newGenerator(poly.Int(1))}
	var polys []poly.Poly
	degree := 0
	for _, i := range slices.Backward(group) {
		if polys, degree = append(polys, s.G[i]), max(degree, s.G[i].Degree()); s.Cube[i].IsStrict() && s.G[i].Degree() > 0 {
			r.positive = newGenerator(s.G[i], i)
		}
	}
	var err error
	if r.generators, err = generators(s, group, varsOf(polys...), evenAbove(degree)); err != nil {
		return nil, err
	}
	for range maxPrunings {
		pruneForced(r.generators, r.positive.terms)
		if err := r.solve(ctx); err != nil {
			return nil, err
		}
		if r.margin > noMargin {
			if identity, err := r.round(ctx); err == nil {
				return s.Fact(identity), nil
			}
		}
		if !r.pruneVanishing() {
			break
		}
	}
	return nil, ErrRounding
}

// solve maximises the least eigenvalue of all Gram matrices, whose diagonals have mean 1. The weight
// of the positive part is the margin plus linear variable 1.
func (r *refutation) solve(ctx context.Context) (err error) {
	p := newProgram(1)
	p.beginIdentity()
	r.places = nil
	for _, g := range r.generators {
		r.places = append(r.places, p.addGenerator(g, func(poly.Monomial) bool { return true }))
	}
	for _, t := range r.positive.terms {
		addShifted(p.equation(t.monomial), 0, t.value, marginShift)
		addShifted(p.equation(t.monomial), 1, t.value, 0)
	}
	var trace sdp.Constraint
	for block, order := range p.Blocks {
		for i := range order {
			trace.Entries = append(trace.Entries, sdp.Entry{Block: block, Row: i, Col: i, Value: 1})
		}
	}
	trace.RHS = float64(len(trace.Entries) + 1)
	addShifted(&trace, 0, trace.RHS, marginShift)
	addShifted(&trace, 1, 1, 0)
	p.Constraints = append(p.Constraints, trace)
	r.solution, r.margin, err = p.solve(ctx, -10*noMargin)
	return err
}

// pruneVanishing moves to a face of the cone. The solver ends in the middle of the set of solutions,
// so a diagonal entry that is 0 there is 0 in all of them.
func (r *refutation) pruneVanishing() (pruned bool) {
	if r.solution.Linear[1]+r.margin < vanishing {
		return false
	}
	for k, g := range r.generators {
		if g.equality {
			continue
		}
		var kept []poly.Monomial
		for i, m := range g.basis {
			if r.solution.Blocks[r.places[k]].At(i, i)+r.margin > vanishing {
				kept = append(kept, m)
			}
		}
		pruned, g.basis = pruned || len(kept) < len(g.basis), kept
	}
	return pruned
}
