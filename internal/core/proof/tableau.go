package proof

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Limits on closing one obligation. A step is one look at a constraint.
const (
	maxCases = 1 << 20
	maxDepth = 1 << 11
	maxSteps = 1 << 27
)

// tableau walks the conjunctions of a set's disjunctive normal form, depth first.
type tableau struct {
	ctx    context.Context
	ledger *Ledger
	oracle Oracle
	trail  []assumption
	latest map[string]int // by key, one more than the newest position on the trail
	used   []*Fact
	// choices lists the unions met on this branch. As many of them as the depth have been split.
	choices []choice
	// valuation has what the branch pins, and pinnedBy the choices behind each of its pins.
	valuation *Valuation
	pinnedBy  []levels
	// triedIn gives, by fact, the latest case in which it was tried.
	triedIn      map[int]int
	cases, steps int
}

// assumption is all that the current branch says about one polynomial.
type assumption struct {
	model.Constraint
	previous int // the value of latest that this one replaced
	because  levels
	// origin is the choice whose union it came from, or wholeSet.
	origin int
	// settledAt is, unless it is 0, one more than the depth at which the pins were seen to make it true.
	settledAt int
}

const wholeSet = -1

// levels lists the depths of the choices on which something rests.
type levels []int

func (l levels) with(other levels) levels {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(l, other))))
}

// choice is a union that the branch has met.
type choice struct {
	set     model.Set
	depth   int
	order   SplitOrder
	isSplit bool
}

// closeBranches closes every branch that extends the current one by set and by one part of each union that is
// not split yet, and returns the choices that it needed.
func (t *tableau) closeBranches(set model.Set, depth, origin int) (levels, error) {
	t.cases++
	if t.cases > maxCases || depth > maxDepth || t.steps > maxSteps {
		return nil, fmt.Errorf("%w: an obligation has more than %d cases, %d nested ones or %d steps", ErrTooLarge, maxCases, maxDepth, maxSteps)
	}
	if err := t.ctx.Err(); err != nil {
		return nil, err
	}
	assumed := len(t.trail)
	defer t.undo(depth, assumed, len(t.choices), len(t.pinnedBy))
	for _, part := range set.Conjuncts() {
		t.steps++
		if part.Kind() == model.Union {
			t.choices = append(t.choices, choice{set: part, depth: depth, order: SplitOrderOf(part)})
		} else if because, closed := t.assume(part.Constraint(), depth, origin); closed {
			return because, nil
		}
	}
	if because, closed := t.propagate(depth, assumed); closed {
		return because, nil
	}
	if because, closed := t.recall(t.trail[assumed:]); closed {
		return because, nil
	}
	if depth == len(t.choices) {
		return t.consult()
	}
	next := t.nextChoice()
	t.choices[next].isSplit = true
	defer func() { t.choices[next].isSplit = false }()
	needed := levels{t.choices[next].depth}
	for _, part := range t.choices[next].set.Parts() {
		because, err := t.closeBranches(part, depth+1, next)
		if err != nil {
			return nil, err
		}
		// A branch that closed without its own choice closes its siblings too.
		t.steps += len(needed) + len(because)
		if !slices.Contains(because, depth+1) {
			return because, nil
		}
		needed = needed.with(because[:len(because)-1])
	}
	return needed, nil
}

func (t *tableau) nextChoice() int {
	next := -1
	for k, c := range t.choices {
		if !c.isSplit && (next < 0 || t.valuation.Precedes(c.order, t.choices[next].order)) {
			next = k
		}
	}
	return next
}

// propagate pins what the branch's equalities fix, and reports whether that makes one of its constraints false.
// The assumptions before the newest have been looked at under the pins so far.
func (t *tableau) propagate(depth, newest int) (levels, bool) {
	if len(t.choices) == 0 {
		return nil, false // one fact closes a conjunction
	}
	for again := true; again; newest = 0 {
		again = false
		for k := newest; k < len(t.trail) && !t.valuation.isSpent(); k++ {
			a := &t.trail[k]
			if a.settledAt > 0 {
				continue
			}
			holds, fails := t.valuation.Decide(a.Constraint)
			switch {
			case fails:
				return t.behind(a), true
			case holds:
				a.settledAt = depth + 1
			case t.valuation.Pin(a.Constraint):
				t.pinnedBy = append(t.pinnedBy, t.behind(a))
				again = true
			}
		}
	}
	return nil, false
}

// behind lists the choices on which an assumption rests, with those of the earlier pins that it reads.
func (t *tableau) behind(a *assumption) levels {
	because := a.because
	for _, v := range t.valuation.Reads(a.Poly()) {
		if k := slices.Index(t.valuation.Pinned, v); k < len(t.pinnedBy) {
			because = because.with(t.pinnedBy[k])
		}
	}
	return because
}

// assume adds a constraint to the branch, and reports whether it contradicts another about the same polynomial.
func (t *tableau) assume(c model.Constraint, depth, origin int) (levels, bool) {
	added := assumption{Constraint: c, previous: t.latest[c.Key()], because: levels{depth}, origin: origin}
	if added.previous > 0 {
		known := t.trail[added.previous-1]
		if known.Signs()&^c.Signs() == 0 {
			return nil, false
		}
		added.Constraint = c.WithSigns(c.Signs() & known.Signs())
		added.because = added.because.with(known.because)
	}
	if added.Signs() == 0 {
		return added.because, true
	}
	t.trail = append(t.trail, added)
	t.latest[c.Key()] = len(t.trail)
	return nil, false
}

// recall looks for a fact that the newest assumptions complete.
func (t *tableau) recall(newest []assumption) (levels, bool) {
	for _, a := range newest {
		for _, i := range t.ledger.about[a.Key()] {
			t.steps++
			if t.triedIn[i] == t.cases {
				continue
			}
			t.triedIn[i] = t.cases
			if because, closed := t.apply(t.ledger.facts[i]); closed {
				return because, true
			}
		}
	}
	return nil, false
}

// apply reports whether the branch implies every constraint of the fact.
func (t *tableau) apply(fact *Fact) (levels, bool) {
	var because levels
	for _, c := range fact.Constraints {
		position := t.latest[c.Key()]
		t.steps++
		if position == 0 || t.trail[position-1].Signs()&^c.Signs() != 0 {
			return nil, false
		}
		because = append(because, t.trail[position-1].because...)
	}
	t.used = append(t.used, fact)
	return because.with(nil), true
}

func (t *tableau) undo(depth, assumptions, choices, pins int) {
	for _, a := range slices.Backward(t.trail[assumptions:]) {
		t.latest[a.Key()] = a.previous
	}
	t.trail = t.trail[:assumptions]
	t.choices = t.choices[:choices]
	if pins == len(t.pinnedBy) {
		return
	}
	t.pinnedBy = t.pinnedBy[:pins]
	t.valuation.Keep(pins)
	for k := range t.trail {
		if t.trail[k].settledAt > depth {
			t.trail[k].settledAt = 0
		}
	}
}

// consult asks the oracle about a finished branch.
func (t *tableau) consult() (levels, error) {
	if t.oracle == nil {
		return nil, ErrOpen
	}
	var cube []model.Constraint
	// The goal comes first in an obligation, and stays there however the unions were split.
	inOrder := slices.Clone(t.trail)
	slices.SortStableFunc(inOrder, func(a, b assumption) int { return a.origin - b.origin })
	for _, a := range inOrder {
		latest := t.trail[t.latest[a.Key()]-1]
		if a.previous == 0 && (latest.settledAt == 0 || latest.IsEquality()) {
			cube = append(cube, latest.Constraint)
		}
	}
	fact, err := t.oracle(t.ctx, cube)
	if err != nil {
		return nil, err
	}
	if err := t.ledger.Add(t.ctx, fact); err != nil {
		return nil, err
	}
	if because, closed := t.apply(fact); closed {
		return because, nil
	}
	return nil, ErrOpen
}
