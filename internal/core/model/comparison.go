package model

import "hyperbarrier.dev/hyperbarrier/internal/core/lang"

var comparisonSigns = map[string]Signs{
	"<": Negative, "<=": NonPositive, "==": Zero, "!=": NonZero, ">=": NonNegative, ">": Positive,
}

// comparison holds of every entry, but "!=" is the negation of "==".
func (r *reader) comparison(n *lang.Node) (Set, error) {
	sets, areConstants, err := r.compareEntries(n)
	if err != nil {
		return Set{}, err
	}
	set := And(sets...)
	if n.Is("!=") {
		set = Or(sets...)
	}
	if len(sets) > 1 && isOrdering(n) && (r.negated || r.inBranch) {
		r.warn(n, "%s holds only if it does of every entry, so its opposite says that some entry fails; write all(...) or any(...) to say which you mean", r.text.quote(n))
	}
	r.warnOfWholeVector(n, len(sets))
	// Constants that choose a branch configure the model, and are meant to fold.
	configures := areConstants && r.inBranch
	if !configures && !r.declaresFreeInput(n) {
		r.warnIfFolded(n, set)
	}
	return set, nil
}

func (r *reader) compareEntries(n *lang.Node) (sets []Set, areConstants bool, err error) {
	left, err := r.expression(n.Operands[0])
	if err != nil {
		return nil, false, err
	}
	right, err := r.expression(n.Operands[1])
	if err != nil {
		return nil, false, err
	}
	sets, err = r.compareArrays(n, left, right, comparisonSigns[n.Text])
	return sets, left.isConstant() && right.isConstant(), err
}

// compareArrays returns, for each entry, the set on which left - right takes one of the signs.
func (r *reader) compareArrays(n *lang.Node, left, right array, signs Signs) (sets []Set, err error) {
	if left.isRoot || right.isRoot {
		set, err := r.compareNorm(n, left, right, signs)
		return []Set{set}, err
	}
	if left, right, err = aligned(n, left, right, constantOverVector); err != nil {
		return nil, err
	}
	sets = make([]Set, len(left.entries))
	for k := range sets {
		if sets[k], err = r.compare(n, left.entries[k], right.entries[k], signs); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// entryConditions reads a comparison, a chain or an "in" as one condition for each entry.
func (r *reader) entryConditions(n *lang.Node) (sets []Set, err error) {
	if n.Is("in") {
		return r.memberships(n)
	}
	if n.Links() == nil {
		return nil, lang.Errorf(n.Start, "expected a loop, as in c for i in 1..N, or a comparison of vectors")
	}
	for _, link := range n.Links() {
		more, _, err := r.compareEntries(link)
		if err == nil {
			sets, err = joinEntries(link, sets, more, And)
		}
		if err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// joinEntries joins the conditions at each entry. The first list may still be empty.
func joinEntries(n *lang.Node, sets, more []Set, join func(...Set) Set) ([]Set, error) {
	if sets == nil {
		return more, nil
	}
	if len(sets) != len(more) {
		return nil, mismatch(n, shape{rows: len(sets)}.simplest(), shape{rows: len(more)}.simplest(), "")
	}
	for k := range sets {
		sets[k] = join(sets[k], more[k])
	}
	return sets, nil
}
