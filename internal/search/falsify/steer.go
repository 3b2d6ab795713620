package falsify

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// gentleStop is a number of steps in which bounded inputs can often bring a run to rest.
const gentleStop = 24

var (
	errInexact = errors.New("the states from which to steer are not exact")
	errNoRest  = errors.New("no inputs bring the run to rest")
)

func canSteer(run *exactRun, budget endingBudget) bool {
	problem := run.problem
	return len(problem.Inputs) > 0 && len(problem.Terms) == 0 && problem.IsAffine() && !problem.LegalInputs(0, len(problem.Prefix)).HasUnion() && mayGoOn(run, budget)
}

// steerToRest plans the end of a run anew, so that it keeps its first letters, then keeps those of its limit, and
// comes to rest. A run that brakes to a halt does so exactly or not at all, which simulation never hits. For affine
// dynamics the plan is a linear program.
func steerToRest(ctx context.Context, run *exactRun, budget endingBudget) (*proof.Proof, error) {
	limit, err := run.violatingLimit()
	if err != nil {
		return nil, err
	}
	kept := run.letters[:cmp.Or(run.badPrefix, limit.from)]
	resting := []automaton.Cube{slices.Concat(limit.pattern...)}
	planned := budget.unknowns / (len(run.problem.Prefix) * len(run.problem.Inputs))
	// With inputs that are large enough, a controllable system needs a step for each state, and one to rest.
	deadbeat := len(run.problem.States) + 1
	var failure error
	for _, added := range slices.Compact([]int{min(deadbeat, planned), min(gentleStop, planned), max(planned/2, 1)}) {
		letters := slices.Concat(kept, slices.Repeat(resting, added))
		fixed := max(0, len(letters)-max(planned, added))
		found, err := run.steer(ctx, run.prefix(fixed, proof.MaxPrecision), letters[fixed:])
		if err == nil || errors.Is(err, errInexact) {
			return found, err
		}
		failure = err
	}
	return nil, failure
}

// steer adds steps with the given letters to a counterexample. The last of them changes no state.
func (c *certifier) steer(ctx context.Context, counterexample *proof.Counterexample, letters []automaton.Cube) (*proof.Proof, error) {
	if len(letters) == 0 {
		return nil, errNoRest
	}
	u := &unrolling{certifier: c}
	if err := u.begin(ctx, counterexample); err != nil {
		return nil, err
	}
	for _, letter := range letters {
		u.addStep(letter)
	}
	u.requireRest()
	value, found := u.solve(ctx)
	if !found {
		return nil, errNoRest
	}
	if len(counterexample.Steps) == 0 {
		counterexample.Starts = c.values(c.problem.StateVars, func(v poly.Var) *big.Rat { return u.steps[0][v].Eval(value) })
	}
	for _, step := range u.steps {
		extend(counterexample, c.values(c.problem.InputVars, func(v poly.Var) *big.Rat { return step[v].Eval(value) }))
	}
	counterexample.Cycle = 1
	counterexample.Bits = precisions[0]
	return c.checked(ctx, counterexample)
}

// unrolling is some steps of affine dynamics under unknown inputs.
type unrolling struct {
	*certifier
	unknowns   []poly.Var
	conditions []model.Set
	// steps gives the states and inputs of each step in the unknowns, by variable, and next the states that follow.
	steps [][]poly.Poly
	next  []poly.Poly
}

// unknown returns a value for v in a new unknown.
func (u *unrolling) unknown(v poly.Var) poly.Poly {
	scaled := u.Scaling.Parameter(len(u.unknowns))
	u.unknowns = append(u.unknowns, scaled)
	return u.Scaling.Unscaled(v, poly.Variable(scaled))
}

// inUnknowns writes a polynomial about the next step in the unknowns.
func (u *unrolling) inUnknowns(p poly.Poly) poly.Poly {
	return p.Compose(func(v poly.Var) poly.Poly { return u.next[v] })
}

// begin takes the states after a counterexample's steps. If it has none, the starts are unknown too.
func (u *unrolling) begin(ctx context.Context, counterexample *proof.Counterexample) error {
	problem := u.problem
	traces := len(problem.Prefix)
	u.next = make([]poly.Poly, problem.VarCount(traces))
	if len(counterexample.Steps) == 0 {
		for _, v := range problem.AllStates(traces) {
			u.next[v] = u.unknown(v)
		}
		u.conditions = append(u.conditions, problem.Starts(0, traces).Map(u.inUnknowns))
		return nil
	}
	_, end, err := counterexample.Replay(ctx, problem, nil)
	for _, v := range problem.AllStates(traces) {
		if err != nil || !end[v].IsExact() {
			return errInexact
		}
		u.next[v] = poly.Constant(end[v].Low)
	}
	return nil
}

// addStep adds a legal step with a letter.
func (u *unrolling) addStep(letter automaton.Cube) {
	problem := u.problem
	traces := len(problem.Prefix)
	allowed := model.And(problem.Guard(automaton.Guard{letter}), problem.LegalInputs(0, traces), problem.Confines(0, traces))
	for trace := range traces {
		for _, v := range problem.InputVars(trace) {
			u.next[v] = u.unknown(v)
		}
	}
	u.steps = append(u.steps, u.next)
	u.conditions = append(u.conditions, allowed.Map(u.inUnknowns))
	after := slices.Clone(u.next)
	for _, v := range problem.AllStates(traces) {
		after[v] = u.inUnknowns(problem.Law(v).Value)
	}
	u.next = after
}

// requireRest says that the last step changes no state.
func (u *unrolling) requireRest() {
	last := u.steps[len(u.steps)-1]
	for _, v := range u.problem.AllStates(len(u.problem.Prefix)) {
		u.conditions = append(u.conditions, model.Where(u.next[v].Sub(last[v]), model.Zero))
	}
}

// solve returns exact values of the unknowns, from the first case of the conditions.
func (u *unrolling) solve(ctx context.Context) (value func(poly.Var) *big.Rat, found bool) {
	var first *numeric.Region
	takeFirst := func(r *numeric.Region) bool {
		first = r
		return false
	}
	_ = u.Scaling.Widened(len(u.unknowns)).Region().Split(ctx, u.conditions, takeFirst) // a failure leaves no case
	if first == nil {
		return nil, false
	}
	return first.Solution(u.unknowns)
}
