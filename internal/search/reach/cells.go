package reach

import (
	"context"
	"log/slog"
	"math"
	"runtime/debug"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

const (
	// A grid is quick in fewStates, and of no use past maxCellStates.
	fewStates, maxCellStates = 3, 6
	// coarsest is the longest side of a cell, in the size of its state. Away from the simulated hull it grows with the distance.
	coarsest = 1.0 / 8
	// surroundings is how far, in the size of a state, cells may lie outside the simulated hull.
	surroundings = 16
	// arcWork is what placing a front in one cell counts for.
	arcWork = 64
	// maxMemory keeps a cover within the checker's limits on nodes and arcs.
	maxMemory = 384 << 20
)

func hasFewStates(s *Search, _ Budget) bool {
	return 0 < len(s.states) && len(s.states) <= fewStates && !s.survey.diverges
}

func hasSeveralStates(s *Search, _ Budget) bool {
	return fewStates < len(s.states) && len(s.states) <= maxCellStates && !s.survey.diverges
}

// grid is one search for cells.
type grid struct {
	*Search
	budget   Budget
	found    cover.Cover
	steppers cover.Steppers
	cells    *cover.Partition
	// arena is where cells are followed. One outside it is a failure.
	arena []interval.Float
	// leaps has the plan of each cell, if it has steps. A cell keeps it until it is halved.
	leaps []leap
	// nodes numbers all that were ever met, and outcomes has where their plans end.
	nodes    cover.Nodes
	outcomes []outcome
	starts   []*piece
	// spent is the work of earlier machines, and of placing fronts.
	spent  int64
	leaves []int32
}

// piece is a box of a start, or two halves.
type piece struct {
	start, steps, side int
	box                []interval.Float
	shares             []float64
	outcome
	halves []*piece
}

// byCells covers the runs by boxes, and halves those through which a spurious run goes until there is none.
func byCells(ctx context.Context, s *Search, budget Budget) (*proof.Cover, error) {
	g := &grid{Search: s, budget: budget, found: s.charted}
	if jumps := s.jumps(); !jumps.IsEverything() {
		// With too many cases, both sides of each jump are enclosed at once.
		if cased, err := s.charts(ctx, jumps); err == nil {
			g.found = cased
		}
	}
	for k, side := range s.survey.hull {
		room := surroundings / s.survey.weights[k]
		g.arena = append(g.arena, interval.Float{Low: side.Low - room, High: side.High + room})
		// Cuts at 0 and at powers of two are exact, so a state can be seen to keep its sign.
		_, exponent := math.Frexp(max(g.arena[k].High, -g.arena[k].Low))
		g.found.Box = append(g.found.Box, interval.Float{Low: -math.Ldexp(1, exponent), High: math.Ldexp(1, exponent)})
	}
	g.cells = cover.NewPartition(g.found.Box)
	for k, start := range g.found.Starts {
		g.starts = append(g.starts, &piece{start: k, box: start.Chart.Box()})
	}
	for fineness := coarsest; ; {
		if err := g.halveInputs(ctx, fineness); err != nil {
			return nil, err
		}
		span := trace.Start(ctx, trace.Stage, "follow the cells", slog.Float64("fineness", fineness))
		graph, err := g.explore(ctx)
		span.Add(slog.Int("nodes", len(graph.vertices)), slog.Int("arcs", graph.arcs))
		span.End(err)
		if err != nil {
			return nil, err
		}
		faults := graph.faults()
		if len(faults) == 0 {
			return g.write(graph), nil
		}
		g.forget(graph)
		if fineness, err = g.refine(graph, faults); err != nil {
			return nil, err
		}
	}
}

// graph is what the runs reach in one round.
type graph struct {
	cover.Graph
	vertices []vertex
	// numbers has, by the grid's number of a node, one more than that of its vertex.
	numbers     []int32
	arcs, sides int
}

// vertex is a node or, if it has one, a piece of a start.
type vertex struct {
	node  int32
	piece *piece
	fails bool
}

func (g *grid) work() int64 { return g.spent + g.steppers[0].Work() }

func (g *grid) isSpent() bool { return g.work() > g.budget.Work }

func (g *grid) explore(ctx context.Context) (*graph, error) {
	reached := &graph{}
	// A pod has its limit in GOMEMLIMIT. Half is left for garbage.
	memory := min(maxMemory, debug.SetMemoryLimit(-1)/2)
	for queue := slices.Clone(g.starts); len(queue) > 0; queue = queue[1:] {
		queue = append(queue, queue[0].halves...)
		if queue[0].halves == nil {
			reached.vertices = append(reached.vertices, vertex{piece: queue[0]})
		}
	}
	for len(reached.Graph) < len(reached.vertices) {
		wave := slices.Clone(reached.vertices[len(reached.Graph):min(len(reached.vertices), len(reached.Graph)+cover.Batch)])
		g.follow(ctx, wave)
		for _, v := range wave {
			g.connect(reached, g.outcomeOf(v))
		}
		if ctx.Err() != nil {
			return reached, ctx.Err()
		}
		if g.isSpent() || g.bytes(reached) > memory {
			return reached, ErrSpent
		}
	}
	return reached, nil
}

// bytes is about what the grid and one round's graph hold.
func (g *grid) bytes(reached *graph) int64 {
	const perNode, perArc, perSide = 256, 12, 16
	return int64(perNode*len(g.nodes.List) + perArc*reached.arcs + perSide*reached.sides)
}

// forget drops the outcomes of the nodes that runs no longer reach.
func (g *grid) forget(reached *graph) {
	for node := range g.outcomes {
		if node >= len(reached.numbers) || reached.numbers[node] == 0 {
			g.outcomes[node] = outcome{}
		}
	}
}

func (g *grid) outcomeOf(v vertex) *outcome {
	if v.piece != nil {
		return &v.piece.outcome
	}
	return &g.outcomes[v.node]
}

// connect adds the arcs of the next vertex.
func (g *grid) connect(reached *graph, o *outcome) {
	from := len(reached.Graph)
	reached.Graph = append(reached.Graph, nil)
	if o.fails || slices.ContainsFunc(o.landings, g.leavesArena) {
		reached.vertices[from].fails = true
		return
	}
	var arcs []cover.Arc
	for _, l := range o.landings {
		g.place(l.boxes)
		reached.sides += len(l.boxes)
		for _, run := range l.runs {
			for _, leaf := range g.leaves {
				arcs = append(arcs, cover.Arc{To: g.vertexOf(reached, cover.Node{Cell: leaf, State: int32(run.State)}), Accepting: run.Accepted})
			}
		}
	}
	reached.Graph[from] = slices.Clip(arcs)
	reached.arcs += len(arcs)
	g.spent += arcWork * int64(len(arcs))
}

func (g *grid) leavesArena(l landing) bool {
	for k, side := range l.boxes {
		if limit := g.arena[k%len(g.arena)]; side.Low < limit.Low || side.High > limit.High {
			return true
		}
	}
	return false
}

// place finds the leaves that some boxes meet. It first halves those that no run has met, until they are fine enough to follow.
// Once the work is spent, what it finds means nothing.
func (g *grid) place(boxes []interval.Float) {
	g.leaves = nil
	for halved := true; halved && !g.isSpent(); {
		halved = false
		g.leaves, _ = g.cells.Meeting(boxes)
		for _, leaf := range g.leaves {
			if int(leaf) < len(g.leaps) && g.leaps[leaf].steps != 0 {
				continue
			}
			g.spent += arcWork
			own := g.cells.Box(int(leaf))
			if side, length := g.survey.widest(own); length > coarsest+g.survey.distance(own) {
				g.cells.Split(int(leaf), own, side)
				halved = true
			}
		}
	}
}

func (g *grid) vertexOf(reached *graph, node cover.Node) int32 {
	number := g.nodes.Number(node)
	g.outcomes = append(g.outcomes, make([]outcome, len(g.nodes.List)-len(g.outcomes))...)
	reached.numbers = append(reached.numbers, make([]int32, len(g.nodes.List)-len(reached.numbers))...)
	if reached.numbers[number] == 0 {
		reached.vertices = append(reached.vertices, vertex{node: number})
		reached.numbers[number] = int32(len(reached.vertices))
	}
	return reached.numbers[number] - 1
}

// write keeps the cells that runs reach.
func (g *grid) write(reached *graph) *proof.Cover {
	var listed Plans
	entries := map[leap]int32{}
	isReached := make([]bool, g.cells.Len())
	for _, v := range reached.vertices {
		if v.piece == nil {
			isReached[g.nodes.List[v.node].Cell] = true
		}
	}
	g.found.Cells = g.cells.Tree(func(leaf int) int32 {
		if !isReached[leaf] {
			return cover.Unvisited
		}
		l := g.leaps[leaf]
		if _, known := entries[l]; !known {
			entries[l] = listed.Entry(cover.Plan{Steps: int(l.steps), Cuts: int(l.cuts)})
		}
		return entries[l]
	})
	g.found.Starts = slices.Clone(g.found.Starts)
	for k, whole := range g.starts {
		g.found.Starts[k].Tree = whole.write(nil, &listed)
	}
	g.found.Plans = listed.List
	return &proof.Cover{Cover: g.found}
}

func (p *piece) write(tree cover.Tree, listed *Plans) cover.Tree {
	if p.halves == nil {
		return append(tree, listed.Entry(cover.Plan{Steps: p.steps}))
	}
	return p.halves[1].write(p.halves[0].write(append(tree, int32(p.side)), listed), listed)
}
