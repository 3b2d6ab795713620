package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
)

// ErrOpen says that a case of an obligation contains no fact.
var ErrOpen = errors.New("no fact covers one of its cases")

const maxCases = 1 << 20

// Oracle is asked for a fact about a conjunction that contains no known one. It is not trusted.
type Oracle func(ctx context.Context, cube []model.Constraint) (*Fact, error)

// Ledger holds facts that passed their check. The zero value is empty.
type Ledger struct {
	about map[string][]*Fact // by the key of each constraint
}

// Add checks a fact and records it.
func (l *Ledger) Add(ctx context.Context, fact *Fact) error {
	if err := fact.Check(ctx); err != nil {
		return err
	}
	if l.about == nil {
		l.about = map[string][]*Fact{}
	}
	for _, c := range fact.Constraints {
		l.about[c.Key()] = append(l.about[c.Key()], fact)
	}
	return nil
}

// Close shows that a set is empty, and returns the facts that it used, with repeats. The oracle may
// be nil; if it fails, Close returns its error.
func (l *Ledger) Close(ctx context.Context, set model.Set, oracle Oracle) ([]*Fact, error) {
	t := tableau{ctx: ctx, ledger: l, oracle: oracle, latest: map[string]int{}}
	_, err := t.refute(set, nil, 0)
	return t.used, err
}

// tableau walks the conjunctions of a set's disjunctive normal form, depth first.
type tableau struct {
	ctx    context.Context
	ledger *Ledger
	oracle Oracle
	trail  []assumption
	latest map[string]int // by key, one more than the newest place on the trail
	used   []*Fact
	cases  int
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

// refute closes every branch that extends the current one by set and by one part of each pending
// union, and returns the choices that it needed.
func (t *tableau) refute(set model.Set, pending []choice, depth int) (levels, error) {
	if t.cases++; t.cases > maxCases {
		return nil, fmt.Errorf("%w: an obligation has more than %d cases", ErrTooLarge, maxCases)
	}
	if err := t.ctx.Err(); err != nil {
		return nil, err
	}
	defer t.undo(len(t.trail))
	pending = slices.Clip(pending)
	for _, part := range set.Conjuncts() {
		if part.Kind() == model.Union {
			pending = append(pending, choice{part, depth})
		} else if because, closed := t.assume(part.Constraint(), depth); closed {
			return because, nil
		}
	}
	if len(pending) == 0 {
		return t.consult()
	}
	needed := levels{pending[0].depth}
	for _, part := range pending[0].set.Parts() {
		because, err := t.refute(part, pending[1:], depth+1)
		if err != nil {
			return nil, err
		}
		// A branch that closed without its own choice closes its siblings too.
		if !slices.Contains(because, depth+1) {
			return because, nil
		}
		needed = needed.with(because[:len(because)-1])
	}
	return needed, nil
}

// assume adds a constraint to the branch, and reports whether that closes it.
func (t *tableau) assume(c model.Constraint, depth int) (levels, bool) {
	added := assumption{c, t.latest[c.Key()], levels{depth}}
	if added.previous > 0 {
		known := t.trail[added.previous-1]
		if known.Signs()&^c.Signs() == 0 {
			return nil, false
		}
		added.Constraint, added.because = c.WithSigns(c.Signs()&known.Signs()), added.because.with(known.because)
	}
	if added.Signs() == 0 {
		return added.because, true
	}
	t.trail = append(t.trail, added)
	t.latest[c.Key()] = len(t.trail)
	for _, fact := range t.ledger.about[c.Key()] {
		if because, closed := t.apply(fact); closed {
			return because, true
		}
	}
	return nil, false
}

// apply reports whether the branch implies every constraint of the fact.
func (t *tableau) apply(fact *Fact) (levels, bool) {
	var because levels
	for _, c := range fact.Constraints {
		place := t.latest[c.Key()]
		if place == 0 || t.trail[place-1].Signs()&^c.Signs() != 0 {
			return nil, false
		}
		because = append(because, t.trail[place-1].because...)
	}
	t.used = append(t.used, fact)
	return because.with(nil), true
}

func (t *tableau) undo(length int) {
	for _, a := range slices.Backward(t.trail[length:]) {
		t.latest[a.Key()] = a.previous
	}
	t.trail = t.trail[:length]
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
