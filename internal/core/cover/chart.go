package cover

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Limits on a chart. Solving for one axis multiplies polynomials by numbers only.
const (
	// maxSides bounds the axes, and the constraints of the case.
	maxSides     = 1 << 8
	maxHalvings  = 10
	maxFormTerms = 1 << 10
	maxFormBits  = 1 << 12
)

// Chart gives some starts or inputs new coordinates, in which they lie in a box.
type Chart struct {
	Axes []Axis `json:"axes,omitempty"`
	// Case holds too, and so settles conditions of the dynamics. A hull of both sides of a jump would never shrink.
	Case []model.Constraint `json:"case,omitempty"`
}

// Axis is the coordinate Form, which takes the place of Var. Form is linear in states, inputs and terms.
type Axis struct {
	Var  poly.Var    `json:"var"`
	Form poly.Poly   `json:"form"`
	Low  poly.Number `json:"low,omitzero"`
	High poly.Number `json:"high,omitzero"`
	// Halvings says how often the side is halved at every step.
	Halvings int `json:"halvings,omitempty"`
}

// Set returns the points that the chart covers.
func (c Chart) Set() model.Set {
	sides := []model.Set{model.All(c.Case)}
	for _, axis := range c.Axes {
		sides = append(sides,
			model.Where(axis.Form.Sub(poly.Constant(axis.Low.Rat())), model.NonNegative),
			model.Where(axis.Form.Sub(poly.Constant(axis.High.Rat())), model.NonPositive))
	}
	return model.And(sides...)
}

// Box holds the chart's coordinates.
func (c Chart) Box() []interval.Float {
	box := make([]interval.Float, len(c.Axes))
	for k, axis := range c.Axes {
		box[k] = interval.Around(axis.Low.Rat()).Hull(interval.Around(axis.High.Rat()))
	}
	return box
}

// pieces lists the boxes into which the halvings cut the chart.
func (c Chart) pieces() [][]interval.Float {
	pieces := [][]interval.Float{c.Box()}
	for k, axis := range c.Axes {
		for range axis.Halvings {
			var halves [][]interval.Float
			for _, piece := range pieces {
				lower, upper := Halves(piece, k)
				halves = append(halves, lower, upper)
			}
			pieces = halves
		}
	}
	return pieces
}

// has reports whether a variable is that of an axis.
func (c Chart) has(v poly.Var) bool {
	return slices.ContainsFunc(c.Axes, func(axis Axis) bool { return axis.Var == v })
}

// settled drops the branches of a function that the case rules out.
func (c Chart) settled(f model.Piecewise) model.Piecewise {
	if f.Split == nil || len(c.Case) == 0 {
		return f
	}
	return model.If(c.reduced(f.Split.If), c.settled(f.Split.Then), c.settled(f.Split.Else))
}

// reduced returns a set that is the same within the case.
func (c Chart) reduced(set model.Set) model.Set {
	if set.Kind() != model.Basic {
		parts := make([]model.Set, len(set.Parts()))
		for k, part := range set.Parts() {
			parts[k] = c.reduced(part)
		}
		if set.Kind() == model.Union {
			return model.Or(parts...)
		}
		return model.And(parts...)
	}
	possible, allowed := model.AnySign, set.Constraint().Signs()
	for _, known := range c.Case {
		if known.Key() == set.Constraint().Key() {
			possible &= known.Signs()
		}
	}
	switch {
	case possible&^allowed == 0:
		return model.Everything()
	case possible&allowed == 0:
		return model.Nothing()
	}
	return set
}

// coordinate is the variable that holds the value of an axis. A step reads no next variable, so those are to spare.
func (s *Setting) coordinate(axis Axis) poly.Var { return s.Problem.Next(axis.Var) }

// solve writes each axis's variable in the coordinates, by elimination. Each result follows from the equations
// coordinate == Form, and so is true of the point itself.
func (s *Setting) solve(ctx context.Context, c Chart) (map[poly.Var]model.Piecewise, error) {
	if max(len(c.Axes), len(c.Case)) > maxSides {
		return nil, fmt.Errorf("%w: a chart has more than %d axes, or constraints in its case", ErrTooLarge, maxSides)
	}
	values := map[poly.Var]model.Piecewise{}
	if s.isOutOfSight(model.All(c.Case).Vars()) {
		return nil, ErrChart
	}
	halvings := 0
	for k, axis := range c.Axes {
		halvings += max(axis.Halvings, 0)
		err := s.checkAxis(axis, c.Axes[:k])
		if err != nil {
			return nil, fmt.Errorf("axis %d: %w", k, err)
		}
		equation := axis.Form.Sub(poly.Variable(s.coordinate(axis)))
		for _, earlier := range c.Axes[:k] {
			if equation, err = substituted(ctx, equation, earlier.Var, values[earlier.Var].Value); err != nil {
				return nil, err
			}
		}
		value, solved := equation.Solve(axis.Var)
		if !solved {
			return nil, fmt.Errorf("%w: axis %d does not determine its variable", ErrMalformed, k)
		}
		if max(halvings, axis.Halvings) > maxHalvings {
			return nil, fmt.Errorf("%w: a chart has more than %d halvings", ErrTooLarge, maxHalvings)
		}
		for v, earlier := range values {
			if earlier.Value, err = substituted(ctx, earlier.Value, axis.Var, value); err != nil {
				return nil, err
			}
			values[v] = earlier
		}
		values[axis.Var] = model.Smooth(value)
	}
	return values, nil
}

func isLong(form poly.Poly) bool { return form.Len() > maxFormTerms || form.Bits() > maxFormBits }

// substituted keeps each step of an elimination within the limits.
func substituted(ctx context.Context, form poly.Poly, v poly.Var, value poly.Poly) (poly.Poly, error) {
	form = form.Substitute(v, value)
	if isLong(form) {
		return form, fmt.Errorf("%w: solving a chart takes more than %d terms or %d bits", ErrTooLarge, maxFormTerms, maxFormBits)
	}
	return form, ctx.Err()
}

// ErrChart says that a coordinate could stand for two things, or that a table could depend on itself.
var ErrChart = errors.New("a chart reads a next step or a tabled input, or has two axes for one variable")

func (s *Setting) checkAxis(axis Axis, earlier []Axis) error {
	switch {
	case axis.Form.Degree() > 1 || isLong(axis.Form) || isLong(poly.Constant(axis.Low.Rat())) || isLong(poly.Constant(axis.High.Rat())):
		return fmt.Errorf("%w: a form is linear, with at most %d terms, and it and its ends have at most %d bits", ErrMalformed, maxFormTerms, maxFormBits)
	case axis.Var < 0 || model.IsTerm(axis.Var) || s.isOutOfSight(append(axis.Form.Vars(), axis.Var)):
		return ErrChart
	case Chart{Axes: earlier}.has(axis.Var):
		return ErrChart
	}
	return nil
}

// isOutOfSight reports whether some variables read more than the current states, and the inputs that are not tabled.
func (s *Setting) isOutOfSight(vars []poly.Var) bool {
	return slices.ContainsFunc(s.Problem.Leaves(vars), func(v poly.Var) bool {
		isCurrent := !model.IsTerm(v) && !s.Problem.IsNext(v) && s.Problem.TraceOf(v) < len(s.Problem.Prefix)
		return !isCurrent || slices.Contains(s.Tabled, v)
	})
}
