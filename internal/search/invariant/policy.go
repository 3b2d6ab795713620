package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// policyRounds is more than the few that a policy takes to stop changing.
	policyRounds = 12
	// A bound that still rises by more than creep after maxSweeps is given up.
	maxSweeps = 20000
	creep     = 1e-8
	// A bound that rises by less than rest has converged.
	rest = 1e-12
	// noise is the error of a program's value and duals.
	noise = 1e-9
	// unbounded stands for no bound. It is finite, so that a program can still say what a bound would be worth.
	unbounded = numeric.Far / 10
)

func isBounded(bound float64) bool { return bound < unbounded/2 }

// policy finds least inductive bounds by policy iteration: the duals of each step's program give the bounds after it
// as linear functions of those before, and the least solution of these is the next guess.
type policy struct {
	// transfers are grouped by transition.
	transfers             [][]*transfer
	locations, directions int
}

func (s *Search) newPolicy(ctx context.Context, directions []direction, level effort) (*policy, error) {
	p := &policy{locations: s.clauses.Locations, directions: len(directions)}
	var all []int
	for k, d := range directions {
		if !d.isOpposite {
			all = append(all, k)
		}
	}
	for k, transition := range s.clauses.Transitions {
		var own []*transfer
		wide := all
		if s.isNetwork(ctx, k) && (!level.wholeEntry || transition.From != proof.Outside) {
			own, wide = s.localTransfers(ctx, transition, directions, all)
		}
		if len(wide) > 0 {
			cases, err := s.casesOf(ctx, k)
			if err != nil {
				return nil, err
			}
			own = append(own, s.transfers(transition, cases, directions, all, wide)...)
		}
		p.transfers = append(p.transfers, own)
	}
	return p, ctx.Err()
}

// localTransfers gives each of some directions the cases of its neighbourhood. It also lists those that have none.
func (s *Search) localTransfers(ctx context.Context, transition proof.Transition, directions []direction, all []int) (local []*transfer, wide []int) {
	system := s.clauses.System
	byFirstState := map[poly.Var][]int{}
	normsOf := map[int][]int{}
	for _, k := range all {
		if d := directions[k]; d.isNorm {
			normsOf[d.part] = append(normsOf[d.part], k)
		} else {
			first := d.form.Vars()[0]
			byFirstState[first] = append(byFirstState[first], k)
		}
	}
	source := s.Set(transition.From)
	if source.IsNothing() {
		return nil, nil
	}
	for _, k := range all {
		own := directions[k]
		claim := s.clauses.Keeps(transition, source, model.Where(own.form, model.NonPositive))
		near, isNarrow := s.Around(claim)
		read := system.Leaves(model.And(near.Given...).Vars())
		cases, err := s.Scaling.Region().RoughCases(ctx, near.Given...)
		// A hub's law reads too much to be in a neighbourhood.
		if !isNarrow || err != nil || !transition.Instant && !slices.ContainsFunc(read, func(v poly.Var) bool { return !system.IsNext(v) }) {
			wide = append(wide, k)
			continue
		}
		// Within a part, boxes would only grow. Its norms take their place.
		traces := s.tracesOf(own.form.Vars())
		sources := slices.DeleteFunc(slices.Clone(normsOf[own.part]), func(j int) bool {
			return slices.ContainsFunc(s.tracesOf(directions[j].form.Vars()), func(trace int) bool { return !slices.Contains(traces, trace) })
		})
		for _, v := range read {
			for _, j := range byFirstState[v] {
				isBeside := own.part == noPart || directions[j].part != own.part
				if isBeside && len(union(read, directions[j].form.Vars())) == len(read) {
					sources = append(sources, j)
				}
			}
		}
		local = append(local, s.transfers(transition, cases, directions, sources, []int{k})...)
	}
	return local, wide
}

// iterate returns the least bounds by location, once the estimates made at them give them again.
func (p *policy) iterate(ctx context.Context) (bounds [][]float64, err error) {
	for range policyRounds {
		for _, group := range p.transfers {
			for i, t := range group {
				if i == 0 && t.from != proof.Outside && (bounds == nil || bounds[t.from] == nil) {
					bounds = p.least(0)
				}
				t.estimate(bounds)
				if err := ctx.Err(); err != nil {
					return nil, err
				}
			}
		}
		bounds = p.least(0)
		isStale := func(t *transfer) bool { return t.from != proof.Outside && t.isDue(bounds) }
		if !slices.ContainsFunc(slices.Concat(p.transfers...), isStale) {
			break
		}
	}
	return bounds, nil
}

// least returns the least bounds, by location, that leave some slack above every estimate. A location that no
// run reaches has none.
func (p *policy) least(slack float64) [][]float64 {
	bounds := make([][]float64, p.locations)
	transfers := slices.Concat(p.transfers...)
	rising := true
	for sweep := 0; rising && sweep <= 2*maxSweeps; sweep++ {
		rising = false
		for _, t := range transfers {
			if t.estimates == nil || t.from != proof.Outside && bounds[t.from] == nil {
				continue
			}
			if bounds[t.to] == nil {
				bounds[t.to] = slices.Repeat([]float64{-numeric.Far}, p.directions)
			}
			for target, e := range t.estimates {
				k := t.targets[target]
				value := e.constant + slack
				for i, j := range e.on {
					value += e.weights[i] * bounds[t.from][j]
				}
				value = min(value, unbounded)
				if sweep > maxSweeps && value > bounds[t.to][k]+creep {
					value = unbounded
				}
				if value > bounds[t.to][k]+rest {
					bounds[t.to][k] = value
					rising = true
				}
			}
		}
	}
	return bounds
}
