package numeric

import (
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// compiler rounds polynomials that may read terms.
type compiler struct {
	scaling *Scaling
	// equalities are substituted inside arguments. Only a region has them, and only there is a term ever free.
	equalities *reduce.System
	calls      map[poly.Var]*call
}

func newCompiler(s *Scaling, equalities *reduce.System) *compiler {
	return &compiler{scaling: s, equalities: equalities}
}

func (c *compiler) substituted(p poly.Poly) poly.Poly {
	if c.equalities == nil {
		return p
	}
	return c.equalities.Substitute(p)
}

func (c *compiler) poly(p poly.Poly) Poly { return c.rounded(c.scaling.Rescale(p)) }

// rounded takes a polynomial in the scaled variables.
func (c *compiler) rounded(scaled poly.Poly) Poly {
	p := Approximate(scaled)
	for i := range p {
		t := &p[i]
		first := slices.IndexFunc(t.vars, model.IsTerm)
		if first < 0 {
			continue
		}
		terms := t.vars[first:]
		t.vars = slices.Clone(t.vars[:first])
		for _, v := range terms {
			if c.equalities != nil && c.scaling.isFree(v) {
				t.vars = append(t.vars, c.scaling.place(v))
			} else {
				t.calls = append(t.calls, c.call(v))
			}
		}
	}
	return p
}

func (c *compiler) call(v poly.Var) *call {
	if c.calls[v] == nil {
		compiled := c.unscaledCall(v)
		centre, radius := c.scaling.Extent(v)
		compiled.centre, compiled.radius = Float(centre), Float(radius)
		if c.calls == nil {
			c.calls = map[poly.Var]*call{}
		}
		c.calls[v] = compiled
	}
	return c.calls[v]
}

func (c *compiler) unscaledCall(v poly.Var) *call {
	term, _ := c.scaling.system.Term(v)
	compiled := &call{scaling: c.scaling, v: v, kind: term.Kind, function: term.Function, radius: 1}
	for _, argument := range term.Arguments {
		compiled.arguments = append(compiled.arguments, c.poly(c.substituted(argument)))
	}
	read := slices.Concat(compiled.arguments...)
	if term.Kind == model.Shared {
		compiled.shared = c.function(term.Value.Map(c.substituted), c.poly)
		read = compiled.shared.appendTerms(nil)
	}
	compiled.leaves = varsOf(read, nil)
	return compiled
}

func (c *compiler) normalised(p poly.Poly) Poly {
	scaled := c.scaling.Rescale(p)
	return c.rounded(scaled.Scale(unit(scaled)))
}

func (c *compiler) constraint(constraint model.Constraint) Constraint {
	if c.equalities == nil || !slices.ContainsFunc(constraint.Poly().Vars(), model.IsTerm) {
		return c.scaling.constraint(constraint)
	}
	return Constraint{c.normalised(constraint.Oriented()), constraint.IsStrict(), constraint.IsEquality()}
}

func (c *compiler) set(set model.Set) Set {
	if set.Kind() == model.Basic {
		return Set{kind: model.Basic, constraint: c.constraint(set.Constraint())}
	}
	compiled := Set{kind: set.Kind(), parts: make([]Set, len(set.Parts()))}
	for i, part := range set.Parts() {
		compiled.parts[i] = c.set(part)
	}
	return compiled
}

func (c *compiler) function(f model.Piecewise, leaf func(poly.Poly) Poly) *Function {
	if f.Split == nil {
		return &Function{value: leaf(f.Value)}
	}
	on := c.set(f.Split.If)
	return &Function{on: &on, inside: c.function(f.Split.Then, leaf), outside: c.function(f.Split.Else, leaf)}
}

// cancelled is the share of its parts below which a sum of rounded numbers is taken for 0.
const cancelled = 1e-13

// folded puts a number in the place of each ground term.
func (s *Scaling) folded(p poly.Poly) poly.Poly {
	if s.opaque || len(s.system.Terms) == 0 || !slices.ContainsFunc(p.Vars(), model.IsGround) {
		return p
	}
	var sum poly.Sum
	sizes := map[poly.Monomial]float64{}
	for m, coefficient := range p.Terms() {
		for v, exponent := range m.Powers() {
			if model.IsGround(v) {
				centre, _ := s.Extent(v)
				coefficient.Mul(coefficient, Exact(math.Pow(Float(centre), float64(exponent))))
				m = m.Without(v)
			}
		}
		sum.Add(poly.Term(coefficient, m))
		sizes[m] += math.Abs(Float(coefficient))
	}
	for m, coefficient := range sum.Poly().Terms() {
		if math.Abs(Float(coefficient)) > cancelled*sizes[m] {
			sum.Add(poly.Term(coefficient, m))
		}
	}
	return sum.Poly()
}

// termSamples is how many points of the scaled box tell the extent of a term.
const termSamples = 16

// farCentre is how many times its smaller end a term's centre may be. Beyond that, as for exp(x) up to x = 100, to
// subtract the centre would wipe out the small values.
const farCentre = 1e3

type scale struct{ centre, radius *big.Rat }

// termExtent is that of the values which a term takes on the scaled box. A ground term has its value for its centre.
func (s *Scaling) termExtent(v poly.Var) scale {
	k := s.index(v)
	if known, found := s.termExtents[k]; found {
		return known
	}
	plain := s.evaluating
	compiled := plain.compiler.unscaledCall(s.system.Var(model.Coordinate{Index: k}))
	x := make(Point, s.system.VarCount(model.MaxTraces))
	low, high := math.Inf(1), math.Inf(-1)
	random := Seeded()
	for range termSamples {
		for _, leaf := range compiled.leaves {
			x[leaf] = 2*random.Float64() - 1
		}
		if value := compiled.at(x); math.Abs(value) < largestSize {
			low, high = min(low, value), max(high, value)
		}
	}
	e := scale{new(big.Rat), big.NewRat(1, 1)}
	switch radius := (high - low) / 2; {
	case radius > 0 && math.Abs(low+radius) > farCentre*max(1, min(math.Abs(low), math.Abs(high))):
		e.radius = Near(2*radius, radius/leeway)
	case radius > 1/largestSize:
		e = scale{Near(low+radius, radius/2), Near(radius, radius/leeway)}
	case radius >= 0:
		e.centre = Exact(low)
	}
	s.termExtents[k] = e
	return e
}
