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
	count, parameters int
	centre, radius    []*big.Rat // by state or input
	// constraints and definitions remember what has been written in the scaled variables, by its text.
	constraints map[string]Constraint
	definitions map[string]Poly
}

// Parameter returns the k-th variable that is free for a search's own use.
func (f *Scaling) Parameter(k int) poly.Var { return poly.Var(f.count + k) }

// Origin returns a new point with every variable at its centre.
func (f *Scaling) Origin() Point { return make(Point, f.count+f.parameters+1) }

// depth is the last variable, which Inhabit uses.
func (f *Scaling) depth() poly.Var { return f.Parameter(f.parameters) }

// Widened returns the same scaling with room for so many parameters.
func (f *Scaling) Widened(parameters int) *Scaling {
	wider := *f
	wider.parameters = parameters
	return &wider
}

// Extent returns the centre and radius of a variable. The caller must not change them.
func (f *Scaling) Extent(v poly.Var) (centre, radius *big.Rat) {
	if int(v) >= f.count {
		return new(big.Rat), big.NewRat(1, 1)
	}
	return f.centre[int(v)%len(f.centre)], f.radius[int(v)%len(f.centre)]
}

// Scaled returns (value - centre)/radius, for a value of v.
func (f *Scaling) Scaled(v poly.Var, value poly.Poly) poly.Poly {
	centre, radius := f.Extent(v)
	return value.Sub(poly.Constant(centre)).Scale(new(big.Rat).Inv(radius))
}

// Unscaled returns centre + radius*value, for a scaled value of v.
func (f *Scaling) Unscaled(v poly.Var, value poly.Poly) poly.Poly {
	centre, radius := f.Extent(v)
	return value.Scale(radius).Add(poly.Constant(centre))
}

// Value returns what a scaled value of v is in the user's units.
func (f *Scaling) Value(v poly.Var, scaled float64) float64 {
	centre, radius := f.Extent(v)
	return Float(centre) + Float(radius)*scaled
}

// ScaledVariable returns the scaled form of v, in the user's units.
func (f *Scaling) ScaledVariable(v poly.Var) poly.Poly { return f.Scaled(v, poly.Variable(v)) }

// Rescale writes p in the scaled variables, exactly.
func (f *Scaling) Rescale(p poly.Poly) poly.Poly {
	return p.Compose(func(v poly.Var) poly.Poly { return f.Unscaled(v, poly.Variable(v)) })
}

// Poly writes p in the scaled variables. The shift is exact, so a large offset costs no digits.
func (f *Scaling) Poly(p poly.Poly) Poly { return rounded(f.Rescale(p)) }

func rounded(p poly.Poly) Poly {
	terms := make(Poly, 0, p.Len())
	for m, c := range p.Terms() {
		terms = append(terms, newTerm(m, Float(c)))
	}
	return terms
}

// Unit returns the positive factor that brings the largest scaled coefficient of p's variables to 1.
func (f *Scaling) Unit(p poly.Poly) *big.Rat { return unit(f.Rescale(p)) }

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
func (f *Scaling) Normalised(p poly.Poly) Poly {
	scaled := f.Rescale(p)
	return rounded(scaled.Scale(unit(scaled)))
}

// Set writes a set in the scaled variables.
func (f *Scaling) Set(set model.Set) Set {
	if set.Kind() == model.Basic {
		return Set{kind: model.Basic, constraint: f.constraint(set.Constraint())}
	}
	compiled := Set{kind: set.Kind(), parts: make([]Set, len(set.Parts()))}
	for i, part := range set.Parts() {
		compiled.parts[i] = f.Set(part)
	}
	return compiled
}

func (f *Scaling) constraint(c model.Constraint) Constraint {
	key := c.String()
	compiled, known := f.constraints[key]
	if !known {
		compiled = Constraint{f.Normalised(c.Oriented()), c.IsStrict(), c.IsEquality()}
		f.constraints[key] = compiled
	}
	return compiled
}

// Function writes a function that gives v its value, so that it gives the scaled value.
func (f *Scaling) Function(v poly.Var, value model.Piecewise) *Function {
	if value.Split == nil {
		return &Function{value: f.definition(v, value.Value)}
	}
	on := f.Set(value.Split.If)
	return &Function{on: &on, inside: f.Function(v, value.Split.Then), outside: f.Function(v, value.Split.Else)}
}

func (f *Scaling) definition(v poly.Var, value poly.Poly) Poly {
	key := string(poly.Power(v, 1)) + value.String()
	compiled, known := f.definitions[key]
	if !known {
		compiled = f.Poly(f.Scaled(v, value))
		f.definitions[key] = compiled
	}
	return compiled
}

// Number returns the shortest value of v whose scaled form lies between low and high.
func (f *Scaling) Number(v poly.Var, low, high float64) *big.Rat {
	end := func(z float64) *big.Rat { return f.Unscaled(v, poly.Constant(Exact(z))).Coefficient(poly.One) }
	return Shortest(end(low), end(high))
}
