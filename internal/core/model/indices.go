package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// The functions here warn of a name in a loop that may have lost its index.

// warnOfSharedInputs warns of an input that is a number only because loops read it with no index. With the index it
// would be a vector, so the slip shrinks the input set, and no shape shows it.
func (r *reader) warnOfSharedInputs() {
	isNumber := r.inputsOfStatedSize()
	type mention struct {
		text       Text
		name, loop *lang.Node
	}
	var inLoops []mention
	note := func(text Text, body *lang.Node) {
		walkLoops(body, func(n, loop *lang.Node) {
			switch {
			case !n.IsBareName() || !r.has(n, inputRole) || r.names[n.Text].shape.count() > 1:
			case loop == nil:
				isNumber[n.Text] = true
			default:
				inLoops = append(inLoops, mention{text, n, loop})
			}
		})
	}
	for _, d := range r.declared(definitionRole, functionRole) {
		note(d.text, d.body)
	}
	for _, e := range r.equations {
		note(e.text, e.Value)
	}
	for _, m := range inLoops {
		if !isNumber[m.name.Text] {
			r.of(m.text).warn(m.name, `the input %[1]q has no index, so it is one number that every %[2]s shares; write %[1]s[%[2]s] for one each, or add "%[1]s in Real^1" to the inputs`, m.name.Text, m.loop.Text)
			isNumber[m.name.Text] = true
		}
	}
}

// inputsOfStatedSize has the w of each w in Real^1, or in any other set with a size.
func (r *reader) inputsOfStatedSize() map[string]bool {
	stated := map[string]bool{}
	if root := r.sets[r.path+inputsField]; root != nil {
		for _, conjunct := range conjuncts(nil, root) {
			if conjunct.Is("in") && conjunct.Operands[1].Kind == lang.Power {
				stated[conjunct.Operands[0].Text] = true
			}
		}
	}
	return stated
}

// walkLoops visits each node with the innermost loop round it, or nil.
func walkLoops(root *lang.Node, visit func(n, loop *lang.Node)) {
	innermost := map[*lang.Node]*lang.Node{}
	root.Walk(func(n *lang.Node) {
		visit(n, innermost[n])
		if n.Kind == lang.Loop {
			n.Walk(func(part *lang.Node) { innermost[part] = n })
		}
	})
}

// warnOfWholeVector looks at a comparison, a term or an item in a loop that has come to several entries. It warns if
// that is owed to a vector that the loop could go through, as in all(x <= top[i] for i in 1..N).
func (r *reader) warnOfWholeVector(n *lang.Node, entries int) {
	if entries <= 1 || r.locals == nil || r.warnings == nil {
		return
	}
	vectors := slices.DeleteFunc(namesByEntries(nil, n), func(name *lang.Node) bool { return r.shapeOf(name).count() == 1 })
	for index := r.locals; index != nil; index = index.outer {
		// A loop that picks rows, as in x == goals[i], is about vectors.
		if slices.ContainsFunc(vectors, index.subscripts) {
			return
		}
		for _, name := range vectors {
			if of := r.shapeOf(name); index.spans(of) {
				r.warn(name, "%s is %s, and stands whole for every %s; give it the index [%[3]s], or write all(...) round a comparison of every entry", r.text.quote(name), of, index.name)
				return
			}
		}
	}
}

// namesByEntries appends the names under a node, but for those in a condition, an inner loop or a call that may want a vector.
func namesByEntries(found []*lang.Node, n *lang.Node) []*lang.Node {
	_, isBuiltIn := builtIn[n.Text]
	switch {
	case n.Kind == lang.Name:
		return append(found, n)
	case n.Kind == lang.Loop, n.Chain != nil, n.Kind == lang.Call && (!isBuiltIn || isOverEntries(n)):
		return found
	case n.Is("if"):
		return namesByEntries(namesByEntries(found, n.Operands[1]), n.Operands[2])
	}
	for _, operand := range n.Operands {
		found = namesByEntries(found, operand)
	}
	return found
}

// shapeOf is the shape of a name with its indices. It evaluates nothing, since that could add terms to the system.
func (r *reader) shapeOf(name *lang.Node) (of shape) {
	own, err := r.resolving(name)
	if err != nil {
		return of
	}
	switch d := own.names[name.Text]; {
	case name.Local:
		of = r.locals.find(name.Text).value.shape
	case d == nil:
	case d.role == stateRole || d.role == inputRole:
		of = d.shape
	default:
		of = d.value.shape
	}
	at, _ := r.subscripts(name)
	for range at.indices {
		of = shape{rows: of.columns}
	}
	return of
}

// subscripts reports whether the index stands in the square brackets of a name.
func (l *local) subscripts(name *lang.Node) (does bool) {
	name.WalkAll(func(part *lang.Node) { does = does || part != name && part.Index && part.Text == l.name })
	return does
}

// spans reports whether the loop of an index ends at the last row of a shape, or at the one before, as with x[i + 1].
func (l *local) spans(of shape) bool { return l.last > 0 && (l.last == of.rows || l.last == of.rows-1) }
