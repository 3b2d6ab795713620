package plan

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// finiteness is what a short look at the states suggests. It decides only when the FiniteState task runs.
type finiteness int

const (
	// notFinite gets no task.
	notFinite finiteness = iota
	// perhapsFinite has a state that keeps taking new values, as a counter does. The task waits until algebra has failed once.
	perhapsFinite
	// likelyFinite is too large for the look. The task runs beside the others.
	likelyFinite
	// smallFinite is finite, with few enough tuples of states. The others wait for the task.
	smallFinite
)

// Most systems that are not finite show it at a glance. A look takes up to about a twentieth of a second.
var looks = []finite.Limits{{Work: 1 << 19, Bytes: 1 << 20}, {Work: 1 << 23, Bytes: 4 << 20}}

var errGrowing = errors.New("the numbers in its states keep growing longer")

// probe looks at the states. The error says why they are not finite.
func probe(ctx context.Context, problem *model.Problem) (kind finiteness, err error) {
	for _, limits := range looks {
		if kind, err = look(ctx, problem, limits); kind == notFinite || kind == smallFinite {
			break
		}
	}
	return kind, err
}

func look(ctx context.Context, problem *model.Problem, limits finite.Limits) (finiteness, error) {
	const fewTuples = 1 << 24
	m, err := finite.New(finite.NewMeter(ctx, limits), problem)
	if errors.Is(err, finite.ErrTooLarge) {
		return perhapsFinite, nil
	} else if err != nil {
		return notFinite, err
	}
	tuples := 1.0
	for trace := range problem.Prefix {
		for k, machine := range m.Machines(trace) {
			space := machine.Explore()
			if err := m.Err(); errors.Is(err, finite.ErrTooLong) || errors.Is(err, finite.ErrTooWide) {
				return guess(ctx, problem, space)
			} else if err != nil {
				return notFinite, err
			}
			if k == 0 {
				tuples *= float64(len(space.Out))
			}
		}
	}
	if tuples > fewTuples {
		return likelyFinite, nil
	}
	return smallFinite, nil
}

// guess judges a space by the part that has been listed. Many states come from few values of each variable.
func guess(ctx context.Context, problem *model.Problem, space *finite.Space) (finiteness, error) {
	const longBits, manyValues, statesPerValue = 128, 2048, 4
	if hasFiniteDomain(ctx, problem, space.Machine) {
		return likelyFinite, nil
	}
	values := make([]map[finite.Number]bool, len(space.Machine.Tracked))
	for k := range values {
		values[k] = map[finite.Number]bool{}
	}
	for _, state := range space.States() {
		for k, value := range space.Machine.Values(state) {
			if values[k][value] {
				continue
			}
			values[k][value] = true
			if c := value.Rat(); c != nil && max(c.Num().BitLen(), c.Denom().BitLen()) > longBits {
				return notFinite, errGrowing
			}
		}
	}
	few := min(manyValues, len(space.States())/statesPerValue)
	if slices.ContainsFunc(values, func(own map[finite.Number]bool) bool { return len(own) > few }) {
		return perhapsFinite, nil
	}
	return likelyFinite, nil
}

// hasFiniteDomain reports whether the domain leaves each tracked state finitely many values.
func hasFiniteDomain(ctx context.Context, problem *model.Problem, machine *finite.Machine) bool {
	factors, err := finite.Points(finite.NewMeter(ctx, looks[len(looks)-1]), &problem.System, machine.Plant.Domain)
	isOpen := func(state int) bool {
		return !slices.ContainsFunc(factors, func(f finite.Factor) bool { return slices.Contains(f.Indices, state) })
	}
	return err == nil && !slices.ContainsFunc(machine.Tracked, isOpen)
}

// list follows the lane of the FiniteState task. It also returns the task whose warnings a verdict of that lane has.
func (p *Plan) list(ctx context.Context, domain Task, results Results) (_ course, surveyor Task, err error) {
	if p.finiteness == notFinite {
		return course{exhausted: true}, domain, nil
	}
	formula := &direction{Plan: p, problem: p.problem}
	t, err := formula.goalTask(v1alpha1.TaskFiniteState, p.low)
	if err != nil {
		return course{}, domain, err
	}
	surveyor = domain
	if !results.ended(t) || results.found(t) && results[t.Key].Survey != nil {
		surveyor = t
	}
	c, err := p.follow(ctx, []stage{formula.whole(v1alpha1.TaskFiniteState, []int{p.low})}, surveyor, results)
	return c, surveyor, err
}
