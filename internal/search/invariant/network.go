package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// secondLooks is how often the whole step may confirm that a candidate is left, before the neighbourhoods are believed.
const secondLooks = 4

// manySwitches is the number of parts that each switch by themselves, from which their cases are too many to list.
const manySwitches = 6

// switchesApart reports whether, in some sets, many laws can take both branches by variables that no other of them chooses by.
func (s *Search) switchesApart(ctx context.Context, sets ...model.Set) bool {
	system := s.clauses.System
	var switches []model.Set
	isDeciding := map[poly.Var]bool{}
	for _, v := range system.StateVars(0) {
		split := system.Law(v).Split
		if split == nil {
			continue
		}
		deciding := system.Leaves(split.If.Vars())
		if !slices.ContainsFunc(deciding, func(u poly.Var) bool { return isDeciding[u] }) {
			switches = append(switches, split.If)
			for _, u := range deciding {
				isDeciding[u] = true
			}
		}
	}
	if len(switches) < manySwitches {
		return false
	}
	given := []model.Set{model.And(withoutUnions(model.And(sets...))...)}
	isPossible := func(branch model.Set) bool {
		near, _ := s.Around(proof.Obligation{Bad: branch, Given: given})
		return !s.seemsToHold(ctx, near)
	}
	live := 0
	for _, condition := range switches {
		if live < manySwitches && isPossible(condition) && isPossible(condition.Not()) {
			live++
		}
	}
	return live == manySwitches
}

// isNetwork reports whether a transition is best seen part by part: it has many states, or parts that each switch by themselves.
func (s *Search) isNetwork(ctx context.Context, k int) bool {
	if s.hasManyStates() {
		return true
	}
	_, _ = s.ownCases(ctx, k) // only the mark that it leaves matters
	return s.tooManyCases[k]
}

// near returns the neighbourhood of a claim about a few of many states.
func (s *Search) near(claim proof.Obligation) (near proof.Obligation, isLocal bool) {
	if !s.hasManyStates() {
		return claim, false
	}
	return s.Around(claim)
}

func (s *Search) seemsToHold(ctx context.Context, claim proof.Obligation) bool {
	_, met, err := s.Scaling.Region().Meets(ctx, claim.Empty())
	return !met && err == nil
}

// leftLocally marks the candidates that a step leaves, and judges each on its neighbourhood. Where the step returns to
// the same location, a candidate that falls sends only its neighbours to be tested again.
func (s *Search) leftLocally(ctx context.Context, whole *wholeStep, candidates []model.Set) []bool {
	transition := s.clauses.Transitions[whole.transition]
	isLeft := make([]bool, len(candidates))
	claims := make([]proof.Obligation, len(candidates))
	// restingOn lists, by the text of a conjunct, the candidates in whose neighbourhood it is.
	restingOn := map[string][]int{}
	var waiting, wide []int
	for i, candidate := range candidates {
		var isNarrow bool
		if claims[i], isNarrow = s.Around(s.clauses.Keeps(transition, whole.source, candidate)); !isNarrow {
			wide = append(wide, i)
			continue
		}
		waiting = append(waiting, i)
		for _, conjunct := range claims[i].Given {
			restingOn[conjunct.String()] = append(restingOn[conjunct.String()], i)
		}
	}
	isSettled := make([]bool, len(candidates))
	looks := secondLooks
	for ; len(waiting) > 0 && ctx.Err() == nil; waiting = waiting[1:] {
		i := waiting[0]
		if isSettled[i] {
			continue
		}
		isSettled[i] = true
		// A constraint over all the parts, such as a bound on a norm, may still keep the candidate.
		if s.seemsToHold(ctx, claims[i]) || looks > 0 && !whole.leaves(ctx, candidates[i]) {
			continue
		}
		looks--
		isLeft[i] = true
		if transition.From != transition.To {
			continue
		}
		for _, j := range restingOn[candidates[i].String()] {
			// The source comes first, and a guard may say the same again.
			if k := slices.IndexFunc(claims[j].Given, candidates[i].Equal); k >= 0 && !isLeft[j] {
				claims[j].Given = slices.Delete(claims[j].Given, k, k+1)
				isSettled[j] = false
				waiting = append(waiting, j)
			}
		}
	}
	for _, i := range wide {
		isLeft[i] = whole.leaves(ctx, candidates[i])
	}
	return isLeft
}
