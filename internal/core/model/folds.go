package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

const foldWarning = "%s is always %s, whatever the states and inputs are"

// fold is a condition in a loop or a function, with what it came to when it was first read.
type fold struct {
	text Text
	node *lang.Node
	set  Set
}

// warnIfFolded warns of a condition that is written as if it depended on something, and does not. One in a loop may
// well fold at some index, so it is only noted.
func (r *reader) warnIfFolded(n *lang.Node, set Set) {
	folds := set.IsEverything() || set.IsNothing()
	if r.locals == nil {
		if folds && !slices.ContainsFunc(n.Names(), r.isSaturated) {
			r.warn(n, foldWarning, r.text.quote(n), set)
		}
		return
	}
	always, seen := r.alwaysFolds[n]
	if !seen && folds && r.warnings != nil {
		r.folds = append(r.folds, fold{r.text, n, set})
	}
	r.alwaysFolds[n] = folds && (always || !seen)
}

// isSaturated reports whether a name is a definition with pieces. That it keeps its limits is worth claiming, though it is plain.
func (r *reader) isSaturated(name *lang.Node) bool {
	return r.has(name, definitionRole) && slices.ContainsFunc(r.names[name.Text].value.entries, hasPieces)
}

// warnOfFoldsInLoops warns of those that name a state, an input or a definition that varies, and have folded at every index.
func (r *reader) warnOfFoldsInLoops() {
	isVariable := func(n *lang.Node) bool {
		return r.has(n, stateRole) || r.has(n, inputRole) || r.has(n, definitionRole) && !r.names[n.Text].value.isConstant() && !r.isSaturated(n)
	}
	for _, f := range r.folds {
		if r.alwaysFolds[f.node] && slices.ContainsFunc(f.node.Names(), isVariable) {
			r.of(f.text).warn(f.node, foldWarning, f.text.quote(f.node), f.set)
		}
	}
}
