package control

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

const (
	// Cells along the guides are at first coarsest long, as a share of the arena. Each round divides that by refinement.
	coarsest, finest, refinement = 1.0 / 16, 1e-5, 2
	// A cell is as long as grading*sqrt(fineness) times its distance from a guide. So every cell gets fine in the end.
	grading = 2.5
	// The arena goes beyond the guides by so much of their hull.
	surroundings = 0.5
	// startCells is the length of a lost piece of a start, in cells.
	startCells = 2
)

// layOut starts the game anew, in an arena round the guides and round what the formula compares with.
func (g *game) layOut() {
	compared := laterReads(g.setting.Problem, g.setting.Automaton)
	g.arena = nil
	for k, v := range g.charted.States {
		room := surroundings * width(g.hull[k])
		side := interval.Float{Low: g.hull[k].Low - room, High: g.hull[k].High + room}
		usual := interval.Float{Low: g.sketch.scaling.Value(v, -1), High: g.sketch.scaling.Value(v, 1)}
		if slices.Contains(compared, v) || width(side) < finest*width(usual) {
			side = side.Hull(usual)
		}
		g.arena = append(g.arena, roundedOut(side))
	}
	g.cells = cover.NewPartition(g.arena)
	g.fineness = coarsest
	g.starts = g.wholeStarts()
	g.sites, g.entries = nil, nil
	for _, whole := range g.starts {
		g.entries = append(g.entries, &site{piece: whole})
	}
}

// roundedOut gives a side ends with few binary digits, so that the table's bounds are short.
func roundedOut(x interval.Float) interval.Float {
	const digits = 4
	_, exponent := math.Frexp(width(x))
	unit := math.Ldexp(1, exponent-digits)
	return interval.Float{Low: unit * math.Floor(x.Low/unit), High: unit * math.Ceil(x.High/unit)}
}

// widest returns the side of a box that is the greatest share of the arena's, with that share.
func (g *game) widest(box []interval.Float) (side int, length float64) {
	for k, x := range box {
		if own := width(x) / width(g.arena[k]); own > length {
			side, length = k, own
		}
	}
	return side, length
}

// distance is that between the middles of two boxes, as a share of the arena.
func (g *game) distance(a, b []interval.Float) (length float64) {
	for k, side := range g.arena {
		length = max(length, math.Abs(expr.Middle(a[k])-expr.Middle(b[k]))/width(side))
	}
	return length
}

func (at *site) isWon() bool {
	return at != nil && len(at.nodes) > 0 && !slices.ContainsFunc(at.nodes, func(n *node) bool { return !n.isWon })
}

func (g *game) lostEntries() []*site {
	return slices.DeleteFunc(slices.Clone(g.entries), (*site).isWon)
}

// refine halves what is lost: the starts, and the cells near the guides.
func (g *game) refine(ctx context.Context) {
	var entries []*site
	for _, entry := range g.entries {
		if entry.isWon() {
			entries = append(entries, entry)
		} else {
			entries = g.cutStart(ctx, entries, entry.piece)
		}
	}
	g.entries = entries
	var points [][]float64
	for _, entry := range g.lostEntries() {
		points = append(points, middleOf(entry.box))
	}
	for _, guide := range g.guides {
		points = append(points, g.sketch.path(guide)...)
	}
	g.cutAround(ctx, points, g.fineness)
	// Until a run can stay at home nothing is won, and a small goal needs finer cells than the way to it.
	if g.home != nil && !slices.ContainsFunc(g.nodes, g.isSettled) {
		g.cutAround(ctx, [][]float64{middleOf(g.home)}, g.fineness*g.fineness/coarsest)
	}
}

// cutAround makes the cells at some points no longer than least, and those further away longer by degrees.
func (g *game) cutAround(ctx context.Context, points [][]float64, least float64) {
	slope := grading * math.Sqrt(g.fineness)
	for length := 2 * coarsest; length >= max(least, finest) && !g.isSpent(ctx); length /= 2 {
		seen := map[[maxGameStates]int]bool{}
		for _, point := range points {
			var bucket [maxGameStates]int
			near := make([]interval.Float, len(point))
			for k, side := range g.arena {
				bucket[k] = int((point[k] - side.Low) / width(side) / length)
				radius := width(side) * length / slope
				near[k] = interval.Float{Low: max(point[k]-radius, side.Low), High: min(point[k]+radius, side.High)}
			}
			if !seen[bucket] {
				seen[bucket] = true
				g.cutCells(near, length)
			}
		}
	}
}

// cutStart appends the sites of the parts of a piece, none of which is longer than startCells.
func (g *game) cutStart(ctx context.Context, entries []*site, p *piece) []*site {
	const pieceWork = 1 << 13
	g.spent += pieceWork
	box := boxAround(g.sketch.unscaled(g.middle(p)))
	side, longest := 0, 0.0
	for _, a := range g.axes(p) {
		low, high := boxAround(g.sketch.unscaled(a.low)), boxAround(g.sketch.unscaled(a.high))
		if length := g.distance(low, high); length > longest {
			side, longest = a.side, length
		}
	}
	if longest > startCells*g.fineness && !g.isSpent(ctx) {
		p.halve(side)
		return g.cutStart(ctx, g.cutStart(ctx, entries, p.halves[0]), p.halves[1])
	}
	// The moves of a start are measured against a cell round it.
	for k := range box {
		radius := startCells * g.fineness * width(g.arena[k]) / 2
		box[k] = interval.Float{Low: box[k].Low - radius, High: box[k].High + radius}
	}
	return append(entries, &site{box: box, piece: p})
}

// cutCells halves the leaves that meet a box and are not won, until none is longer than a length.
func (g *game) cutCells(near []interval.Float, length float64) {
	const rounding = 1 + 1e-9
	for halved := true; halved; {
		halved = false
		g.sites = append(g.sites, make([]*site, g.cells.Len()-len(g.sites))...)
		g.leaves, _ = g.cells.Leaves(g.leaves[:0], near)
		g.spent += arcWork * int64(len(g.leaves))
		for _, leaf := range g.leaves {
			if g.sites[leaf] == nil {
				g.sites[leaf] = &site{box: g.cells.Box(int(leaf))}
			}
			at := g.sites[leaf]
			if side, own := g.widest(at.box); own > length*rounding && !at.isWon() {
				g.cells.Split(int(leaf), at.box, side)
				g.sites[leaf] = nil
				halved = true
			}
		}
	}
}
