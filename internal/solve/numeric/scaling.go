package numeric

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Parameters is how many variables past those of the traces are free for a search's own use. They are not scaled.
const Parameters = 24

// Scaling gives each variable a centre and a radius, so that units and offsets do not reach the numerics.
// It is not safe for concurrent use.
type Scaling struct {
	system *model.System
	// A point has count places, and then those of the parameters. The first are plain: they are for the states and
	// inputs of the traces at the current and the next step. The others are for free terms.
	plain, count, parameters int
	places                   map[poly.Var]poly.Var
	// opaque says that every term is free. evaluating is the scaling of which that is not so.
	opaque         bool
	evaluating     *Scaling
	compiler       *compiler
	termExtents    map[int]scale
	undefined      func(term poly.Var)
	centre, radius []*big.Rat // by the index of a coordinate
	// constraints and definitions remember what has been written in the scaled variables, by its text.
	constraints map[string]Constraint
	definitions map[string]Poly
}

// System returns the one whose variables are scaled.
func (s *Scaling) System() *model.System { return s.system }

// Parameter returns the k-th variable that is free for a search's own use.
func (s *Scaling) Parameter(k int) poly.Var { return poly.Var(s.count + k) }

// Origin returns a new point with every variable at its centre.
func (s *Scaling) Origin() Point { return make(Point, s.count+s.parameters+1) }

// depth is the last variable, which FindFrom uses.
func (s *Scaling) depth() poly.Var { return s.Parameter(s.parameters) }

// Widened returns the same scaling with room for so many parameters.
func (s *Scaling) Widened(parameters int) *Scaling {
	wider := *s
	wider.parameters = parameters
	return &wider
}

// Extent returns the centre and radius of a variable. The caller must not change them.
func (s *Scaling) Extent(v poly.Var) (centre, radius *big.Rat) {
	if model.IsTerm(v) {
		e := s.termExtent(v)
		return e.centre, e.radius
	}
	if int(v) >= s.plain {
		return new(big.Rat), big.NewRat(1, 1)
	}
	j := s.index(v)
	return s.centre[j], s.radius[j]
}

// index says which state, input or term v is. Each has one extent on all traces and at all steps.
func (s *Scaling) index(v poly.Var) int { return s.system.Coordinate(v).Index }

// Scaled returns (value - centre)/radius, for a value of v.
func (s *Scaling) Scaled(v poly.Var, value poly.Poly) poly.Poly {
	centre, radius := s.Extent(v)
	return value.Sub(poly.Constant(centre)).Scale(new(big.Rat).Inv(radius))
}

// Unscaled returns centre + radius*value, for a scaled value of v.
func (s *Scaling) Unscaled(v poly.Var, value poly.Poly) poly.Poly {
	centre, radius := s.Extent(v)
	return value.Scale(radius).Add(poly.Constant(centre))
}

// Value returns what a scaled value of v is in the user's units.
func (s *Scaling) Value(v poly.Var, scaled float64) float64 {
	centre, radius := s.Extent(v)
	return Float(centre) + Float(radius)*scaled
}

// ScaledVariable returns the scaled form of v, in the user's units.
func (s *Scaling) ScaledVariable(v poly.Var) poly.Poly { return s.Scaled(v, poly.Variable(v)) }

// Rescale writes p in the scaled variables. That is exact, but for the ground terms that it rounds.
func (s *Scaling) Rescale(p poly.Poly) poly.Poly {
	return s.folded(p).Compose(func(v poly.Var) poly.Poly { return s.Unscaled(v, poly.Variable(v)) })
}

// Poly writes p in the scaled variables. The shift is exact, so a large offset costs no digits.
func (s *Scaling) Poly(p poly.Poly) Poly { return s.compiler.poly(p) }

// Unit returns the positive factor that brings the largest scaled coefficient of p's variables to 1.
func (s *Scaling) Unit(p poly.Poly) *big.Rat { return unit(s.Rescale(p)) }

// unit counts the constant, which is the last term, only if there is no other.
func unit(scaled poly.Poly) *big.Rat {
	largest := new(big.Rat)
	for m, c := range scaled.Terms() {
		if (m != poly.One || largest.Sign() == 0) && c.Abs(c).Cmp(largest) > 0 {
			largest = c
		}
	}
	if largest.Sign() == 0 {
		return big.NewRat(1, 1)
	}
	return largest.Inv(largest)
}

// Normalised is Poly for Unit(p) times p.
func (s *Scaling) Normalised(p poly.Poly) Poly { return s.compiler.normalised(p) }

// Set writes a set in the scaled variables.
func (s *Scaling) Set(set model.Set) Set { return s.compiler.set(set) }

func (s *Scaling) constraint(c model.Constraint) Constraint {
	key := c.String()
	compiled, known := s.constraints[key]
	if !known {
		compiled = Constraint{s.Normalised(c.Oriented()), c.IsStrict(), c.IsEquality()}
		s.constraints[key] = compiled
	}
	return compiled
}

// Function writes a function that gives v its value, so that it gives the scaled value.
func (s *Scaling) Function(v poly.Var, value model.Piecewise) *Function {
	return s.compiler.function(value, func(p poly.Poly) Poly { return s.definition(v, p) })
}

func (s *Scaling) definition(v poly.Var, value poly.Poly) Poly {
	key := string(poly.Power(v, 1)) + value.String()
	compiled, known := s.definitions[key]
	if !known {
		compiled = s.Poly(s.Scaled(v, value))
		s.definitions[key] = compiled
	}
	return compiled
}

// Number returns the shortest value of v whose scaled form lies between low and high.
func (s *Scaling) Number(v poly.Var, low, high float64) *big.Rat {
	end := func(z float64) *big.Rat { return s.Unscaled(v, poly.Constant(Exact(z))).Coefficient(poly.One) }
	return Shortest(end(low), end(high))
}
