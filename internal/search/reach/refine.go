package reach

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
)

const (
	// fading is the share of a cell's blame that goes to those one arc before it, since errors fade as runs go on.
	fading = 0.8
	// halvedShare is the share of the cells before a fault that one round halves.
	halvedShare = 0.4
	// finest is the least length of a cell, in the size of its state. A property with any margin needs no finer ones.
	finest = 1e-7
	// maxInputHalvings bounds the pieces of a chart, each of which is a step from every cell.
	maxInputHalvings = 6
)

var errNoMargin = errors.New("a run that seems to violate the formula goes through cells that cannot be made finer")

// faults lists the vertices that fail, and those on accepting cycles.
func (reached *graph) faults() (faults []int) {
	for k, v := range reached.vertices {
		if v.fails {
			faults = append(faults, k)
		}
	}
	return append(faults, reached.Recurrent()...)
}

// distances gives each vertex the fewest arcs to a fault, or -1.
func (reached *graph) distances(faults []int) []int32 {
	// The sources of the arcs into vertex k are sources[first[k]:first[k+1]].
	first := make([]int32, len(reached.Graph)+1)
	for _, arcs := range reached.Graph {
		for _, arc := range arcs {
			first[arc.To]++
		}
	}
	for k := range reached.Graph {
		first[k+1] += first[k]
	}
	sources := make([]int32, first[len(reached.Graph)])
	for from, arcs := range reached.Graph {
		for _, arc := range arcs {
			first[arc.To]--
			sources[first[arc.To]] = int32(from)
		}
	}
	distances := slices.Repeat([]int32{-1}, len(reached.Graph))
	for _, k := range faults {
		distances[k] = 0
	}
	for queue := faults; len(queue) > 0; queue = queue[1:] {
		for _, from := range sources[first[queue[0]]:first[queue[0]+1]] {
			if distances[from] < 0 {
				distances[from] = distances[queue[0]] + 1
				queue = append(queue, int(from))
			}
		}
	}
	return distances
}

// suspect is a vertex from which a fault is reached.
type suspect struct {
	vertex
	length, blame float64
}

// refine halves the cells and starts that are most to blame: the large ones shortly before a fault. It returns the
// usual length of those.
func (g *grid) refine(reached *graph, faults []int) (fineness float64, err error) {
	var suspects []suspect
	for k, distance := range reached.distances(faults) {
		if distance < 0 {
			continue
		}
		if length := g.length(reached.vertices[k]); length > finest {
			blame := math.Log(length) + float64(distance)*math.Log(fading)
			suspects = append(suspects, suspect{reached.vertices[k], length, blame})
		}
	}
	if len(suspects) == 0 {
		return 0, errNoMargin
	}
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(b.blame, a.blame) })
	suspects = suspects[:1+int(halvedShare*float64(len(suspects)-1))]
	halved := map[int32]bool{}
	for _, s := range suspects {
		if s.piece != nil {
			g.halvePiece(s.piece)
			continue
		}
		if cell := g.nodes.List[s.node].Cell; !halved[cell] {
			halved[cell] = true
			box := g.cells.Box(int(cell))
			side, _ := g.survey.widest(box)
			g.cells.Split(int(cell), box, side)
		}
		g.outcomes[s.node] = outcome{}
	}
	return suspects[len(suspects)/2].length, nil
}

func (g *grid) length(v vertex) (length float64) {
	if v.piece == nil {
		_, length = g.survey.widest(g.cells.Box(int(g.nodes.List[v.node].Cell)))
		return length
	}
	if len(v.piece.box) == 0 {
		return 0
	}
	if len(v.piece.shares) == 0 {
		// The first step fails, so only the chart can say how large the piece is.
		side := sideToHalve(g.found.Starts[v.piece.start].Chart, v.piece.box, nil)
		return width(v.piece.box[side]) / (width(g.starts[v.piece.start].box[side]) + math.SmallestNonzeroFloat64)
	}
	return 2 * slices.Max(v.piece.shares)
}

func (g *grid) halvePiece(p *piece) {
	p.side = sideToHalve(g.found.Starts[p.start].Chart, p.box, p.shares)
	lower, upper := cover.Halves(p.box, p.side)
	p.halves = []*piece{{start: p.start, box: lower}, {start: p.start, box: upper}}
	p.outcome = outcome{}
}

// halveInputs cuts the charts so finely that their boxes add about one cell to a front. An input that only moves one
// state, and does so linearly, adds nothing.
func (g *grid) halveInputs(ctx context.Context, fineness float64) error {
	if g.steppers == nil {
		if err := g.compile(ctx); err != nil {
			return err
		}
	}
	for k := range g.found.Charts {
		total := 0
		for _, axis := range g.found.Charts[k].Axes {
			total += axis.Halvings
		}
		axis, excess := g.excess(k)
		if total == maxInputHalvings || excess <= 2*fineness {
			continue
		}
		g.found.Charts = slices.Clone(g.found.Charts)
		g.found.Charts[k].Axes = slices.Clone(g.found.Charts[k].Axes)
		g.found.Charts[k].Axes[axis].Halvings++
		clear(g.outcomes)
		clear(g.leaps)
		return g.compile(ctx)
	}
	return nil
}

func (g *grid) compile(ctx context.Context) error {
	if g.steppers != nil {
		g.spent = g.work()
	}
	machine, err := cover.NewMachine(ctx, g.setting, &g.found)
	if err == nil {
		g.steppers = machine.Steppers()
	}
	return err
}

// excess says how far a box round the successors of a point goes beyond them, and which axis of a chart is most to blame.
func (g *grid) excess(chart int) (axis int, excess float64) {
	var everywhere []cover.Run
	for _, i := range g.laterEdges() {
		if slices.Contains(g.found.Edges[i], chart) {
			everywhere = []cover.Run{{State: g.setting.Automaton.Edges[i].From}}
			break
		}
	}
	for _, point := range g.survey.ends {
		fronts, _ := g.steppers[0].Step([]cover.Front{{Zonotope: cover.FromBox(point), Runs: everywhere}}, cover.NoControl) // a failure has no fronts
		for _, front := range fronts {
			errors := g.survey.largest(front.Errors())
			for k, generator := range front.Inputs() {
				sizes := make([]float64, len(generator))
				for i, entry := range generator {
					sizes[i] = math.Abs(entry) * g.survey.weights[i]
				}
				slices.Sort(sizes)
				own := min(errors, sizes[len(sizes)-1]+errors/float64(1+k))
				if len(sizes) > 1 {
					own += sizes[len(sizes)-2]
				}
				if own > excess && k < len(g.found.Charts[chart].Axes) {
					axis, excess = k, own
				}
			}
		}
	}
	return axis, excess
}
