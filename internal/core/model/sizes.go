package model

import (
	"cmp"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// sizer infers which states and inputs are vectors, and how long. It passes known shapes up and down the equations
// and sets until nothing changes. It only proposes: reading them afterwards checks every shape.
type sizer struct {
	changed bool
	// indexed has the indices with which each name of no size yet is read.
	indexed map[*declaration]map[int]bool
	// factors are names of no size yet that multiply a matrix from the left, which most likely scale it.
	factors []*declaration
	// ambiguous is a name of no size yet in a place where both a number and a vector would fit.
	ambiguous *declaration
	defined   map[definitionUse]guess
}

type definitionUse struct {
	definition *declaration
	want       guess
}

// guess is what is known of the shape of an expression.
type guess struct {
	shape
	known, constant bool
}

var aNumber = guess{known: true}

// tells reports whether other operands of a sum must have this shape. A constant number spreads over any.
func (g guess) tells() bool { return g.known && (!g.constant || g.count() > 1) }

// argument is that of a call, with the reader at the call.
type argument struct {
	node   *lang.Node
	caller *reader
}

// usesVectors reports whether any part of the system is more than a number.
func (s *namespace) usesVectors() (uses bool) {
	roots := slices.Collect(maps.Values(s.sets))
	for _, d := range s.names {
		// A predicate has traces in its brackets, and gives no size unless an equation uses it.
		if d.role != predicateRole {
			roots = append(roots, d.body)
		}
	}
	for _, e := range s.equations {
		roots = append(roots, e.Target, e.Value)
	}
	for _, root := range slices.DeleteFunc(roots, func(n *lang.Node) bool { return n == nil }) {
		root.Walk(func(n *lang.Node) {
			uses = uses || n.Kind == lang.Vector || n.Kind == lang.Power || len(n.Subscripts) > 0 || n.Kind == lang.Call && isOverEntries(n)
		})
	}
	return uses
}

// inferSizes gives the states and inputs their shapes. One of which nothing says more is a number.
func (s *Scope) inferSizes(own *namespace, states []*declaration) error {
	if !own.usesVectors() {
		return nil
	}
	r := s.over(nil).in(own).constantsOnly("sizes come first")
	z := &sizer{changed: true, defined: map[definitionUse]guess{}}
	z.declaredSizes(r)
	for z.changed {
		*z = sizer{indexed: map[*declaration]map[int]bool{}, defined: map[definitionUse]guess{}}
		z.pass(r, states)
		if err := r.spend(&lang.Node{}, 1); err != nil {
			return &Error{Field: own.path + dynamicsField, Cause: err.Error()}
		}
		if !z.changed {
			z.settleByIndices()
		}
		if !z.changed && len(z.factors) > 0 {
			z.assign(z.factors[0], aNumber)
		}
	}
	unsized := slices.SortedFunc(maps.Keys(z.indexed), func(a, b *declaration) int { return cmp.Compare(a.at.Text, b.at.Text) })
	if d := cmp.Or(append(unsized, z.ambiguous)...); d != nil {
		field := map[role]string{stateRole: "initial", inputRole: "inputs"}[d.role]
		return d.text.locate(lang.Errorf(d.at.Start, `the size of %q does not follow from the equations; say it in system.%s, as in "%[1]s in Real^3", or Real^1 for a number`, d.at.Text, field))
	}
	return nil
}

// declaredSizes takes each w in Real^3 before anything is inferred.
func (z *sizer) declaredSizes(r *reader) {
	for _, root := range r.scope.setRoots() {
		for _, conjunct := range conjuncts(nil, root) {
			if conjunct.Is("in") && conjunct.Operands[1].Kind == lang.Power && !hasLocals(conjunct) {
				z.infer(r, conjunct, guess{})
			}
		}
	}
}

func (z *sizer) pass(r *reader, states []*declaration) {
	for _, d := range states {
		for _, in := range d.instances {
			side := *r
			side.locals = in.locals
			if in.isIndexed() {
				z.infer(&side, in.body, aNumber)
			} else if given := z.infer(&side, in.body, guess{shape: d.shape, known: d.sized}); given.tells() {
				z.assign(d, given)
			}
		}
	}
	for _, root := range r.scope.setRoots() {
		z.infer(r, root, guess{})
	}
	for _, d := range r.declared(definitionRole) {
		z.infer(r, d.at, guess{})
	}
}

func (z *sizer) assign(d *declaration, g guess) {
	if !d.sized && g.known && !g.simplest().isMatrix() {
		d.shape, d.sized, z.changed = g.simplest(), true, true
	}
}

// settleByIndices sizes an input that is read entry by entry, from the first to a later one, with none left out.
func (z *sizer) settleByIndices() {
	for d, indices := range z.indexed {
		read := slices.Collect(maps.Keys(indices))
		if len(read) > 1 && slices.Min(read) == 1 && slices.Max(read) == len(read) {
			z.assign(d, guess{shape: shape{rows: len(read)}, known: true})
		}
	}
}
