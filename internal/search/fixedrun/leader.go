package fixedrun

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxAscent bounds the moves of the leaders from one seed.
	maxAscent = 6
	// clearly is the least that partners must fall short by, and the depth that keeps a run off a boundary when it is rounded.
	clearly, inset = 1e-5, 1e-3
	// lastSteps are those in which a run comes to rest, perhaps on a boundary.
	lastSteps = 2
)

// position is a run of the leaders, with what they must keep to.
type position struct {
	run run
	// cuts are the tangents, by the leaders' choices, of how far the best partner of each opening falls short.
	cuts []row
	// rests asks that the last step leave the states as they are, which shows a way to stay in a restricted domain.
	rests bool
	// The inputs of so many settled first steps are legal. Later ones need only lie in the hull.
	settled int
	inset   float64
}

// ascend moves the leaders against the best partners, for as long as that gains something. With affine dynamics the
// shortfall is convex in the leaders' run, so each move to the maximum of its tangent raises it.
func (s *search) ascend(seed run, focus *bound) (best position, unfollowed bool) {
	at := s.positionAt(seed)
	answers := s.firstAnswers(seed)
	if len(answers) > maxOpenings {
		return best, false
	}
	lowest, trust := math.Inf(1), s.trust()
	for round := 0; round <= maxAscent && s.work > 0; round++ {
		merit := math.Inf(-1)
		at.cuts = nil
		for k := range answers {
			var found bool
			if answers[k], found = s.improve(answers[k], at.run, focus); !found {
				return best, lowest < -clearly
			}
			merit = max(merit, answers[k].merit)
			at.cuts = append(at.cuts, s.cutOf(answers[k]))
		}
		if s.isTrace(at) {
			if merit > lowest-leastGain {
				break
			}
			best, lowest = at, merit
		}
		var moved bool
		if at, moved = s.move(at, trust); !moved {
			break
		}
		if !s.isAffine && round > 1 {
			trust /= 2
		}
	}
	return best, lowest < -clearly
}

func (s *search) cutOf(a answer) row {
	tangents := s.leaders.tangentsOf(a.run)
	cut := row{constant: -a.merit, slopes: make([]float64, s.leaders.choices(a.run)), inFocus: true}
	for k, d := range a.demands {
		if a.duals[k] > negligible {
			floats.AddScaled(cut.slopes, -a.duals[k], tangents.of(d.Poly, d.step))
		}
	}
	return cut
}

// duty is a polynomial that the leaders keep at least 0 at a step.
type duty struct {
	numeric.Poly
	step int
}

// duties makes the leaders' run a trace, and keeps shut whatever way they have shut to the partners.
func (s *search) duties(at position) (all []duty) {
	d := s.leaders
	add := func(step int, depth float64, bounds []*bound) {
		for _, b := range bounds {
			own := depth
			if b.exact.IsStrict() {
				own = inset
			}
			all = append(all, duty{b.Affine(1, -own), step})
		}
	}
	add(0, 0, d.start.nearestCase(at.run[0], plainly))
	states := []int{automaton.Start}
	for t, x := range at.run {
		inputs := &d.hull
		if t < at.settled {
			inputs = &d.legal
		}
		add(t, 0, inputs.nearestCase(x, plainly))
		depth := at.inset
		if t == 0 || t >= len(at.run)-lastSteps {
			depth = 0
		}
		add(t, depth, d.domain.nearestCase(x, plainly))
		var shut []*bound
		shut, states = s.shutAt(x, states)
		add(t, depth, shut)
	}
	for i := 0; at.rests && i < len(d.states); i++ {
		last := len(at.run) - 1
		drift := slices.Concat(d.laws[i].Piece(at.run[last]), numeric.Linear([]poly.Var{d.states[i]}, []float64{-1}))
		all = append(all, duty{drift, last}, duty{drift.Affine(-1, 0), last})
	}
	return all
}

// shutAt lists the complements of the bounds by which the leaders shut guards from some states, and the states that the
// other edges lead to.
func (s *search) shutAt(x numeric.Point, states []int) (shut []*bound, next []int) {
	for _, state := range states {
		for _, i := range s.outgoing[state] {
			for _, b := range s.guards[i].closedByLeaders(x) {
				shut = append(shut, &bound{Poly: b.Affine(-1, 0), exact: b.exact.Set().Not().Constraint(), ofLeaders: true})
			}
			if to := s.automaton.Edges[i].To; s.guards[i].depth(x, forPartners) > math.Inf(-1) && !slices.Contains(next, to) {
				next = append(next, to)
			}
		}
	}
	return shut, next
}

func (s *search) isTrace(at position) bool {
	return !slices.ContainsFunc(s.duties(at), func(d duty) bool { return !(d.At(at.run[d.step]) > -inset/2) })
}

// move raises the least of the cuts. It stops asking for a rest if there is none.
func (s *search) move(at position, trust float64) (position, bool) {
	tangents := s.leaders.tangentsOf(at.run)
	// The size of the cuts must not outweigh the penalty.
	size := 1.0
	for _, cut := range at.cuts {
		size = max(size, floats.Norm(cut.slopes, 1))
	}
	var rows []row
	for _, cut := range at.cuts {
		rows = append(rows, row{cut.constant / size, floats.ScaleTo(slices.Clone(cut.slopes), 1/size, cut.slopes), true})
	}
	for _, d := range s.duties(at) {
		rows = append(rows, row{constant: d.At(at.run[d.step]), slopes: tangents.of(d.Poly, d.step)})
	}
	best, found := s.solve(rows, s.leaders.choices(at.run), trust)
	if at.rests && at.settled == 0 && (!found || best.miss > touching) {
		at.rests = false
		return s.move(at, trust)
	}
	if !found {
		return at, false
	}
	return s.shifted(at, best.change), !s.isAffine || best.miss <= touching
}

// dive makes the inputs legal one after another, and lets the later ones make up for each.
func (s *search) dive(at position) (_ position, legal bool) {
	for t := range at.run {
		if s.leaders.legal.depth(at.run[t], plainly) >= -touching {
			continue
		}
		if at, legal = s.settle(at, t); !legal {
			return at, false
		}
	}
	return at, true
}

// settle moves the inputs of a step into one of the nearest cases of the input set.
func (s *search) settle(at position, step int) (position, bool) {
	const tries = 2
	d := s.leaders
	var changes [][]float64
	for _, sample := range s.legalInputs {
		change := make([]float64, d.choices(at.run))
		for j, v := range d.inputs {
			change[d.column(step, j)] = sample[v] - at.run[step][v]
		}
		changes = append(changes, change)
	}
	slices.SortStableFunc(changes, func(a, b []float64) int { return cmp.Compare(floats.Norm(a, 2), floats.Norm(b, 2)) })
	at.settled = step + 1
	for _, change := range changes[:min(len(changes), tries)] {
		if moved, legal := s.move(s.shifted(at, change), s.trust()); legal {
			return moved, true
		}
	}
	return at, false
}

// shifted changes the leaders' choices, and the cuts with them.
func (s *search) shifted(at position, change []float64) position {
	at.run = s.leaders.moved(at.run, change)
	at.cuts = slices.Clone(at.cuts)
	for k := range at.cuts {
		at.cuts[k].constant += floats.Dot(at.cuts[k].slopes, change)
	}
	return at
}

// pushed returns the run whose last step is as hard as can be on a bound: the leaders go as far from it as the
// partners must not. The ascent is local, and would miss such a run where it takes many steps to have any effect.
func (s *search) pushed(seed run, b *bound) run {
	side := b.exact.Oriented()
	if !slices.ContainsFunc(s.problem.Leaves(side.Vars()), s.isLeader) {
		side = side.Rename(func(v poly.Var) poly.Var { return s.problem.Twin(v, 0) })
	}
	at := s.positionAt(seed)
	slopes := s.leaders.tangentsOf(seed).of(s.Scaling.Normalised(side.Neg()), len(seed)-1)
	at.cuts = []row{{slopes: slopes, inFocus: true}}
	at, _ = s.move(at, s.trust())
	return at.run
}

func (s *search) positionAt(r run) position {
	return position{run: r, rests: !s.isUnconfined()}
}

func (s *search) isUnconfined() bool { return s.alone.Confines(0, len(s.alone.Prefix)).IsEverything() }

func (s *search) isLeader(v poly.Var) bool { return s.problem.Prefix[s.problem.TraceOf(v)].Exists }
