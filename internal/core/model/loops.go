package model

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// local is the index of a loop or the parameter of a function, with those outside it.
type local struct {
	name  string
	value array
	outer *local
	// last is the value at which the loop of an index ends.
	last int
	// argument stands in for the value while sizes are still being inferred, unless it is a constant.
	argument *argument
}

func (l *local) find(name string) *local {
	for l.name != name {
		l = l.outer
	}
	return l
}

// binding returns the reader in which a local name has a value.
func (r reader) binding(name string, a array) *reader {
	r.locals = &local{name: name, value: a, outer: r.locals}
	return &r
}

// integers reads the ends of a range, which may be empty.
func (r *reader) integers(span *lang.Node) (first, last int, err error) {
	const purpose = "the end of a range"
	if first, err = r.integer(span.Operands[0], purpose); err != nil {
		return 0, 0, err
	}
	if last, err = r.integer(span.Operands[1], purpose); err != nil {
		return 0, 0, err
	}
	if last-first >= maxEntries {
		return 0, 0, lang.Errorf(span.Start, "the range is longer than the limit of %d", maxEntries)
	}
	return first, last, nil
}

// iterate visits the body of a loop with a reader for each value of its indices. It visits any other node once.
func (r *reader) iterate(n *lang.Node, visit func(*reader, *lang.Node) error) error {
	if n.Kind != lang.Loop {
		return visit(r, n)
	}
	if r.binds(n.Text) {
		return lang.Errorf(n.Operator, "%q is a trace; give the index another name", n.Text)
	}
	if d := r.names[n.Text]; d != nil && (d.role == stateRole || d.role == inputRole) {
		return lang.Errorf(n.Operator, "the index %q would hide the %s of that name; give it another", n.Text, d.role)
	}
	first, last, err := r.integers(n.Operands[1])
	if err == nil && last < first && !hasLocals(n.Operands[1]) {
		r.warn(n.Operands[1], "the range %d..%d is empty, so the loop does nothing", first, last)
	}
	for i := first; i <= last && err == nil; i++ {
		if err = r.spend(n, nodeCost); err == nil {
			inner := r.binding(n.Text, scalar(&value{poly: poly.Int(int64(i))}))
			inner.locals.last = last
			err = inner.iterate(n.Operands[0], visit)
		}
	}
	return err
}

// sumOverLoop reads sum(e for i in 1..N), whose terms may be vectors. An empty sum is 0.
func (r *reader) sumOverLoop(n *lang.Node) (array, error) {
	var of shape
	var byEntry [][]*value
	err := r.iterate(n.Operands[0], func(inner *reader, body *lang.Node) error {
		term, err := inner.array(body)
		if err != nil {
			return err
		}
		inner.warnOfWholeVector(body, term.count())
		if byEntry == nil {
			of, byEntry = term.shape, make([][]*value, term.count())
		}
		if term.simplest() != of.simplest() {
			return mismatch(body, of, term.shape, "")
		}
		for k, entry := range term.entries {
			byEntry[k] = append(byEntry[k], entry)
		}
		return r.spend(body, term.count())
	})
	if err != nil || byEntry == nil {
		return scalar(&value{}), err
	}
	sum := array{shape: of, entries: make([]*value, len(byEntry))}
	for k, terms := range byEntry {
		if sum.entries[k], err = r.total(n, terms); err != nil {
			return array{}, err
		}
	}
	return sum, nil
}

// isQuantified reports whether a node is all(...) or any(...).
func isQuantified(n *lang.Node) bool {
	return n.Kind == lang.Call && (n.Text == "all" || n.Text == "any")
}

// quantified reads all(...) and any(...): over a loop, or over the entries of a comparison of vectors.
func (r *reader) quantified(n *lang.Node) (Set, error) {
	if len(n.Operands) > 1 {
		return Set{}, lang.Errorf(n.Start, "write %s(c for i in 1..N), or %[1]s(x <= 1) for the entries of a vector", n.Text)
	}
	var sets []Set
	var err error
	if operand := n.Operands[0]; operand.Kind == lang.Loop {
		err = r.iterate(operand, func(inner *reader, body *lang.Node) error {
			set, err := inner.condition(body)
			sets = append(sets, set)
			return err
		})
	} else {
		sets, err = r.entryConditions(operand)
	}
	if n.Text == "all" {
		return And(sets...), err
	}
	return Or(sets...), err
}
