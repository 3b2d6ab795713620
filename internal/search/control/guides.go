package control

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// newGuides is how many lost starts get a run of their own in one round.
const newGuides = 4

// findGuides optimises runs from the middle and the faces of each start.
func (g *game) findGuides(ctx context.Context, limit int64) {
	g.hull = boxAround(g.sketch.unscaled(g.scouts[0].from))
	for k, whole := range g.wholeStarts() {
		g.addGuide(g.scouts[k])
		for _, a := range g.axes(whole) {
			for _, from := range []numeric.Point{a.low, a.high} {
				guide := scout{from: from, controls: []int{0}}
				if g.Work() < limit {
					guide = g.guideFrom(ctx, from, g.scouts[k])
				}
				g.addGuide(guide)
			}
		}
	}
}

func (g *game) addGuide(guide scout) {
	g.guides = append(g.guides, guide)
	for _, point := range g.sketch.path(guide) {
		for k, x := range point {
			g.hull[k] = g.hull[k].Hull(interval.Point(x))
		}
	}
}

// guideFrom returns a good run from a start. It adapts a known one, if that will do.
func (g *game) guideFrom(ctx context.Context, from numeric.Point, known scout) scout {
	if adapted := g.sketch.polish(ctx, known.controls, []numeric.Point{from}); adapted.violation() < 0 {
		return adapted
	}
	return g.sketch.explore(ctx, from)
}

// renewGuides optimises runs from a few lost starts, and forgets the others once most starts are won. It widens the
// arena if a run leaves it, and fails if one is doomed.
func (g *game) renewGuides(ctx context.Context) error {
	if len(g.entries) == len(g.starts) {
		return nil
	}
	lost := slices.DeleteFunc(g.lostEntries(), func(entry *site) bool { return !g.hasTrace(entry.piece) })
	if 0 < len(lost) && 2*len(lost) < len(g.entries) {
		g.guides = nil
	}
	numeric.Seeded().Shuffle(len(lost), func(i, j int) { lost[i], lost[j] = lost[j], lost[i] })
	for _, entry := range lost[:min(len(lost), newGuides)] {
		guide := g.guideFrom(ctx, g.middle(entry.piece), g.scouts[entry.piece.start])
		if guide.doom > 0 {
			return ErrNoRun
		}
		g.addGuide(guide)
	}
	for k, side := range g.hull {
		if side.Low < g.arena[k].Low || side.High > g.arena[k].High {
			g.layOut()
		}
	}
	return nil
}
