package control

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// The most cases of an initial set, and corners of each, that are tried as starts.
	maxStartCases, startCorners = 4, 4
	// startRounding is the scaled distance within which a start is moved to short numbers.
	startRounding = 1e-2
)

// Applies reports whether the checker takes a table for a problem, and there are inputs to put in it.
func Applies(problem *model.Problem) bool {
	return !problem.IsUniversal() && problem.IsForallExists() && !problem.IsRestricted() && len(problem.Inputs) > 0
}

// IsRelational reports whether the automaton of the violations reads a universal trace after the first step.
func IsRelational(problem *model.Problem, a *automaton.Automaton) bool {
	return slices.ContainsFunc(laterReads(problem, a), func(v poly.Var) bool { return !problem.Prefix[problem.TraceOf(v)].Exists })
}

// laterReads lists the states and inputs that the guards read after the first step.
func laterReads(problem *model.Problem, a *automaton.Automaton) []poly.Var {
	var vars []poly.Var
	for _, e := range a.Edges {
		if e.From != automaton.Start {
			vars = append(vars, problem.Guard(e.Guard).Vars()...)
		}
	}
	return problem.Leaves(vars)
}

// Arguments lists some that differ in their witnesses' starts, the likeliest first. Each still lacks its table, and its
// starts are yet to be shown legal.
func Arguments(ctx context.Context, problem *model.Problem, scaling *numeric.Scaling, a *automaton.Automaton, menu *Menu) (all []*proof.Argument) {
	var choices [][][]poly.Poly
	most := 0
	for _, trace := range problem.Existential() {
		own := startsOf(ctx, problem, scaling, firstAtoms(problem, a), trace)
		if len(own) == 0 {
			return nil
		}
		choices = append(choices, own)
		most = max(most, len(own))
	}
	for k := range most {
		argument := &proof.Argument{Automaton: a, Cover: &proof.Cover{Cover: cover.Cover{Controls: menu.exact}}}
		for j, trace := range problem.Existential() {
			// The table overrules these inputs, which need only be legal.
			inputs := menu.exact[0][j*len(problem.Inputs):][:len(problem.Inputs)]
			start := choices[j][min(k, len(choices[j])-1)]
			argument.Witnesses = append(argument.Witnesses, proof.Witness{Trace: trace, Start: smooth(start), Modes: []proof.Mode{{Inputs: smooth(inputs)}}})
		}
		all = append(all, argument)
	}
	return all
}

func smooth(values []poly.Poly) (functions []model.Piecewise) {
	for _, value := range values {
		functions = append(functions, model.Smooth(value))
	}
	return functions
}

// firstAtoms lists the sets that the first step reads, each as the formula seems to want it.
func firstAtoms(problem *model.Problem, a *automaton.Automaton) (sets []model.Set) {
	for _, i := range a.Outgoing()[automaton.Start] {
		for _, literal := range slices.Concat(a.Edges[i].Guard...) {
			// The automaton is that of the violations.
			wanted := problem.Atoms[literal.Atom].Set
			if !literal.Negated {
				wanted = wanted.Not()
			}
			if !slices.ContainsFunc(sets, wanted.Equal) {
				sets = append(sets, wanted)
			}
		}
	}
	return sets
}

// startsOf lists starts for one trace. What the first step's equalities leave open is a copy of an earlier trace, or a
// point of the initial set.
func startsOf(ctx context.Context, problem *model.Problem, scaling *numeric.Scaling, wanted []model.Set, trace int) (starts [][]poly.Poly) {
	states := problem.StateVars(trace)
	var bases [][]poly.Poly
	for earlier := range trace {
		if !problem.Prefix[earlier].Exists && problem.PlantIndex(earlier) == problem.PlantIndex(trace) {
			bases = append(bases, variables(problem.StateVars(earlier)))
		}
	}
	bases = append(bases, initialPoints(ctx, problem, scaling, wanted, trace)...)
	seen := map[string]bool{}
	solved := solveEqualities(problem, wanted, trace)
	for _, base := range bases {
		start := slices.Clone(solved)
		for i := range start {
			for j, v := range states {
				start[i] = start[i].Substitute(v, base[j])
			}
		}
		if key := fmt.Sprint(start); !seen[key] {
			seen[key] = true
			starts = append(starts, start)
		}
	}
	return starts
}

func variables(vars []poly.Var) (values []poly.Poly) {
	for _, v := range vars {
		values = append(values, poly.Variable(v))
	}
	return values
}

// solveEqualities writes each state of a trace in the earlier traces' states, and in those of its own that stay free.
func solveEqualities(problem *model.Problem, wanted []model.Set, trace int) []poly.Poly {
	states := problem.StateVars(trace)
	values := variables(states)
	isHidden := func(v poly.Var) bool {
		return !slices.Contains(states, v) && !problem.ReadsStates(trace, []poly.Var{v})
	}
	for c := range model.And(wanted...).Constraints() {
		vars := c.Poly().Vars()
		isOwn := !slices.ContainsFunc(problem.Leaves(vars), func(v poly.Var) bool { return problem.TraceOf(v) != trace })
		if !c.IsEquality() || isOwn || slices.ContainsFunc(vars, isHidden) {
			continue
		}
		equation := c.Poly()
		for i, v := range states {
			equation = equation.Substitute(v, values[i])
		}
		for _, v := range states {
			if value, solved := equation.Solve(v); solved {
				for i := range values {
					values[i] = values[i].Substitute(v, value)
				}
				break
			}
		}
	}
	return values
}

// initialPoints lists middles and then corners of the part of the initial set that has most of what is wanted, and of the whole.
func initialPoints(ctx context.Context, problem *model.Problem, scaling *numeric.Scaling, wanted []model.Set, trace int) [][]poly.Poly {
	states := problem.StateVars(trace)
	whole := problem.Starts(trace, trace+1)
	best := whole
	for _, set := range wanted {
		narrower := model.And(best, set.Relaxed(func(v poly.Var) bool { return slices.Contains(states, v) || model.IsGround(v) }))
		if _, found, _ := scaling.Region().Meets(ctx, narrower); found { // a set with too many cases is passed over
			best = narrower
		}
	}
	var middles, corners [][]poly.Poly
	random := numeric.Seeded()
	for _, set := range []model.Set{best, whole} {
		cases, _ := scaling.Region().Cases(ctx, set) // if there are too many, the first will do
		for _, region := range cases[:min(len(cases), maxStartCases)] {
			sampler, found := region.Sampler(states)
			if !found {
				continue
			}
			if point, found := exactly(sampler, sampler.Middle(), startRounding, states); found {
				middles = append(middles, point)
			}
			for range startCorners {
				if point, found := exactly(sampler, sampler.Corner(random), startRounding, states); found {
					corners = append(corners, point)
				}
			}
		}
	}
	return append(middles, corners...)
}
