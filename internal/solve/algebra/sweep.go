package algebra

import (
	"context"
	"iter"
	"maps"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// maxPaths bounds the paths that one search decides.
	maxPaths = 96
	// maxHeight bounds the numerators and denominators that are tried on a curve with no parametrisation.
	maxHeight = 12
)

// path is a point that moves with the variable 0: each value is its numerator over the one denominator.
type path struct {
	numerators  map[poly.Var]poly.Poly
	denominator poly.Poly
}

func straight(vars []poly.Var, at, direction Point) path {
	line := path{map[poly.Var]poly.Poly{}, poly.Int(1)}
	for _, v := range vars {
		line.numerators[v] = poly.Variable(0).Scale(direction.Value(v)).Add(poly.Constant(at.Value(v)))
	}
	return line
}

// along returns a polynomial that has the sign of p on the path: p times an even power of the denominator.
func (w path) along(p poly.Poly) poly.Poly {
	numerator := func(v poly.Var) poly.Poly { return w.numerators[v] }
	even := p.Degree() + p.Degree()%2
	var sum poly.Sum
	for degree := range p.Degree() + 1 {
		sum.AddProduct(Part(p, degree, degree).Compose(numerator), w.denominator.Pow(even-degree))
	}
	return sum.Poly()
}

// solve returns a rational point of the path that satisfies the constraints, unless they are too large to decide.
func (w path) solve(cube []model.Constraint) (Point, bool) {
	onPath := []model.Constraint{model.NewConstraint(w.denominator, model.NonZero)}
	for _, c := range cube {
		onPath = append(onPath, model.NewConstraint(w.along(c.Poly()), c.Signs()))
	}
	if !IsAffordable(onPath) {
		return nil, false
	}
	t, _ := Solve(onPath)
	if t == nil {
		return nil, false
	}
	at := Point{}
	for v, numerator := range w.numerators {
		at[v] = quo(numerator.Eval(Point{0: t}.Value), w.denominator.Eval(Point{0: t}.Value))
	}
	return at, true
}

// onto bends a line into a path on which p is 0: by solving for a variable that occurs linearly, or by projecting the
// line onto a quadric from a rational point. A conic's path misses only that point, and the image of the line's end.
func (y *Variety) onto(p poly.Poly, line path) (bent path, found bool) {
	bent.numerators = map[poly.Var]poly.Poly{}
	for _, v := range p.Vars() {
		if parts := p.Collect(v); len(parts) == 2 {
			bent.denominator = line.along(parts[1])
			for u, numerator := range line.numerators {
				bent.numerators[u] = numerator.Mul(bent.denominator)
			}
			bent.numerators[v] = line.along(parts[0]).Neg()
			return bent, true
		}
	}
	if p.Degree() != 2 || len(y.quadric(p).known) == 0 {
		return bent, false
	}
	q := y.quadric(p)
	base := slices.MaxFunc(q.known, func(a, b vector) int { return q.distance(a, line).Cmp(q.distance(b, line)) })
	slope := line.along(q.form(q.times(base))).Scale(whole(2))
	bent.denominator = slope.Sub(line.along(p).Scale(base[len(q.vars)]))
	for v, numerator := range line.numerators {
		bent.numerators[v] = numerator.Mul(bent.denominator)
	}
	for i, v := range q.vars {
		bent.numerators[v] = line.numerators[v].Mul(slope).Sub(line.along(p).Scale(base[i]))
	}
	return bent, true
}

// distance says how far the start of a line lies from the quadric's tangent at a point.
func (q *quadric) distance(base vector, line path) *big.Rat {
	return new(big.Rat).Abs(line.along(q.form(q.times(base))).Coefficient(poly.One))
}

// Sweep looks for a rational solution of some constraints on lines through the given points, and through the peaks of
// the constraints near them. Where there is an equality, the lines are bent to lie on it. Each path is decided exactly,
// so a solution may lie at any distance, or in a sliver.
func Sweep(ctx context.Context, cube []model.Constraint, anchors []Point) (Point, bool) {
	vars := model.All(cube).Vars()
	if len(vars) < 2 {
		return straight(vars, nil, ones(vars)).solve(cube)
	}
	curve := slices.IndexFunc(cube, model.Constraint.IsEquality)
	variety := NewVariety(cube)
	paths := 0
	for at := range withPeaks(cube, anchors) {
		for _, direction := range directions(cube, vars, at) {
			if paths++; paths > maxPaths || ctx.Err() != nil {
				return nil, false
			}
			line := straight(vars, at, direction)
			if curve >= 0 {
				if bent, found := variety.onto(cube[curve].Poly(), line); found {
					line = bent
				}
			}
			if solution, found := line.solve(cube); found {
				return solution, true
			}
		}
	}
	if curve >= 0 && len(vars) == 2 && cube[curve].Poly().Degree() > 2 {
		return ofSmallHeight(ctx, cube, vars)
	}
	return nil, false
}

func ones(vars []poly.Var) Point {
	at := Point{}
	for _, v := range vars {
		at[v] = whole(1)
	}
	return at
}

// withPeaks yields each anchor, followed by the peaks near it of the nonlinear inequalities. No point comes twice.
func withPeaks(cube []model.Constraint, anchors []Point) iter.Seq[Point] {
	return func(yield func(Point) bool) {
		var seen []Point
		offer := func(at Point) bool {
			isSame := func(other Point) bool {
				return maps.EqualFunc(at, other, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
			}
			if slices.ContainsFunc(seen, isSame) {
				return true
			}
			seen = append(seen, at)
			return yield(at)
		}
		for _, at := range anchors {
			if !offer(at) {
				return
			}
			for _, c := range cube {
				if c.Poly().Degree() > 1 && !c.IsEquality() && !offer(Peak(c.Poly(), at)) {
					return
				}
			}
		}
	}
}

// ofSmallHeight tries the simple fractions for each of two variables. A curve of a high degree may have only a few
// rational points, and those tend to be simple.
func ofSmallHeight(ctx context.Context, cube []model.Constraint, vars []poly.Var) (Point, bool) {
	for bottom := 1; bottom <= maxHeight && ctx.Err() == nil; bottom++ {
		for top := -maxHeight; top <= maxHeight; top++ {
			value := quo(whole(top), whole(bottom))
			if value.Denom().Int64() != int64(bottom) {
				continue
			}
			for k, v := range vars {
				if at, found := straight(vars, Point{v: value}, Point{vars[1-k]: whole(1)}).solve(cube); found {
					return at, true
				}
			}
		}
	}
	return nil, false
}
