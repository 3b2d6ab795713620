package cover

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// MaxCuts is the most that a plan may have.
const MaxCuts = 6

// Pieces returns boxes that hold the zonotope between them, one after another. Each cut halves the generator that is
// most oblique, so the boxes follow a slanting zonotope where its hull would not.
func (z *Zonotope) Pieces(cuts int) []interval.Float {
	// parts has the number of equal parts of each generator that is cut.
	parts := map[int]int{}
	var order []int
	for range cuts {
		j := z.mostOblique(parts)
		if j < 0 {
			break
		}
		if parts[j] == 0 {
			parts[j] = 1
			order = append(order, j)
		}
		parts[j] *= 2
	}
	boxes := make([]interval.Float, len(z.centre))
	for i := range boxes {
		sum := 0.0
		for j := range z.origins {
			if !slices.Contains(order, j) {
				sum += math.Abs(z.generator(j)[i])
			}
		}
		boxes[i] = interval.Point(z.centre[i]).Plus(within(raised(sum, len(z.origins))))
	}
	for _, j := range order {
		boxes = z.along(boxes, j, parts[j])
	}
	return z.clipped(boxes)
}

// mostOblique returns the generator whose parts move furthest along more than one side, or -1.
func (z *Zonotope) mostOblique(parts map[int]int) (most int) {
	most, greatest := -1, 0.0
	for j := range z.origins {
		sum, largest := 0.0, 0.0
		for i, entry := range z.generator(j) {
			if entry != 0 {
				share := math.Abs(entry) / z.spread[i]
				sum += share
				largest = max(largest, share)
			}
		}
		if sum-largest <= greatest {
			continue
		}
		if slant := (sum - largest) / float64(max(parts[j], 1)); slant > greatest {
			most, greatest = j, slant
		}
	}
	return most
}

// along adds each of some equal parts of a generator to each box. Their ends are exact, since parts is a power of two.
func (z *Zonotope) along(boxes []interval.Float, j, parts int) []interval.Float {
	generator := z.generator(j)
	moved := make([]interval.Float, 0, parts*len(boxes))
	step := make([]interval.Float, len(generator))
	for k := range parts {
		factor := interval.Float{Low: float64(2*k-parts) / float64(parts), High: float64(2*k+2-parts) / float64(parts)}
		for i, entry := range generator {
			step[i] = factor.Times(interval.Point(entry))
		}
		for at, side := range boxes {
			moved = append(moved, side.Plus(step[at%len(step)]))
		}
	}
	return moved
}

// clipped meets each box with the zonotope's own, in place, and drops those that miss it.
func (z *Zonotope) clipped(boxes []interval.Float) []interval.Float {
	kept := boxes[:0]
	for box := range slices.Chunk(boxes, max(len(z.Box), 1)) {
		meetsAll := true
		for i := range box {
			var meets bool
			box[i], meets = box[i].Meet(z.Box[i])
			meetsAll = meetsAll && meets
		}
		if meetsAll {
			kept = append(kept, box...)
		}
	}
	return kept
}

// Meeting lists, once each, the leaves that have a point of some boxes, and reports whether they have all. The result
// is good until the next call.
func (p *Partition) Meeting(boxes []interval.Float) (leaves []int32, covered bool) {
	p.met = p.met[:0]
	if len(p.box) == 0 {
		return append(p.met, 0), true
	}
	for box := range slices.Chunk(boxes, len(p.box)) {
		if p.met, covered = p.Leaves(p.met, box); !covered {
			return nil, false
		}
	}
	p.listed = append(p.listed, make([]bool, len(p.cells)-len(p.listed))...)
	leaves = slices.DeleteFunc(p.met, func(leaf int32) bool {
		repeats := p.listed[leaf]
		p.listed[leaf] = true
		return repeats
	})
	for _, leaf := range leaves {
		p.listed[leaf] = false
	}
	return leaves, true
}
