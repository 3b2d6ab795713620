package witness

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// farOut is the scaled size of a universal state past which a run adds more rounding error than knowledge.
const farOut = 100

// fit is a template with the runs on which its coefficients are judged.
type fit struct {
	*synthesis
	template
	machine  *simulate.Machine
	tangents *simulate.Tangents
	// steps says how much of each trial is looked at.
	steps map[*simulate.Scenario]int
	// margin is the scaled depth that is asked for inside the atoms.
	margin float64
	// related gives the states that a relation sets at every step, and not only at the first.
	related []relatedState
	// history is room for the steps of one run, and slopes for those of one residual.
	history []moment
	slopes  []float64
}

type relatedState struct {
	v   poly.Var
	law numeric.Poly
}

// moment is one step of a run.
type moment struct {
	x        numeric.Point
	tangents *simulate.Tangents
}

func (s *synthesis) newFit(ctx context.Context, t template) *fit {
	if s.required == nil {
		s.required = s.listRequirements(ctx)
	}
	f := &fit{synthesis: s, template: t, steps: map[*simulate.Scenario]int{}, slopes: make([]float64, len(t.coefficients))}
	f.machine = s.guided(t.policy).WithParameters(make([]float64, len(t.coefficients)))
	f.machine.Scaling = s.scaling.Widened(len(t.coefficients))
	f.tangents = f.machine.NewTangents()
	for _, own := range t.values {
		if t.isRelation && own.isStart {
			f.related = append(f.related, relatedState{own.Var, s.scaling.Poly(s.scaling.Scaled(own.Var, own.Value.Value))})
		}
	}
	return f
}

// linearise gathers the residuals of all the trials, at some scaled coefficients.
func (f *fit) linearise(at []float64, into *normalEquations) {
	machine := f.machine.WithParameters(at)
	for _, t := range f.trials {
		f.lineariseRun(machine, t, f.stepsOf(t), into)
	}
}

// lineariseRun gathers those of the first steps of one trial.
func (f *fit) lineariseRun(machine *simulate.Machine, t trial, horizon int, into *normalEquations) {
	steps, isOver := 0, false
	cut := machine.Differentiate(t.scenario, horizon, f.tangents, func(x numeric.Point) {
		if isOver = isOver || steps > 0 && f.isFarOut(x); !isOver {
			f.match(x, into)
			f.remember(steps, x)
			steps++
		}
	})
	f.judge(f.history[:steps], horizon >= t.steps && !cut && !isOver, into)
}

func (f *fit) isFarOut(x numeric.Point) bool {
	for v, tangent := range f.tangents.Of {
		if tangent == nil && math.Abs(x[v]) > farOut {
			return true
		}
	}
	return false
}

// match adds by how much the last step has left the relation, and puts the run back on it (multiple shooting).
func (f *fit) match(x numeric.Point, into *normalEquations) {
	for _, state := range f.related {
		own := f.tangents.Of[state.v]
		f.tangents.Chain(f.slopes, state.law, x)
		for k, slope := range f.slopes {
			own[k] -= slope
		}
		value := state.law.At(x)
		into.add(own, x[state.v]-value)
		x[state.v] = value
		copy(own, f.slopes)
	}
}

func (f *fit) remember(step int, x numeric.Point) {
	if step == len(f.history) {
		f.history = append(f.history, moment{slices.Clone(x), f.machine.NewTangents()})
	}
	copy(f.history[step].x, x)
	for v, tangent := range f.tangents.Of {
		copy(f.history[step].tangents.Of[v], tangent)
	}
}

// judge adds by how much a run fails the body, or fails to be made of traces.
func (f *fit) judge(run []moment, isWhole bool, into *normalEquations) {
	require := func(r *requirement, now moment, margin float64) {
		r.misses(now.x, margin, func(p numeric.Poly, residual float64) {
			now.tangents.Chain(f.slopes, p, now.x)
			into.add(f.slopes, residual)
		})
	}
	require(&f.required.starts, run[0], 0)
	for _, now := range run {
		require(&f.required.inputs, now, 0)
		require(&f.required.domain, now, 0)
	}
	literal := func(d simulate.Demand) *requirement {
		if d.Step == 0 {
			return f.required.first[d.Literal]
		}
		return f.required.later[d.Literal]
	}
	cost := func(d simulate.Demand) float64 { return literal(d).cost(run[d.Step].x, f.margin) }
	for _, d := range f.machine.Demands(len(run), isWhole, cost) {
		require(literal(d), run[d.Step], f.margin)
	}
}
