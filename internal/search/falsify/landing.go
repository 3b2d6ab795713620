package falsify

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// maxUnknowns bounds the inputs of one landing.
const maxUnknowns = 128

// landed plans the end of a run anew, so that it keeps its first letters, then keeps a last one, and comes
// to rest. A run that brakes to a halt does so exactly or not at all, which simulation never hits. For affine
// dynamics the plan is a linear program.
func (r *refuter) landed(run replayed, kept int, last automaton.Cube) *proof.Proof {
	if len(r.problem.Inputs) == 0 || !r.problem.IsAffine() || r.problem.InputSet.HasUnion() {
		return nil
	}
	most := maxUnknowns / (len(r.problem.Prefix) * len(r.problem.Inputs))
	for _, more := range slices.Compact([]int{min(len(r.problem.States)+1, most), min(24, most), max(most/2, 1)}) {
		fixed := max(0, kept+more-max(most, more))
		l := landing{refuter: r, c: run.prefix(fixed, proof.MaxPrecision)}
		if !l.begin() {
			return nil
		}
		for step := fixed; step < kept+more; step++ {
			letter := last
			if step < kept {
				letter = run.letters[step]
			}
			l.step(letter, step == kept+more-1)
		}
		if found := l.solved(); found != nil {
			return found
		}
	}
	return nil
}

// landing is a counterexample's steps, followed by some with unknown inputs.
type landing struct {
	*refuter
	c          *proof.Counterexample
	unknowns   []poly.Var
	conditions []model.Set
	// steps gives the states and inputs of each further step, by variable, and next those that follow.
	steps [][]poly.Poly
	next  []poly.Poly
}

func (l *landing) unknown(v poly.Var) poly.Poly {
	l.unknowns = append(l.unknowns, l.Scaling.Parameter(len(l.unknowns)))
	return l.Scaling.Unscaled(v, poly.Variable(l.unknowns[len(l.unknowns)-1]))
}

func (l *landing) at(p poly.Poly) poly.Poly {
	return p.Compose(func(v poly.Var) poly.Poly { return l.next[v] })
}

// begin takes the states after the fixed steps, if they are exact. With no fixed step the starts are unknown too.
func (l *landing) begin() bool {
	problem, traces := l.problem, len(l.problem.Prefix)
	l.next = make([]poly.Poly, problem.VarCount(traces))
	if len(l.c.Steps) == 0 {
		for _, v := range problem.AllStates(traces) {
			l.next[v] = l.unknown(v)
		}
		l.conditions = append(l.conditions, problem.OnTraces(0, traces, problem.Starts()).Map(l.at))
		return true
	}
	_, end, err := l.c.Replay(l.ctx, problem, nil)
	for _, v := range problem.AllStates(traces) {
		if err != nil || !end[v].IsExact() {
			return false
		}
		l.next[v] = poly.Constant(end[v].Low)
	}
	return true
}

// step adds a step with a letter. If it rests, it must change no state.
func (l *landing) step(letter automaton.Cube, rests bool) {
	problem, traces := l.problem, len(l.problem.Prefix)
	allowed := model.And(problem.Guard(automaton.Guard{letter}), problem.OnTraces(0, traces, problem.InputSet))
	if problem.Restrict {
		allowed = model.And(allowed, problem.OnTraces(0, traces, problem.Domain))
	}
	for trace := range traces {
		for _, v := range problem.InputVars(trace) {
			l.next[v] = l.unknown(v)
		}
	}
	l.steps, l.conditions = append(l.steps, l.next), append(l.conditions, allowed.Map(l.at))
	after := slices.Clone(l.next)
	for _, v := range problem.AllStates(traces) {
		if after[v] = l.at(problem.Law(v).Value); rests {
			l.conditions = append(l.conditions, model.Where(after[v].Sub(l.next[v]), model.Zero))
		}
	}
	l.next = after
}

func (l *landing) solved() *proof.Proof {
	var first *numeric.Region
	_ = l.Scaling.Widened(len(l.unknowns)).Region().Split(l.ctx, l.conditions, func(r *numeric.Region) bool { // without a case there is no landing
		first = r
		return false
	})
	if first == nil {
		return nil
	}
	value, found := first.Solution(l.unknowns)
	if !found {
		return nil
	}
	if len(l.c.Steps) == 0 {
		l.c.Starts = l.values(l.problem.StateVars, func(v poly.Var) *big.Rat { return l.steps[0][v].Eval(value) })
	}
	for _, own := range l.steps {
		extend(l.c, l.values(l.problem.InputVars, func(v poly.Var) *big.Rat { return own[v].Eval(value) }))
	}
	l.c.Cycle = 1
	return l.accepted(l.c)
}
