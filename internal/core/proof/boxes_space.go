package proof

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Space holds constraints as functions of their free variables. The search for Boxes shares it with their check.
type Space struct {
	*expr.Evaluator
	// Constraints are the given ones, with 0 == 0 for each definition, and then the sums. Nodes has the polynomial of each.
	Constraints []model.Constraint
	Nodes       []expr.Node
	// Root holds every solution, and has a side for each of Vars. There is no root if that alone shows the set to be empty.
	Vars    []poly.Var
	Root    []interval.Float
	IsEmpty bool
	// MaxNodes is the size of the largest tree that the checker takes.
	MaxNodes int

	parts []expr.Weighted
}

// Space compiles the constraints, with the definitions and sums of b.
func (b *Boxes) Space(ctx context.Context, system *model.System, constraints []model.Constraint) (*Space, error) {
	s := &Space{Constraints: slices.Clone(constraints)}
	values := map[poly.Var]model.Piecewise{}
	for _, d := range b.Definitions {
		if d.Of < 0 || d.Of >= len(constraints) {
			return nil, fmt.Errorf("%w: there is no constraint %d to solve", ErrMalformed, d.Of)
		}
		value, solved := s.Constraints[d.Of].Poly().Solve(d.Var)
		if !solved || !constraints[d.Of].IsEquality() {
			return nil, fmt.Errorf("%w: constraint %d does not define v%d", ErrChange, d.Of, d.Var)
		}
		values[d.Var] = model.Smooth(value)
		s.Constraints[d.Of] = model.NewConstraint(poly.Poly{}, model.Zero)
	}
	work := &budget{ctx: ctx}
	for _, combination := range b.Sums {
		sum, err := b.multipliedOut(work, combination, constraints, values)
		if err != nil {
			return nil, err
		}
		s.Constraints = append(s.Constraints, sum)
	}
	builder := expr.NewBuilder(ctx, system, values)
	for _, c := range constraints {
		builder.Assume(c)
	}
	for _, c := range s.Constraints {
		s.Nodes = append(s.Nodes, builder.Constraint(c))
	}
	tape, err := builder.Tape()
	if err != nil {
		return nil, rejected(err)
	}
	s.Evaluator = tape.Evaluator()
	s.Vars = tape.Vars()
	const runsPerLeaf = 3 // on the box, at its middle and at a corner
	leafCost := (1 + tape.Cost() + len(s.Nodes)) * (runsPerLeaf + len(s.Vars))
	s.MaxNodes = min(maxTreeNodes, maxTreeWork/leafCost)
	s.Root, s.IsEmpty, err = expr.Bounds(ctx, system, constraints, s.Vars)
	return s, rejected(err)
}

func (b *Boxes) multipliedOut(work *budget, combination Combination, constraints []model.Constraint, values map[poly.Var]model.Piecewise) (model.Constraint, error) {
	signs, err := combination.signs(constraints)
	if err != nil {
		return model.Constraint{}, err
	}
	var sum poly.Sum
	for _, weight := range combination {
		by := poly.Constant(new(big.Rat).SetFloat64(weight.By))
		if err := work.addProduct(&sum, by, expr.Normalised(constraints[weight.Of].Poly())); err != nil {
			return model.Constraint{}, err
		}
	}
	total := sum.Poly()
	for _, d := range b.Definitions {
		if total, err = work.substitute(total, d.Var, values[d.Var].Value); err != nil {
			return model.Constraint{}, err
		}
	}
	return model.NewConstraint(total, signs), nil
}

// rejected gives an error of expr the reason that it has in a proof.
func rejected(err error) error {
	switch {
	case errors.Is(err, expr.ErrTooLarge):
		return fmt.Errorf("%w: %w", ErrTooLarge, err)
	case errors.Is(err, expr.ErrCycle):
		return fmt.Errorf("%w: %w", ErrChange, err)
	}
	return err
}

// Failing returns the first constraint that holds nowhere on the enclosed box.
func (s *Space) Failing() (constraint int, found bool) {
	for i, c := range s.Constraints {
		if expr.Signs(s.Value(s.Nodes[i]))&c.Signs() == 0 {
			return i, true
		}
	}
	return 0, false
}

// Fails reports whether the combination has, nowhere on the enclosed box, a sign that it has at a solution.
func (s *Space) Fails(combination Combination) (bool, error) {
	signs, err := combination.signs(s.Constraints)
	if err != nil {
		return false, err
	}
	s.parts = s.parts[:0]
	for _, weight := range combination {
		s.parts = append(s.parts, expr.Weighted{Node: s.Nodes[weight.Of], Weight: weight.By})
	}
	greatest := s.Greatest(s.parts)
	return greatest < 0 || greatest == 0 && signs == model.Positive, nil
}
