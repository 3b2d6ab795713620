package proof

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// ErrOpen says that a case of an obligation contains no fact.
var ErrOpen = errors.New("no fact covers one of its cases")

// Oracle is asked for a fact about a conjunction that contains no known one. It is not trusted.
type Oracle func(ctx context.Context, cube []model.Constraint) (*Fact, error)

// Ledger holds facts that passed their check.
type Ledger struct {
	// System gives terms their meaning. Identities need none.
	System *model.System
	facts  []*Fact
	about  map[string][]int // the facts, by the key of each constraint
	// catalogues index the latest large sets of obligations.
	catalogues []*catalogue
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
	if hull, differs := Hull(set); differs {
		if used, err := l.closeByCases(ctx, hull, oracle); err == nil {
			return used, nil
		}
	}
	return l.closeByCases(ctx, set, oracle)
}

func (l *Ledger) closeByCases(ctx context.Context, set model.Set, oracle Oracle) ([]*Fact, error) {
	t := tableau{ctx: ctx, ledger: l, oracle: oracle, latest: map[string]int{}, triedIn: map[int]int{}}
	t.valuation = NewValuation(ctx, l.System)
	_, err := t.closeBranches(set, 0, wholeSet)
	return t.used, err
}
