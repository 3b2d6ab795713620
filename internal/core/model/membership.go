package model

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// membership reads "in". It holds of every entry, unless the members of a finite set are vectors themselves.
func (r *reader) membership(n *lang.Node) (Set, error) {
	sets, err := r.memberships(n)
	if err != nil {
		return Set{}, err
	}
	r.warnOfWholeVector(n, len(sets))
	set := And(sets...)
	if of := n.Operands[1]; !isReals(of) && !r.inBranch {
		r.warnIfFolded(n, set)
	}
	return set, nil
}

func isReals(set *lang.Node) bool {
	return set.Kind == lang.Reals || set.Kind == lang.Power && isReals(set.Operands[0])
}

func (r *reader) memberships(n *lang.Node) ([]Set, error) {
	subject, err := r.expression(n.Operands[0])
	if err != nil {
		return nil, err
	}
	set := n.Operands[1]
	if set.Kind == lang.Power {
		size, err := r.size(set)
		if err != nil {
			return nil, err
		}
		if size.simplest() != subject.simplest() {
			return nil, mismatch(n, subject.shape, size.simplest(), "")
		}
		set = set.Operands[0]
	}
	switch set.Kind {
	case lang.Interval:
		return r.inInterval(n, subject, set)
	case lang.Range:
		return r.inRange(n, subject, set)
	case lang.Finite:
		members, err := r.arrays(set.Operands)
		if err != nil {
			return nil, err
		}
		return r.among(n, subject, members)
	default:
		for _, entry := range subject.entries {
			r.free = append(r.free, entry.poly.Vars()...)
		}
		return make([]Set, subject.count()), r.spend(n, nodeCost)
	}
}

// size reads the 3 of Real^3.
func (r *reader) size(power *lang.Node) (shape, error) {
	rows, err := r.integer(power.Operands[1], "a size")
	if err == nil && (rows < 1 || rows > maxEntries) {
		err = lang.Errorf(power.Operands[1].Start, "a size is at least 1, and at most the limit of %d", maxEntries)
	}
	return shape{rows: rows}, err
}

func (r *reader) inInterval(n *lang.Node, subject array, interval *lang.Node) ([]Set, error) {
	isPair := func(end *lang.Node) bool { return end.Kind == lang.Vector && len(end.Operands) == 2 }
	if isPair(interval.Operands[0]) && isPair(interval.Operands[1]) {
		return nil, lang.Errorf(interval.Start, "these may be two corners, or an interval for each entry; write [a, b] <= x <= [c, d], or x[1] in [a, c] && x[2] in [b, d]")
	}
	ends, err := r.arrays(interval.Operands)
	if err != nil {
		return nil, err
	}
	if order, err := r.compareArrays(interval, ends[0], ends[1], NonPositive); err == nil && And(order...).IsNothing() && r.locals == nil {
		return nil, lang.Errorf(interval.Start, "the interval is empty; its lower end comes first")
	}
	above, err := r.compareArrays(n, subject, ends[0], NonNegative)
	if err != nil {
		return nil, err
	}
	below, err := r.compareArrays(n, subject, ends[1], NonPositive)
	if err != nil {
		return nil, err
	}
	return joinEntries(n, above, below, And)
}

func (r *reader) inRange(n *lang.Node, subject array, span *lang.Node) ([]Set, error) {
	first, last, err := r.integers(span)
	if err != nil {
		return nil, err
	}
	if last < first && r.locals == nil {
		return nil, lang.Errorf(span.Start, "the range is empty; its lower end comes first")
	}
	var members []array
	for i := first; i <= last; i++ {
		members = append(members, scalar(&value{poly: poly.Int(int64(i))}))
	}
	return r.among(n, subject, members)
}

// among says that each entry is one of some numbers, or that a vector is one of some vectors.
func (r *reader) among(n *lang.Node, subject array, members []array) ([]Set, error) {
	areVectors := len(members) > 0 && members[0].count() > 1
	choices := make([][]Set, subject.count())
	if areVectors {
		choices = choices[:1]
	}
	for _, member := range members {
		if member.simplest() != members[0].simplest() || areVectors && member.simplest() != subject.simplest() {
			return nil, mismatch(n, subject.shape, member.shape, "")
		}
		equal, err := r.compareArrays(n, subject, member, Zero)
		if err != nil {
			return nil, err
		}
		if areVectors {
			equal = []Set{And(equal...)}
		}
		for k := range choices {
			choices[k] = append(choices[k], equal[k])
		}
	}
	sets := make([]Set, len(choices))
	for k := range sets {
		sets[k] = Or(choices[k]...)
	}
	return sets, nil
}
