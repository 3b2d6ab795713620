package control

import (
	"context"
	"log/slog"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

const (
	// A game is played in at most so many states of the traces, and of the automaton.
	maxGameStates, maxGameAutomaton = 4, 24
	// A control is held for 1, 2, 4, ... steps, which makes so many actions.
	durations = 8
	// A move ends once its front has gone maxTravel cells or is maxGrowth cells wide. One that goes less than
	// minTravel hardly leaves its cell.
	minTravel, maxTravel, maxGrowth = 0.4, 6, 3
	// maxBreadth is the most cells that a move may meet, for each state on average.
	maxBreadth = 7
	// These keep a game within about 200 MB.
	maxArcs, maxMoves = 1 << 23, 1 << 20
	// What making an arc counts for, and what looking at one does.
	arcWork, lookWork = 40, 3
	// unpromisingShare is the part of the budget that is spent where no run is known to come near winning.
	unpromisingShare = 32
)

func isSmall(s *Search, _ reach.Budget) bool {
	isDoomed := slices.ContainsFunc(s.scouts, func(first scout) bool { return first.doom > 0 })
	return !isDoomed && hasFewStates(s) && s.setting.Automaton.States <= maxGameAutomaton
}

func hasFewStates(s *Search) bool {
	return 0 < len(s.charted.States) && len(s.charted.States) <= maxGameStates
}

// game is one search for a table of cells. The controller picks an action for each site, and its opponent a cell that
// the front meets and a run of the automaton.
type game struct {
	*Search
	limit int64
	arena []interval.Float
	cells *cover.Partition
	// fineness is the length of the cells along the guides, as a share of the arena.
	fineness float64
	// sites has that of each leaf that a run has met, by cell. Those of the starts' leaves are in entries.
	sites, entries []*site
	starts         []*piece
	// nodes lists those that this round has reached.
	nodes []*node
	round int
	// guides are good runs from starts that are lost, and hull holds all that there have been.
	guides []scout
	hull   []interval.Float
	// home is where the first guide stays in the end, if it must. The controls after the basic ones are for there.
	home     []interval.Float
	controls []int
	leaves   []int32
}

// site is a leaf of the cells, or of a start. All its nodes take the same action.
type site struct {
	box   []interval.Float
	piece *piece
	nodes []*node
}

// node is a site in a state of the automaton.
type node struct {
	site  *site
	state int
	moves []move
	// number is its place among the nodes of the latest round that reached it.
	round           int
	number          int32
	followed, isWon bool
}

// move is an action that does not fail at once.
type move struct {
	action   action
	landings []landing
	// It is playable if its landings meet few enough cells, to which the arcs then lead.
	arcs       []cover.Arc
	isPlayable bool
}

type landing struct {
	box  []interval.Float
	runs []cover.Run
}

// action is one of the game's controls, held for a power of two of steps.
type action uint8

func actionOf(slot, doublings int) action { return action(slot*durations + doublings) }

func (a action) steps() int { return 1 << (a % durations) }

func (g *game) plan(a action) cover.Plan {
	return cover.Plan{Steps: a.steps(), Controls: []int{g.controls[a/durations]}}
}

// byGame solves the game on ever finer cells, until every start is won. It goes on from where it last stopped.
func byGame(ctx context.Context, s *Search, budget reach.Budget) (*cover.Cover, error) {
	if !s.isPromising() {
		budget.Work /= unpromisingShare
	}
	limit := s.Work() + budget.Work
	if s.game == nil {
		s.game = &game{Search: s}
		s.game.findGuides(ctx, limit)
		s.game.findHome()
		s.game.layOut()
	}
	g := s.game
	g.limit = limit
	for ; g.fineness > finest; g.fineness /= refinement {
		span := trace.Start(ctx, trace.Stage, "play on the cells", slog.Float64("fineness", g.fineness))
		allowed, err := g.play(ctx)
		span.Add(slog.Int("nodes", len(g.nodes)), slog.Int("starts", len(g.entries)), slog.Int("lost", len(g.lostEntries())))
		span.End(err)
		if err != nil {
			return nil, err
		}
		if len(g.lostEntries()) == 0 {
			return g.write(allowed), nil
		}
	}
	return nil, reach.ErrSpent
}

func (g *game) play(ctx context.Context) (map[*site]actions, error) {
	if err := g.renewGuides(ctx); err != nil {
		return nil, err
	}
	g.refine(ctx)
	if err := g.explore(ctx); err != nil {
		return nil, err
	}
	return g.solve(ctx)
}

func (g *game) isSpent(ctx context.Context) bool { return g.Work() > g.limit || ctx.Err() != nil }

// explore finds the nodes that any actions reach, with their arcs.
func (g *game) explore(ctx context.Context) error {
	g.round++
	g.nodes = nil
	g.sites = append(g.sites, make([]*site, g.cells.Len()-len(g.sites))...)
	for _, entry := range g.entries {
		g.reach(entry, automaton.Start)
	}
	arcs, moves := 0, 0
	for done := 0; done < len(g.nodes); {
		wave := g.nodes[done:min(len(g.nodes), done+cover.Batch)]
		done += len(wave)
		fresh := slices.DeleteFunc(slices.Clone(wave), func(n *node) bool { return n.followed })
		g.steppers.Each(len(fresh), func(s *cover.Stepper, job int) { g.follow(s, fresh[job]) })
		for _, n := range wave {
			for k := range n.moves {
				g.connect(&n.moves[k])
				arcs += len(n.moves[k].arcs)
			}
			moves += len(n.moves)
		}
		if g.isSpent(ctx) || arcs > maxArcs || moves > maxMoves {
			return reach.ErrSpent
		}
	}
	return nil
}

// reach returns the number of a node in this round.
func (g *game) reach(at *site, state int) int32 {
	k := slices.IndexFunc(at.nodes, func(n *node) bool { return n.state == state })
	if k < 0 {
		k = len(at.nodes)
		at.nodes = append(at.nodes, &node{site: at, state: state})
	}
	n := at.nodes[k]
	if n.round != g.round {
		n.round = g.round
		n.number = int32(len(g.nodes))
		g.nodes = append(g.nodes, n)
	}
	return n.number
}

// follow finds the moves of a node.
func (g *game) follow(s *cover.Stepper, n *node) {
	n.followed = true
	for slot, control := range g.controls {
		if slot == g.menu.basic && !g.isNearHome(n.site.box) {
			break
		}
		var fronts []cover.Front
		var err error
		if p := n.site.piece; p != nil {
			fronts, err = s.Begin(p.start, p.box, control)
		} else {
			fronts, err = s.Step([]cover.Front{{Zonotope: cover.FromBox(n.site.box), Runs: []cover.Run{{State: n.state}}}}, control)
		}
		if err == nil {
			n.moves = append(n.moves, g.hold(s, n.site.box, fronts, slot)...)
		}
	}
}

// hold returns the moves that keep one control from a box, given the fronts after their first step.
func (g *game) hold(s *cover.Stepper, from []interval.Float, fronts []cover.Front, slot int) (moves []move) {
	_, size := g.widest(from)
	isStill := false
	for doublings := range durations {
		for range 1 << doublings / 2 {
			var err error
			if fronts, err = s.Step(fronts, g.controls[slot]); err != nil || len(fronts) > maxFronts {
				return moves
			}
		}
		m := move{action: actionOf(slot, doublings)}
		travel, growth := 0.0, 0.0
		for _, front := range fronts {
			m.landings = append(m.landings, landing{front.Box, front.Runs})
			_, length := g.widest(front.Box)
			growth = max(growth, length/size)
			travel = max(travel, g.distance(from, front.Box)/size)
		}
		if growth > maxGrowth && len(moves) > 0 {
			break
		}
		if isStill && len(fronts) > 0 {
			moves = moves[:len(moves)-1]
		}
		moves = append(moves, m)
		isStill = travel < minTravel && doublings > 0
		if 2*travel > maxTravel {
			break
		}
	}
	return moves
}

// connect finds the arcs of a move on the cells as they are now.
func (g *game) connect(m *move) {
	m.arcs = m.arcs[:0]
	m.isPlayable = false
	most := int(math.Pow(maxBreadth, float64(len(g.arena))))
	for _, l := range m.landings {
		var covered bool
		g.leaves, covered = g.cells.Leaves(g.leaves[:0], l.box)
		g.spent += arcWork * int64(len(g.leaves))
		if !covered || len(g.leaves) > most {
			return
		}
		m.arcs = slices.Grow(m.arcs, len(g.leaves)*len(l.runs))
		for _, leaf := range g.leaves {
			if g.sites[leaf] == nil {
				g.sites[leaf] = &site{box: g.cells.Box(int(leaf))}
			}
			for _, run := range l.runs {
				m.arcs = append(m.arcs, cover.Arc{To: g.reach(g.sites[leaf], run.State), Accepting: run.Accepted})
			}
		}
	}
	m.isPlayable = true
}

// write gives each site that the controller reaches the allowed action that meets the fewest new nodes.
func (g *game) write(allowed map[*site]actions) *cover.Cover {
	chosen := map[*site]action{}
	isReached := make([]bool, len(g.nodes))
	for queue := slices.Clone(g.nodes[:len(g.entries)]); len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		var best *move
		fewest := math.MaxInt
		for k, m := range slices.Backward(n.moves) {
			count := 0
			for _, arc := range m.arcs {
				if !isReached[arc.To] {
					count++
				}
			}
			if own, isChosen := chosen[n.site]; allowed[n.site].has(m.action) && count < fewest && (!isChosen || own == m.action) {
				best, fewest = &n.moves[k], count
			}
		}
		chosen[n.site] = best.action
		for _, arc := range best.arcs {
			if !isReached[arc.To] {
				isReached[arc.To] = true
				queue = append(queue, g.nodes[arc.To])
			}
		}
	}
	for _, entry := range g.entries {
		entry.piece.plan = g.plan(chosen[entry])
	}
	t := g.newTable(g.starts)
	t.Box = g.arena
	t.Cells = g.cells.Tree(func(leaf int) int32 {
		if own, isChosen := chosen[g.sites[leaf]]; isChosen {
			return t.entry(g.plan(own))
		}
		return cover.Unvisited
	})
	return &t.Cover
}
