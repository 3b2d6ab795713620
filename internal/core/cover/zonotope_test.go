package cover

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

func exact(x float64) *big.Rat    { return new(big.Rat).SetFloat64(x) }
func plus(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func less(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func by(a, b *big.Rat) *big.Rat   { return new(big.Rat).Mul(a, b) }
func abs(a *big.Rat) *big.Rat     { return new(big.Rat).Abs(a) }

// bends are functions of x and y, with their exact values.
var bends = []struct {
	text  string
	value func(x, y *big.Rat) *big.Rat
}{
	{"0", func(_, _ *big.Rat) *big.Rat { return exact(0) }},
	{"x*y", by},
	{"abs(x - y)", func(x, y *big.Rat) *big.Rat { return abs(less(x, y)) }},
	{"x/(2 + y^2)", func(x, y *big.Rat) *big.Rat { return new(big.Rat).Quo(x, plus(exact(2), by(y, y))) }},
	{"floor(x)", func(x, _ *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())) }},
	{"(if x >= y then 1 else y)", func(x, y *big.Rat) *big.Rat { return map[bool]*big.Rat{true: exact(1), false: y}[x.Cmp(y) >= 0] }},
}

// randomLaw weighs x, y, w and a bend. Half are linear with weights that are floats, so that only rounding is left to enclose.
func randomLaw(d property.Dice, isLinear bool) (text string, value func(x, y, w *big.Rat) *big.Rat) {
	bend, denominator := bends[0], int64(1<<40)
	if !isLinear {
		bend, denominator = property.Pick(d, bends...), 1e12
	}
	var c [4]*big.Rat
	for k := range c {
		c[k] = big.NewRat(int64(d.IntN(1<<40)-1<<39)|1, denominator)
	}
	return fmt.Sprintf("%s*x + %s*y + %s*w + %s*%s", c[0], c[1], c[2], c[3], bend.text), func(x, y, w *big.Rat) *big.Rat {
		return plus(plus(by(c[0], x), by(c[1], y)), plus(by(c[2], w), by(c[3], bend.value(x, y))))
	}
}

func randomAxis(d property.Dice, v poly.Var, isLinear bool) Axis {
	// A linear law has its box about 0, where no rounding of the centre hides that of the generators.
	radius := exact(property.Pick(d, 1, 0.125, 0x1p-20))
	centre := exact(0)
	if !isLinear {
		centre = big.NewRat(int64(d.IntN(21)-10), 7)
	}
	return Axis{Var: v, Form: poly.Variable(v), Low: poly.NewNumber(less(centre, radius)), High: poly.NewNumber(plus(centre, radius))}
}

// draw returns a point of a chart, mostly a corner, and its weight on the generator of each axis.
func draw(d property.Dice, c Chart) (point, weights []*big.Rat) {
	for k, axis := range c.Axes {
		share := exact(property.Pick(d, 0, 0, 1, 1, 0.5, 0.375))
		x := plus(axis.Low.Rat(), by(share, less(axis.High.Rat(), axis.Low.Rat())))
		middle, radius := centred(c.Box()[k])
		point, weights = append(point, x), append(weights, new(big.Rat).Quo(less(x, exact(middle)), exact(radius)))
	}
	return point, weights
}

// has reports whether a point lies in the box, and within the errors of where its weights put it.
func (z *Zonotope) has(point, weights []*big.Rat) bool {
	for i, x := range point {
		rest, errors, unused := less(x, exact(z.centre[i])), exact(0), weights
		for j, from := range z.origins {
			if entry := exact(z.generator(j)[i]); isError(from) {
				errors = plus(errors, abs(entry))
			} else {
				rest, unused = less(rest, by(unused[0], entry)), unused[1:]
			}
		}
		if abs(rest).Cmp(errors) > 0 {
			return false
		}
	}
	return isInOneOf(z.Box, point)
}

// isInOneOf takes boxes one after another.
func isInOneOf(boxes []interval.Float, point []*big.Rat) bool {
	holds := func(side interval.Float, x *big.Rat) bool {
		return exact(side.Low).Cmp(x) <= 0 && x.Cmp(exact(side.High)) <= 0
	}
	for box := range slices.Chunk(boxes, len(point)) {
		if slices.EqualFunc(box, point, holds) {
			return true
		}
	}
	return false
}

// endless has a run on every word, and no state that is terminal.
func endless() *automaton.Automaton {
	always := automaton.Guard{{}}
	return &automaton.Automaton{States: 3, Accepting: []int{1}, Edges: []automaton.Edge{{From: 0, To: 1, Guard: always}, {From: 1, To: 2, Guard: always}, {From: 2, To: 1, Guard: always}}}
}

func TestExactRunsStayInTheirZonotopes(t *testing.T) {
	const mostSteps, mostBits = 24, 3000
	property.Check(t, 150, 10_000, func(d property.Dice) {
		isLinear := d.IntN(2) == 0
		textX, nextX := randomLaw(d, isLinear)
		textY, nextY := randomLaw(d, isLinear)
		source := fixture.Problem{Dynamics: "x' = " + textX + ";y' = " + textY, Inputs: "w in Real", Formula: "forall p. G x[p] <= 0"}
		first := Chart{Axes: []Axis{randomAxis(d, 0, isLinear), randomAxis(d, 1, isLinear), randomAxis(d, 2, isLinear)}}
		later := Chart{Axes: first.Axes[2:]}
		c := &Cover{States: []poly.Var{0, 1}, Starts: []Start{{Chart: first}}, Charts: []Chart{later}, Edges: [][]int{nil, {0}, {0}}}
		m, err := NewMachine(t.Context(), &Setting{Problem: source.Compile(t), Automaton: endless(), Rest: model.Nothing()}, c)
		if err != nil {
			d.Fatal(err)
		}
		s := m.Stepper()
		point, weights := draw(d, first)
		fronts, err := s.Begin(0, first.Box(), NoControl)
		for step := 0; step < mostSteps && point[0].Denom().BitLen() < mostBits; step++ {
			point = []*big.Rat{nextX(point[0], point[1], point[2]), nextY(point[0], point[1], point[2])}
			if err != nil || len(fronts) != 1 || !fronts[0].has(point, weights) || !isInOneOf(fronts[0].Pieces(d.IntN(MaxCuts+1)), point) {
				d.Fatalf("%s leaves its zonotope at step %d: %v", source.Dynamics, step, err)
			}
			input, weight := draw(d, later)
			point, weights = append(point, input...), append(weights, weight...)
			fronts, err = s.Step(fronts, NoControl)
		}
	})
}

func randomZonotope(d property.Dice, scale float64) *Zonotope {
	number := func() float64 { return float64(d.IntN(21)-10) / 10 }
	z := &Zonotope{Box: []interval.Float{interval.Entire(), interval.Entire()}, centre: []float64{number() * scale, number() * scale}}
	for range d.IntN(5) {
		z.origins = append(z.origins, property.Pick(d, fromStart, fromInput, fromInput, fromError))
		z.generators = append(z.generators, number()*scale, number()*scale)
	}
	z.finish()
	return z
}

// support is the greatest value of a*x + b*y.
func (z *Zonotope) support(a, b float64) *big.Rat {
	along := func(v []float64) *big.Rat { return plus(by(exact(a), exact(v[0])), by(exact(b), exact(v[1]))) }
	total := along(z.centre)
	for j := range z.origins {
		total = plus(total, abs(along(z.generator(j))))
	}
	return total
}

// In the plane, a zonotope is bounded by lines along its generators.
func (z *Zonotope) contains(inner *Zonotope) bool {
	for edge := range slices.Chunk(slices.Concat(z.generators, []float64{1, 0, 0, 1}), 2) {
		for _, sign := range []float64{-1, 1} {
			if a, b := sign*edge[1], -sign*edge[0]; inner.support(a, b).Cmp(z.support(a, b)) > 0 {
				return false
			}
		}
	}
	return true
}

func TestAKnotHoldsOnlyWhatLiesInIt(t *testing.T) {
	answers := map[bool]int{}
	property.Check(t, 1500, 100_000, func(d property.Dice) {
		z, other := randomZonotope(d, 1), randomZonotope(d, 0.1)
		// The other is mostly z again, with some of its generators twice and some not at all.
		other.centre = []float64{other.centre[0] + z.centre[0], other.centre[1] + z.centre[1]}
		for j, from := range z.origins {
			for range property.Pick(d, 0, 1, 1, 1, 2) {
				other.origins, other.generators = append(other.origins, from), append(other.generators, z.generator(j)...)
			}
		}
		knot, bounded := z.Widened([]float64{property.Pick(d, 0, 0.3, -1), property.Pick(d, 0.3, 1)})
		holds := knot.Holds(other)
		if !bounded || !knot.contains(z) || holds && !knot.contains(other) {
			d.Fatalf("the knot of %+v does not have it, or %+v", z, other)
		}
		answers[holds]++
	})
	if min(answers[true], answers[false]) < 100 {
		t.Errorf("the answers were %v", answers)
	}
}

func TestATreeReadsBackAndFindsEveryPoint(t *testing.T) {
	box := []interval.Float{{Low: -1, High: 3}, {Low: 0.1, High: 0.7}}
	plans := make([]Plan, 3)
	property.Check(t, 200, 20_000, func(d property.Dice) {
		p, leaves := NewPartition(box), []int{0}
		for range d.IntN(12) {
			k := d.IntN(len(leaves))
			leaves[k] = p.Split(leaves[k], p.Box(leaves[k]), d.IntN(len(box)))
			leaves = append(leaves, leaves[k]+1)
		}
		entries := map[int]int32{}
		for _, leaf := range leaves {
			entries[leaf] = property.Pick(d, Unvisited, LeafOf(0), LeafOf(1), LeafOf(2))
		}
		read, found, err := p.Tree(func(leaf int) int32 { return entries[leaf] }).Read(box, plans)
		if err != nil {
			d.Fatal(err)
		}
		for _, leaf := range leaves {
			// A lower corner lies on cuts, and belongs to its own cell.
			var point []interval.Float
			for _, side := range p.Box(leaf) {
				point = append(point, interval.Point(property.Pick(d, side.Low, expr.Middle(side))))
			}
			met, covered := read.Leaves(nil, point)
			if !covered || len(met) != 1 {
				d.Fatalf("%v lies in the cells %v", point, met)
			}
			plan := found[slices.IndexFunc(found, func(l Leaf) bool { return l.Cell == int(met[0]) })].Plan
			if entries[leaf] == Unvisited && plan == nil {
				continue
			}
			if entries[leaf] == Unvisited || plan != &plans[-2-entries[leaf]] || !slices.Equal(read.Box(int(met[0])), p.Box(leaf)) {
				d.Fatalf("%v has another plan or box once it is read", point)
			}
		}
	})
}
