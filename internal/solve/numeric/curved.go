package numeric

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

const (
	// projections bounds the sweeps of Newton's method that bring a point back to the curved equalities.
	projections = 24
	// stray is how many times further than its target was rounded a rational point of a curve may lie.
	stray = 8
)

// Flattened returns the region with the linear equalities that it seems to imply, as x^2 + y^2 <= 0 does. Such
// a region has no interior, so floating point finds no point of it without them.
func (r *Region) Flattened() *Region {
	for i, g := range r.G {
		// Minus a sum of squares is not positive at the origin.
		if c := r.Cube[i]; g.Degree() < 2 || c.IsStrict() || !c.IsEquality() && g.Coefficient(poly.One).Sign() > 0 {
			continue
		}
		var equalities []model.Constraint
		for _, form := range algebra.Flats(r.Changed(i)) {
			equalities = append(equalities, model.NewConstraint(form, model.Zero))
		}
		if len(equalities) == 0 {
			continue
		}
		if flat := r.With(equalities...); len(flat.Changes) > len(r.Changes) {
			return flat.Flattened()
		}
	}
	return r
}

// Changed returns a constraint of the region in the free variables.
func (r *Region) Changed(i int) model.Constraint {
	signs := r.Cube[i].Signs()
	if signs == model.Negative || signs == model.NonPositive {
		signs = signs.Mirror()
	}
	return model.NewConstraint(r.G[i], signs)
}

// ChangedRows is Changed for some rows.
func (r *Region) ChangedRows(rows []int) (cube []model.Constraint) {
	for _, i := range rows {
		cube = append(cube, r.Changed(i))
	}
	return cube
}

// readsTerms reports whether any of some rows reads a function or a quotient, of which exact algebra knows nothing.
func (r *Region) readsTerms(rows []int) bool {
	return slices.ContainsFunc(rows, func(i int) bool { return slices.ContainsFunc(r.G[i].Vars(), model.IsTerm) })
}

// project moves a point onto the equalities among some constraints, in place, along their gradients.
func project(rows []Constraint, at Point) {
	var gradient Point
	for range projections {
		moved := false
		for _, row := range rows {
			if !row.Equality || math.Abs(row.At(at)) <= insideTolerance/10 {
				continue
			}
			gradient = append(gradient[:0], make(Point, len(at))...)
			row.Slopes(at, func(v poly.Var, slope float64) { gradient[v] += slope })
			if square := floats.Dot(gradient, gradient); square > leastSlope && square < Huge {
				floats.AddScaled(at, -row.At(at)/square, gradient)
				moved = true
			}
		}
		if !moved {
			return
		}
	}
}

// completed gives values to the variables that equalities define, and reports whether the point is in the region.
func (r *Region) completed(free algebra.Point) (algebra.Point, bool) {
	if r.scaling.evaluates() {
		return r.completedWithTerms(free)
	}
	at := maps.Clone(free)
	for _, change := range slices.Backward(r.Changes) {
		at[change.Var] = change.Value.Eval(at.Value)
	}
	return at, model.All(r.Cube).Contains(at.Value)
}

// rounded returns the shortest values of some variables within a scaled distance of a point.
func (s *Scaling) rounded(vars []poly.Var, at Point, distance float64) algebra.Point {
	values := algebra.Point{}
	for _, v := range vars {
		values[v] = s.Number(v, at[v]-distance, at[v]+distance)
	}
	return values
}

// scaledValue returns the place of an exact value of v in a point.
func (s *Scaling) scaledValue(v poly.Var, value *big.Rat) float64 {
	return Float(s.Scaled(v, poly.Constant(value)).Coefficient(poly.One))
}

// onCurves moves a rounded point to a rational one of the curved equalities that is in the region, and still near.
func (s *Sampler) onCurves(target algebra.Point, at Point, distance float64) (algebra.Point, bool) {
	isClose := func(values algebra.Point) bool {
		for v, value := range values {
			if math.Abs(s.region.scaling.scaledValue(v, value)-at[v]) > stray*distance {
				return false
			}
		}
		return true
	}
	isInside := func(values algebra.Point) bool {
		_, inside := s.region.completed(values)
		return inside
	}
	if s.variety == nil {
		rows := slices.DeleteFunc(slices.Concat(s.region.Components()...), func(i int) bool { return s.region.readsTerms([]int{i}) })
		s.variety = algebra.NewVariety(s.region.ChangedRows(rows))
	}
	found, exists := s.variety.Near(target, isClose, isInside)
	if !exists {
		return nil, false
	}
	return s.region.completed(found)
}

// Point returns the point with the given values of some variables.
func (s *Scaling) Point(vars []poly.Var, value func(poly.Var) *big.Rat) Point {
	at := s.Origin()
	for _, v := range vars {
		at[v] = s.scaledValue(v, value(v))
	}
	return at
}
