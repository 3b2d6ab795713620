package fixedrun

import (
	"context"
	"errors"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxOpenings = 12
	// maxImprovements bounds the linear programs of one answer, and leastGain is what one of them must promise.
	maxImprovements, leastGain = 8, 1e-6
	// firstTrust is the most that one program changes a choice where tangents are not exact. wideTrust is for where they are.
	firstTrust, wideTrust = 1.0, 64.0
)

var errOpenings = errors.New("the partners can start in too many ways")

// opening is one conjunction in which partners start and take a first edge. The partners of each are optimised and
// enclosed apart, as when they start on either side of a secret.
type opening struct {
	edge      int
	set       model.Set
	condition condition
	inside    numeric.Point
}

func (s *search) listOpenings(ctx context.Context) (openings []opening, err error) {
	for _, i := range s.outgoing[automaton.Start] {
		cases, err := s.Scaling.Region().Cases(ctx, s.problem.Starts(len(s.alone.Prefix), len(s.problem.Prefix)), s.problem.Guard(s.automaton.Edges[i].Guard))
		if err != nil {
			return nil, err
		}
		for _, r := range cases {
			if at, found := r.Find(); found {
				set := model.All(r.Cube)
				openings = append(openings, opening{i, set, s.compile(set), r.Extend(at)})
			}
		}
	}
	if len(openings) > maxOpenings*maxOpenings {
		return nil, errOpenings
	}
	return openings, nil
}

func (o opening) isOpen(r run) bool { return !math.IsInf(o.condition.depth(r[0], forPartners), -1) }

// isConceded reports whether the leaders start where partners have nothing more to do, as outside a premise.
func (s *search) isConceded(r run) bool {
	terminal := s.automaton.Terminal()
	return slices.ContainsFunc(s.openings, func(o opening) bool {
		guard := &s.guards[o.edge]
		return terminal[s.automaton.Edges[o.edge].To] && math.IsInf(guard.depth(r[0], forPartners), 1)
	})
}

// demand is a bound at a step.
type demand struct {
	*bound
	step int
}

func demands(step int, bounds []*bound) (all []demand) {
	for _, b := range bounds {
		all = append(all, demand{b, step})
	}
	return all
}

// course lists what the partners must meet along the path of the automaton that their run comes nearest to. It fails
// if the leaders alone close every path.
func (s *search) course(r run, o opening) (course []demand, open bool) {
	// depths[state] is the greatest, over the paths to a state, of the least depth in a guard. Sums break ties.
	type depth struct{ least, sum float64 }
	depths := map[int]depth{s.automaton.Edges[o.edge].To: {least: deepest}}
	entered := make([]map[int]int, len(r))
	last := s.automaton.Edges[o.edge].To
	for t := 1; t < len(r); t++ {
		next := map[int]depth{}
		entered[t] = map[int]int{}
		isDeeper := func(d depth, state int) bool {
			known, reached := next[state]
			return !reached || d.least > known.least || d.least == known.least && d.sum > known.sum
		}
		for i, edge := range s.automaton.Edges {
			from, reached := depths[edge.From]
			if !reached {
				continue
			}
			own := min(s.guards[i].depth(r[t], forPartners), deepest)
			if d := (depth{min(from.least, own), from.sum + own}); own > math.Inf(-1) && isDeeper(d, edge.To) {
				next[edge.To], entered[t][edge.To] = d, i
				if isDeeper(d, last) {
					last = edge.To
				}
			}
		}
		if depths = next; len(depths) == 0 {
			return nil, false
		}
	}
	for t, x := range slices.Backward(r) {
		taken := &o.condition
		if t > 0 {
			taken = &s.guards[entered[t][last]]
			last = s.automaton.Edges[entered[t][last]].From
		}
		bounds := slices.Concat(taken.nearestCase(x, forPartners), s.partners.hull.nearestCase(x, plainly), s.partners.domain.nearestCase(x, plainly))
		course = append(course, demands(t, slices.DeleteFunc(bounds, func(b *bound) bool { return b.ofLeaders }))...)
	}
	return course, true
}

// answer is the best that the partners of one opening were found to do.
type answer struct {
	opening
	run run
	// merit is below 0 if they cannot follow. It falls by duals[k] for each unit that demands[k] gets harder.
	merit   float64
	demands []demand
	duals   []float64
}

// firstAnswers has, for each opening that the leaders leave, partners that copy the inputs of the first leader.
func (s *search) firstAnswers(r run) (answers []answer) {
	for _, o := range s.openings {
		if !o.isOpen(r) {
			continue
		}
		own := r.clone()
		for _, v := range s.partners.states {
			own[0][v] = o.inside[v]
		}
		for _, x := range own {
			for _, v := range s.partners.inputs {
				x[v] = x[s.problem.Twin(v, 0)]
			}
		}
		answers = append(answers, answer{opening: o, run: s.partners.simulated(own)})
	}
	return answers
}

// improve lets the partners of an earlier answer adapt to a run of the leaders. They seek slack in one family of bounds,
// and just meet the others. A nil focus is all of them.
func (s *search) improve(a answer, leaders run, focus *bound) (answer, bool) {
	inFocus := func(d demand) bool { return focus == nil || d.bound == focus }
	meritOf := func(r run, course []demand) float64 {
		slack, miss := float64(deepest), 0.0
		for _, d := range course {
			if inFocus(d) {
				slack = min(slack, d.At(r[d.step]))
			} else {
				miss = max(miss, -d.At(r[d.step]))
			}
		}
		return slack - penalty*miss
	}
	a = answer{opening: a.opening, run: s.leaders.spliced(a.run, leaders), merit: -deepest}
	course, open := s.course(a.run, a.opening)
	trust := s.trust()
	for round := 0; open && round < maxImprovements; round++ {
		tangents := s.partners.tangentsOf(a.run)
		rows := make([]row, len(course))
		for k, d := range course {
			rows[k] = row{d.At(a.run[d.step]), tangents.of(d.Poly, d.step), inFocus(d)}
		}
		best, found := s.solve(rows, s.partners.choices(a.run), trust)
		if !found {
			return a, false
		}
		a.merit, a.demands, a.duals = best.merit, course, best.duals
		before := meritOf(a.run, course)
		if best.merit < before+leastGain {
			break
		}
		moved := s.partners.moved(a.run, best.change)
		nearer, _ := s.course(moved, a.opening)
		after := meritOf(moved, nearer)
		if !(after > before) || nearer == nil {
			trust /= 4
			continue
		}
		a.run, course = moved, nearer
		if s.isAffine && after < best.merit+penalty*touching {
			break
		}
	}
	return a, true
}

func (s *search) trust() float64 {
	if s.isAffine {
		return wideTrust
	}
	return firstTrust
}

// shortfalls gives, for each step, the direction of the partners' states in which they would have to be further to meet
// what is still to come. Those are the costates of the linear program.
func (s *search) shortfalls(a answer) [][]float64 {
	d := s.partners
	costates := make([][]float64, len(a.run))
	for t, x := range slices.Backward(a.run) {
		costates[t] = make([]float64, len(d.states))
		for k, demand := range a.demands {
			if demand.step == t {
				d.addSlopes(costates[t], a.duals[k], demand.Poly, x)
			}
		}
		for i := 0; t+1 < len(a.run) && i < len(d.states); i++ {
			d.addSlopes(costates[t], costates[t+1][i], d.laws[i].Piece(x), x)
		}
	}
	return costates
}
