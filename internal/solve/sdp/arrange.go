package sdp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// Limits on the dense matrices that the solver forms.
const (
	maxDenseCells = 1 << 24
	maxFree       = 10000
)

// program is a Problem arranged for the solver, with its iterate and all the memory that a step needs. Each
// constraint is scaled to length 1, and stands at its place in the Schur complement.
type program struct {
	blocks, dealt []*block
	// linear has the linear variables, and then the blocks of order 1.
	linear linearCone
	free   freeVariables
	schur  *schurComplement
	// length is what each constraint was divided by, and residual is b - A(X) - F*z.
	b, length, y, dy, residual, defect, search, scratch, bestY []float64
	// order is the sum of the cones' orders. The two scales make residuals relative.
	order int
	// primalStep and dualStep are the lengths of the step being taken, and target is the mu that it aims for.
	primalStep, dualStep, target float64
	// reach is how far the direction moves along search, and shift is the least that the Schur complement has needed.
	reach, shift float64
	// startSize is the largest element of the first X, and damping is what damp adds to the cost.
	startSize, damping float64
	// dualFeasible says that the dual residual is only rounding error.
	dualFeasible bool
	// negligible is a defect of the Newton system that cannot matter.
	negligible          float64
	rhsScale, costScale float64
	// threads work side by side on different blocks, or else together on each.
	threads, across, within linalg.Threads
	workspaces              []workspace
	// schurThreads is how many the Schur complement is worth.
	schurThreads linalg.Threads
}

// column is a scalar variable's cost, and its coefficients in rising order of place.
type column struct {
	cost   float64
	places []int
	values []float64
}

func (c *column) dot(y []float64) (sum float64) {
	for k, place := range c.places {
		sum += c.values[k] * y[place]
	}
	return sum
}

func (c *column) addTo(y []float64, scale float64) {
	for k, place := range c.places {
		y[place] += scale * c.values[k]
	}
}

func (c *column) add(place int, value float64) {
	if last := len(c.places) - 1; last >= 0 && c.places[last] == place {
		c.values[last] += value
	} else {
		c.places = append(c.places, place)
		c.values = append(c.values, value)
	}
}

// arrange sets long columns aside only for a rough solution, since that costs the last digits.
func arrange(p *Problem, isRough bool) (*program, error) {
	cells := 0.0
	for _, n := range p.Blocks {
		cells += float64(n) * float64(n)
	}
	if p.Free > maxFree || cells+float64(p.Linear) > maxDenseCells {
		return nil, fmt.Errorf("the problem is too large: the limits are %d free variables, and %d elements in all blocks", maxFree, maxDenseCells)
	}
	// The first pass numbers the constraints as given, to learn which of them meet in a cone.
	given := make([]int, len(p.Constraints))
	for i := range given {
		given[i] = i
	}
	cliques, weight := read(p, given, isRough).cliques()
	schur, err := linalg.NewSparse(len(given), cliques, weight)
	if err != nil {
		return nil, fmt.Errorf("the problem has too many constraints: %w", err)
	}
	for i, place := range schur.Place {
		given[place] = i
	}
	g := read(p, given, isRough)
	g.schur = &schurComplement{Sparse: schur}
	g.allocate()
	return g, nil
}

// read sorts the coefficients by cone, with the constraints in the given order.
func read(p *Problem, order []int, isRough bool) *program {
	g := &program{rhsScale: 1, costScale: 1, shift: leastShift}
	g.linear.columns = make([]column, p.Linear)
	g.free.columns = make([]column, p.Free)
	// home is the place of each of the problem's blocks in g.blocks or, for order 1, among the linear columns.
	home := make([]int, len(p.Blocks))
	for k, n := range p.Blocks {
		home[k] = len(g.blocks)
		if n == 1 {
			home[k] = len(g.linear.columns)
			g.linear.columns = append(g.linear.columns, column{})
		} else if n > 1 {
			g.blocks = append(g.blocks, &block{n: n})
		}
	}
	const objective = -1
	add := func(place int, f *Form, scale float64) {
		scalar := func(c *column, value float64) {
			if place == objective {
				c.cost += value
			} else {
				c.add(place, value*scale)
			}
		}
		for _, e := range f.Entries {
			if p.Blocks[e.Block] == 1 {
				scalar(&g.linear.columns[home[e.Block]], e.Value)
				continue
			}
			b := g.blocks[home[e.Block]]
			if place == objective {
				b.costs = append(b.costs, b.newEntry(e, 1))
			} else {
				b.add(place, b.newEntry(e, scale))
			}
		}
		for _, t := range f.Linear {
			scalar(&g.linear.columns[t.Index], t.Value)
		}
		for _, t := range f.Free {
			scalar(&g.free.columns[t.Index], t.Value)
		}
	}
	add(objective, &p.Objective, 1)
	_, largest := p.Objective.sizes()
	g.costScale += largest
	for place, i := range order {
		c := &p.Constraints[i]
		length, _ := c.sizes()
		length = cmp.Or(length, 1)
		g.b = append(g.b, c.RHS/length)
		g.length = append(g.length, length)
		g.rhsScale = max(g.rhsScale, 1+math.Abs(c.RHS))
		add(place, &c.Form, 1/length)
	}
	if isRough {
		g.linear.long = g.setAside()
	}
	g.free.chooseJoined(g)
	return g
}

// sizes returns the Euclidean length of a form, and its largest coefficient.
func (f *Form) sizes() (length, largest float64) {
	terms := slices.Concat(f.Linear, f.Free)
	for _, e := range f.Entries {
		largest = max(largest, math.Abs(e.Value))
	}
	for _, t := range terms {
		largest = max(largest, math.Abs(t.Value))
	}
	if largest == 0 {
		return 0, 0
	}
	for _, e := range f.Entries {
		length += e.Value / largest * e.Value / largest
		if e.Row != e.Col {
			length += e.Value / largest * e.Value / largest
		}
	}
	for _, t := range terms {
		length += t.Value / largest * t.Value / largest
	}
	return largest * math.Sqrt(length), largest
}

// cliques lists the constraints that meet in each cone, and how many entries each constraint has.
func (g *program) cliques() (cliques [][]int, weight []int) {
	weight = make([]int, len(g.b))
	for _, b := range g.blocks {
		cliques = append(cliques, b.places())
		for _, p := range b.parts {
			weight[p.place] += p.end - p.first
		}
	}
	for j, c := range g.linear.columns {
		if !slices.Contains(g.linear.long, j) {
			cliques = append(cliques, c.places)
		}
	}
	for _, j := range g.free.joined {
		cliques = append(cliques, g.free.columns[j].places)
	}
	return cliques, weight
}

func vectors(length int, all ...*[]float64) {
	for _, v := range all {
		*v = make([]float64, length)
	}
}

func (g *program) allocate() {
	vectors(len(g.b), &g.y, &g.dy, &g.residual, &g.defect, &g.search, &g.scratch, &g.bestY)
	g.linear.allocate(g.schur)
	g.free.allocate(g.schur.Sparse, len(g.b))
	g.order = len(g.linear.columns)
	g.threads = linalg.AllThreads()
	for _, b := range g.blocks {
		b.allocate()
		g.order += b.n
	}
	g.planThreads()
	widest, tallest := 0, 0
	for _, b := range g.blocks {
		widest = max(widest, b.n)
		for _, p := range b.parts {
			tallest = max(tallest, len(p.rows)*b.n)
		}
	}
	g.workspaces = make([]workspace, max(g.across, g.schurThreads))
	for k := range g.workspaces {
		g.workspaces[k] = newWorkspace(widest, tallest)
	}
}

// planThreads plans the Schur complement, and shares out the work by its estimated cost.
func (g *program) planThreads() {
	const (
		// A nanosecond is worth about pace operations of a product.
		pace = 60
		// A pass over a block takes about cubesPerPass times the cube of its order, which overhead raises by paddedOrder.
		cubesPerPass, paddedOrder = 12, 10
		// Threads work together on a block that has dominantShare of all the work.
		dominantShare = 0.6
	)
	var cubes, largest, nanoseconds float64
	for _, b := range g.blocks {
		nanoseconds += b.planSchur(g.schur.Sparse)
		cube := math.Pow(float64(b.n+paddedOrder), 3)
		cubes += cube
		largest = max(largest, cube)
	}
	g.schurThreads = g.threads.For(pace * nanoseconds)
	if largest < dominantShare*cubes {
		g.across = g.threads.For(cubesPerPass * cubes)
		g.within = 1
	} else {
		g.across, g.within = 1, g.threads
	}
	// Dealing the blocks out from the largest gives each thread about the same work.
	g.dealt = slices.Clone(g.blocks)
	slices.SortStableFunc(g.dealt, func(a, b *block) int { return cmp.Compare(b.n, a.n) })
}

// each calls work on every block.
func (g *program) each(work func(g *program, b *block, at *workspace)) {
	if g.across == 1 {
		for _, b := range g.blocks {
			work(g, b, &g.workspaces[0])
		}
		return
	}
	g.across.Run(func(thread int) {
		for k := thread; k < len(g.dealt); k += int(g.across) {
			work(g, g.dealt[k], &g.workspaces[thread])
		}
	})
}
