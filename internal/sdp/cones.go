package sdp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Limits on the dense matrices that the solver forms.
const (
	maxDenseOrder = 10000
	maxDenseCells = 1 << 25
)

// program is a Problem arranged by block, with each constraint scaled to length 1. A linear variable
// is a block of order 1.
type program struct {
	cones []cone
	free  []freeColumn
	b     []float64
	// length is what each constraint was divided by.
	length []float64
	// order is the sum of the cones' orders. The two scales make residuals relative.
	order               int
	rhsScale, costScale float64
}

type cone struct {
	cost  square
	parts []part
}

// part is the share of one constraint in one block. It lists both triangles, sorted by row.
type part struct {
	constraint int
	cells      []cell
}

type cell struct {
	row, col int
	value    float64
}

// freeColumn holds a free variable's cost and its coefficient in each constraint.
type freeColumn struct {
	cost  float64
	terms []Term
}

func arrange(p *Problem) (*program, error) {
	cells := float64(p.Linear)
	for _, n := range p.Blocks {
		cells += float64(n) * float64(n)
	}
	if max(len(p.Constraints), p.Free) > maxDenseOrder || cells > maxDenseCells {
		return nil, fmt.Errorf("the problem is too large: the limits are %d constraints, as many free variables, and %d elements in all blocks", maxDenseOrder, maxDenseCells)
	}
	g := &program{free: make([]freeColumn, p.Free), rhsScale: 1, costScale: 1}
	for _, n := range slices.Concat(p.Blocks, slices.Repeat([]int{1}, p.Linear)) {
		g.cones, g.order = append(g.cones, cone{cost: newSquare(n)}), g.order+n
	}
	for _, e := range p.bothTriangles(&p.Objective) {
		g.cones[e.Block].cost.row(e.Row)[e.Col] += e.Value
		g.costScale = max(g.costScale, 1+math.Abs(e.Value))
	}
	for _, t := range p.Objective.Free {
		g.free[t.Index].cost += t.Value
		g.costScale = max(g.costScale, 1+math.Abs(t.Value))
	}
	for i := range p.Constraints {
		g.addConstraint(p.bothTriangles(&p.Constraints[i].Form), p.Constraints[i].Free, p.Constraints[i].RHS)
	}
	for _, c := range g.cones {
		// The Schur complement pairs each part with the later ones, which is cheapest if they are sparser.
		slices.SortStableFunc(c.parts, func(a, b part) int { return cmp.Compare(len(b.cells), len(a.cells)) })
	}
	return g, nil
}

func (p *Problem) bothTriangles(f *Form) []Entry {
	entries := slices.Clone(f.Entries)
	for _, e := range f.Entries {
		if e.Row != e.Col {
			entries = append(entries, Entry{e.Block, e.Col, e.Row, e.Value})
		}
	}
	for _, t := range f.Linear {
		entries = append(entries, Entry{Block: len(p.Blocks) + t.Index, Value: t.Value})
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Row, b.Row)) })
	return entries
}

func (g *program) addConstraint(entries []Entry, free []Term, rhs float64) {
	i, length := len(g.b), 0.0
	for _, e := range entries {
		length = math.Hypot(length, e.Value)
	}
	for _, t := range free {
		length = math.Hypot(length, t.Value)
	}
	length = cmp.Or(length, 1)
	g.b, g.length, g.rhsScale = append(g.b, rhs/length), append(g.length, length), max(g.rhsScale, 1+math.Abs(rhs))
	for _, e := range entries {
		c := &g.cones[e.Block]
		if len(c.parts) == 0 || c.parts[len(c.parts)-1].constraint != i {
			c.parts = append(c.parts, part{constraint: i})
		}
		last := &c.parts[len(c.parts)-1]
		last.cells = append(last.cells, cell{e.Row, e.Col, e.Value / length})
	}
	for _, t := range free {
		g.free[t.Index].terms = append(g.free[t.Index].terms, Term{i, t.Value / length})
	}
}

// residual returns target - A(x) - F*z.
func (g *program) residual(target []float64, x []square, z []float64) []float64 {
	rest := slices.Clone(target)
	for k, c := range g.cones {
		for _, p := range c.parts {
			rest[p.constraint] -= p.dot(x[k])
		}
	}
	for j, value := range z {
		g.free[j].addTo(rest, -value)
	}
	return rest
}

func (p part) dot(x square) float64 {
	sum := 0.0
	for _, c := range p.cells {
		sum += c.value * x.data[c.row*x.n+c.col]
	}
	return sum
}

// adjoint returns the block of sum y_i A_i.
func (c cone) adjoint(y []float64) square {
	sum := newSquare(c.cost.n)
	for _, p := range c.parts {
		for _, e := range p.cells {
			sum.data[e.row*sum.n+e.col] += e.value * y[p.constraint]
		}
	}
	return sum
}

func (f freeColumn) dot(y []float64) float64 {
	sum := 0.0
	for _, t := range f.terms {
		sum += t.Value * y[t.Index]
	}
	return sum
}

func (f freeColumn) addTo(y []float64, scale float64) {
	for _, t := range f.terms {
		y[t.Index] += scale * t.Value
	}
}

func inner(x, s []square) float64 {
	sum := 0.0
	for k := range x {
		sum += floats.Dot(x[k].data, s[k].data)
	}
	return sum
}
