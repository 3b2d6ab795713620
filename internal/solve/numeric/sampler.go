package numeric

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

const (
	// inset keeps samples off an open or nonlinear boundary, by far more than rounding moves them.
	inset = 1e-8
	// unboundedReach is how many radii samples go along a direction in which the region has no end.
	unboundedReach = 4
	// Slopes below leastSlope are not scaled up, since the factor could overflow. Directions within sameSlopes share an extreme point.
	leastSlope, sameSlopes = 1e-200, 1e-9
	// bisections find a boundary to within insideTolerance.
	bisections = 44
)

// Exact values are sought within a distance that narrows by two digits at a time, until a float has no more.
const widestRounding, narrowing, narrowestRounding = 1e-2, 100, 1e-14

// Sampler draws points of a region. It never changes a point that it has returned.
type Sampler struct {
	region *Region
	// vars are the variables of interest, free those among them that no equality defines, and defined the others.
	vars, free []poly.Var
	defined    []definition
	rows       []Constraint
	local      *LocalProblem
	inner      Point
	box        box
	// unbounded lists the free variables in which the region has no end. Each such end adds one of the last rows.
	unbounded []poly.Var
	// variety is the curved equalities, once an exact point of them has been asked for.
	variety *algebra.Variety
	// lastSlopes and last are those of the latest Extreme. A run often asks for the same many times.
	lastSlopes []float64
	last       Point
}

type definition struct {
	v     poly.Var
	value Poly
}

// Sampler returns a sampler for some variables, which must include those of the region. It fails if it finds no point.
func (r *Region) Sampler(vars []poly.Var) (*Sampler, bool) {
	r = r.Flattened()
	s := &Sampler{region: r, vars: vars, free: r.Free(vars)}
	for _, change := range r.Changes {
		if !model.IsTerm(change.Var) {
			s.defined = append(s.defined, definition{change.Var, r.Poly(r.scaling.ScaledVariable(change.Var))})
		}
	}
	for _, row := range r.Rows {
		if (row.Strict || row.Degree() > 1) && !row.Equality {
			row.Poly = row.Affine(1, -inset)
		}
		if len(row.Poly) > 0 {
			s.rows = append(s.rows, row)
		}
	}
	var found bool
	if s.inner, found = r.Find(); !found {
		return nil, false
	}
	// Where the region is unbounded, samples stay as near the centre as they can.
	s.box = boxOf(s.rows)
	for _, v := range s.free {
		for _, sign := range []float64{1, -1} {
			if bound, isBounded := s.box[side{v, sign}]; isBounded && bound < Far/10 {
				continue
			}
			outward := Linear([]poly.Var{v}, []float64{sign})
			bounded := func(local *LocalProblem) bool {
				optimum, _ := local.Maximise(outward, s.inner)
				return optimum.Value < Far/10 // an unbounded maximum ends near Far
			}
			if bounded(NewRelaxation(s.rows, outward)) || bounded(NewLocalProblem(s.rows, outward)) {
				continue
			}
			nearest, _ := Maximise(outward.Affine(-1, 0), s.rows, s.inner)
			s.rows = append(s.rows, Constraint{Poly: outward.Affine(-1, max(-nearest.Value, 0)+unboundedReach)})
			s.unbounded = append(s.unbounded, v)
		}
	}
	s.local = NewLocalProblem(s.rows, Linear(s.free, make([]float64, len(s.free))))
	return s, true
}

// Solution returns short, exact values of some variables that lie in the region. It looks in the interior
// first, where rounding does no harm.
func (r *Region) Solution(vars []poly.Var) (func(poly.Var) *big.Rat, bool) {
	interior := *r
	interior.Rows = slices.Clone(r.Rows)
	for i := range interior.Rows {
		interior.Rows[i].Strict = true
	}
	for _, part := range []*Region{&interior, r} {
		if at, found := part.Find(); found {
			return (&Sampler{region: r, free: r.Free(vars)}).Exact(at, widestRounding)
		}
	}
	return nil, false
}

func (s *Sampler) extend(at Point) Point {
	for _, d := range s.defined {
		at[d.v] = d.value.At(at)
	}
	return at
}

// Extreme returns a point at which the sum of slopes[v]*v is locally largest.
func (s *Sampler) Extreme(slopes, from Point) Point {
	if from == nil {
		from = s.inner
	}
	onFree := slices.Clone(slopes)
	for _, d := range s.defined {
		d.value.Slopes(from, func(v poly.Var, slope float64) { onFree[v] += slopes[d.v] * slope })
	}
	weights := make([]float64, len(s.free))
	for k, v := range s.free {
		weights[k] = onFree[v]
	}
	if size := floats.Norm(weights, math.Inf(1)); size > leastSlope {
		floats.Scale(1/size, weights)
	}
	if s.last == nil || !floats.EqualApprox(weights, s.lastSlopes, sameSlopes) {
		if optimum, found := s.local.Improve(Linear(s.free, weights), from); found {
			from = optimum.At
		}
		if miss(s.rows, from) > Tolerance && miss(s.rows, s.inner) <= insideTolerance {
			from = s.Toward(s.inner, from, 1) // an optimum may lie just outside a nonlinear boundary
		}
		s.lastSlopes = weights
		s.last = s.extend(slices.Clone(from))
	}
	return s.last
}

// Corner returns an extreme point in a random direction.
func (s *Sampler) Corner(random *rand.Rand) Point {
	slopes := s.region.scaling.Origin()
	for _, v := range s.vars {
		slopes[v] = random.NormFloat64()
	}
	return s.Extreme(slopes, nil)
}

// Middle returns a point halfway between the ends of each free variable, if that lies in the region.
func (s *Sampler) Middle() Point {
	middle := slices.Clone(s.inner)
	slopes := s.region.scaling.Origin()
	for _, v := range s.free {
		above, hasTop := s.box[side{v, 1}]
		below, hasBottom := s.box[side{v, -1}]
		// Among many variables, a program for each end would cost the square of their number.
		if len(s.free) > ManyVariables {
			if hasTop && hasBottom {
				middle[v] = (above - below) / 2
			}
			continue
		}
		slopes[v] = 1
		high := s.Extreme(slopes, nil)[v]
		slopes[v] = -1
		middle[v] = (high + s.Extreme(slopes, nil)[v]) / 2
		slopes[v] = 0
	}
	return s.Toward(s.Extreme(slopes, nil), middle, 1)
}

// Toward moves a point of the region a share of the way to another point, along any curved equality, and
// stops at the boundary.
func (s *Sampler) Toward(from, to Point, share float64) Point {
	at := slices.Clone(from)
	inside := func(share float64) bool {
		for _, v := range s.free {
			at[v] = from[v] + share*(to[v]-from[v])
		}
		project(s.rows, at)
		return miss(s.rows, at) <= insideTolerance
	}
	if !inside(share) {
		low, high := 0.0, share
		for range bisections {
			if middle := (low + high) / 2; inside(middle) {
				low = middle
			} else {
				high = middle
			}
		}
		inside(low)
	}
	return s.extend(at)
}

// Nudge moves one free variable, or all of them, by about the given distance.
func (s *Sampler) Nudge(from Point, distance float64, random *rand.Rand) Point {
	to := slices.Clone(from)
	only := random.IntN(len(s.free) + 1)
	for k, v := range s.free {
		if k == only || only == len(s.free) {
			to[v] += distance * random.NormFloat64()
		}
	}
	return s.Toward(from, to, 1)
}

// Point returns the point with the given values of the variables.
func (s *Sampler) Point(value func(poly.Var) *big.Rat) Point {
	return s.region.scaling.Point(s.vars, value)
}

// Exact returns short values of the variables, within a scaled distance of a point, that lie in the
// region exactly. It narrows the distance until it finds some.
func (s *Sampler) Exact(at Point, distance float64) (func(poly.Var) *big.Rat, bool) {
	isCurved := slices.ContainsFunc(s.region.Rows, func(row Constraint) bool { return row.Equality })
	for ; distance > narrowestRounding; distance /= narrowing {
		target := s.region.scaling.rounded(s.free, at, distance)
		values, inside := s.region.completed(target)
		if !inside && isCurved {
			values, inside = s.onCurves(target, at, distance)
		}
		if inside {
			return values.Value, true
		}
	}
	return nil, false
}

// IsUnbounded reports whether the region goes on beyond its samples.
func (s *Sampler) IsUnbounded() bool { return len(s.unbounded) > 0 }

// Distant moves a point outwards, by up to a scaled distance, in some of the variables in which the region has no end.
// It returns a sampler that reaches so far.
func (s *Sampler) Distant(from Point, distance float64, random *rand.Rand) (*Sampler, Point) {
	wide := *s
	wide.rows = s.rows[:len(s.rows)-len(s.unbounded)]
	to := slices.Clone(from)
	for _, v := range s.unbounded {
		if random.IntN(2) == 0 {
			to[v] = from[v] + distance*(2*random.Float64()-1)
		}
	}
	return &wide, wide.Toward(from, to, 1)
}
