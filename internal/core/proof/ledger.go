package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// ErrOpen says that a case of an obligation contains no fact.
var ErrOpen = errors.New("no fact covers one of its cases")

// Limits on closing one obligation. A step is one look at a constraint.
const (
	maxCases = 1 << 20
	maxDepth = 1 << 11
	maxSteps = 1 << 27
)

// Oracle is asked for a fact about a conjunction that contains no known one. It is not trusted.
type Oracle func(ctx context.Context, cube []model.Constraint) (*Fact, error)

// Ledger holds facts that passed their check.
type Ledger struct {
	// System gives terms their meaning. Identities need none.
	System *model.System
	facts  []*Fact
	about  map[string][]int // the facts, by the key of each constraint
}

// Add checks a fact and records it.
func (l *Ledger) Add(ctx context.Context, fact *Fact) error {
	if err := fact.CheckIn(ctx, l.System); err != nil {
		return err
	}
	if l.about == nil {
		l.about = map[string][]int{}
	}
	for _, c := range fact.Constraints {
		if about := l.about[c.Key()]; len(about) == 0 || about[len(about)-1] != len(l.facts) {
			l.about[c.Key()] = append(about, len(l.facts))
		}
	}
	l.facts = append(l.facts, fact)
	return nil
}

// Close shows that a set is empty, and returns the facts that it used, with repeats. The oracle may
// be nil; if it fails, Close returns its error.
func (l *Ledger) Close(ctx context.Context, set model.Set, oracle Oracle) ([]*Fact, error) {
	t := tableau{ctx: ctx, ledger: l, oracle: oracle, latest: map[string]int{}, triedIn: map[int]int{}}
	_, err := t.closeBranches(set, 0)
	return t.used, err
}

// tableau walks the conjunctions of a set's disjunctive normal form, depth first.
type tableau struct {
	ctx    context.Context
	ledger *Ledger
	oracle Oracle
	trail  []assumption
	latest map[string]int // by key, one more than the newest position on the trail
	used   []*Fact
	// choices lists the unions met on this branch. The first depth of them have been split.
	choices []choice
	// triedIn gives, by fact, the latest case in which it was tried.
	triedIn      map[int]int
	cases, steps int
}

// assumption is all that the current branch says about one polynomial.
type assumption struct {
	model.Constraint
	previous int // the value of latest that this one replaced
	because  levels
}

// levels lists the depths of the choices on which something rests.
type levels []int

func (l levels) with(other levels) levels {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(l, other))))
}

// choice is a union that the branch has yet to split.
type choice struct {
	set   model.Set
	depth int
}

// closeBranches closes every branch that extends the current one by set and by one part of each union that is
// not split yet, and returns the choices that it needed.
func (t *tableau) closeBranches(set model.Set, depth int) (levels, error) {
	t.cases++
	if t.cases > maxCases || depth > maxDepth || t.steps > maxSteps {
		return nil, fmt.Errorf("%w: an obligation has more than %d cases, %d nested ones or %d steps", ErrTooLarge, maxCases, maxDepth, maxSteps)
	}
	if err := t.ctx.Err(); err != nil {
		return nil, err
	}
	assumed := len(t.trail)
	defer t.undo(assumed, len(t.choices))
	for _, part := range set.Conjuncts() {
		t.steps++
		if part.Kind() == model.Union {
			t.choices = append(t.choices, choice{part, depth})
		} else if because, closed := t.assume(part.Constraint(), depth); closed {
			return because, nil
		}
	}
	if because, closed := t.recall(t.trail[assumed:]); closed {
		return because, nil
	}
	if depth == len(t.choices) {
		return t.consult()
	}
	needed := levels{t.choices[depth].depth}
	for _, part := range t.choices[depth].set.Parts() {
		because, err := t.closeBranches(part, depth+1)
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

// assume adds a constraint to the branch, and reports whether it contradicts another about the same polynomial.
func (t *tableau) assume(c model.Constraint, depth int) (levels, bool) {
	added := assumption{c, t.latest[c.Key()], levels{depth}}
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

func (t *tableau) undo(assumptions, choices int) {
	for _, a := range slices.Backward(t.trail[assumptions:]) {
		t.latest[a.Key()] = a.previous
	}
	t.trail = t.trail[:assumptions]
	t.choices = t.choices[:choices]
}

// consult asks the oracle about a finished branch.
func (t *tableau) consult() (levels, error) {
	if t.oracle == nil {
		return nil, ErrOpen
	}
	var cube []model.Constraint
	for _, a := range t.trail {
		if a.previous == 0 {
			cube = append(cube, t.trail[t.latest[a.Key()]-1].Constraint)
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
