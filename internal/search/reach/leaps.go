package reach

import (
	"context"
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// The plan of a cell takes several steps. With one, slow dynamics would never leave a cell, and each step would add
// a cell's size. The weights were fitted to random plants of two and three states.
const (
	maxLeap = 32
	// A leap's excess is a cell, and these shares of its front's length and errors.
	lengthCost, errorCost = 0.3, 8
	// A leap is given up once its excess for each step is patience times the least so far.
	patience = 1.15
	// It also ends at a front of longestFront cells, or at more than leapFronts branches, which would have too many arcs.
	longestFront, leapFronts = 6, 4
	// cutRate is how many cuts a front gets each time that its length doubles.
	cutRate = 1.25
)

// leap is the plan of a cell.
type leap struct {
	steps int16
	cuts  int8
}

// outcome is the end of a plan.
type outcome struct {
	known, fails bool
	landings     []landing
}

type landing struct {
	boxes []interval.Float
	runs  []cover.Run
}

// follow finds the outcomes that are not known. The first node of a cell chooses its plan, so the others wait for that.
func (g *grid) follow(ctx context.Context, wave []vertex) {
	const chosen = -1
	g.leaps = append(g.leaps, make([]leap, g.cells.Len()-len(g.leaps))...)
	var first, second []vertex
	for _, v := range wave {
		switch {
		case g.outcomeOf(v).known:
		case v.piece != nil:
			first = append(first, v)
		case g.leaps[g.nodes.List[v.node].Cell].steps == 0:
			g.leaps[g.nodes.List[v.node].Cell].steps = chosen
			first = append(first, v)
		default:
			second = append(second, v)
		}
	}
	for _, jobs := range [][]vertex{first, second} {
		g.steppers.Each(len(jobs), func(s *cover.Stepper, job int) {
			if v := jobs[job]; v.piece != nil {
				g.followPiece(s, v.piece)
			} else {
				g.outcomes[v.node] = g.followNode(ctx, s, g.nodes.List[v.node])
			}
		})
	}
}

func (g *grid) followPiece(s *cover.Stepper, p *piece) {
	fronts, err := s.Begin(p.start, p.box, cover.NoControl)
	p.steps = 1
	if len(fronts) > 0 {
		p.shares = fronts[0].Shares(g.survey.weights)
	}
	p.outcome = outcomeOf(fronts, leap{}, err)
}

func (g *grid) followNode(ctx context.Context, s *cover.Stepper, node cover.Node) outcome {
	box := g.cells.Box(int(node.Cell))
	fronts := []cover.Front{{Zonotope: cover.FromBox(box), Runs: []cover.Run{{State: int(node.State)}}}}
	var err error
	if l := &g.leaps[node.Cell]; l.steps > 0 {
		fronts, err = s.Complete(ctx, fronts, &cover.Plan{Steps: int(l.steps)}, 0)
	} else {
		_, size := g.survey.widest(box)
		*l, fronts, err = g.bestLeap(s, fronts, size)
	}
	return outcomeOf(fronts, g.leaps[node.Cell], err)
}

// bestLeap goes on from a cell while that lessens the excess for each step. The cells that a front meets add about
// their size to it, once for the whole leap.
func (g *grid) bestLeap(s *cover.Stepper, fronts []cover.Front, size float64) (best leap, end []cover.Front, failure error) {
	least := math.Inf(1)
	best.steps = 1
	for steps := 1; steps <= maxLeap; steps++ {
		var err error
		fronts, err = s.Step(fronts, cover.NoControl)
		// A later step that fails is left to the cells before it.
		if steps == 1 {
			failure = err
		}
		length, errors := 0.0, 0.0
		for _, front := range fronts {
			_, own := g.survey.widest(front.Box)
			length, errors = max(length, own), max(errors, 2*g.survey.largest(front.Errors()))
		}
		excess := (size + lengthCost*length + errorCost*errors) / float64(steps)
		if err != nil || steps > 1 && (excess > patience*least || length > longestFront*size || len(fronts) > leapFronts) {
			break
		}
		if excess < least {
			least, end = excess, fronts
			best = leap{int16(steps), int8(min(max(math.Ceil(cutRate*math.Log2(length/size)), 0), cover.MaxCuts))}
		}
		if len(fronts) == 0 {
			break
		}
	}
	return best, end, failure
}

func outcomeOf(fronts []cover.Front, l leap, err error) outcome {
	o := outcome{known: true, fails: err != nil}
	for _, front := range fronts {
		o.landings = append(o.landings, landing{front.Pieces(int(l.cuts)), front.Runs})
	}
	return o
}
