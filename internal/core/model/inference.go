package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// infer returns what is known of a node's shape, and sizes the names in it by the shape that its place wants. It
// ignores faults, which reading the node finds again. The reader takes only constants.
func (z *sizer) infer(r *reader, n *lang.Node, want guess) guess {
	if r.spend(n, 1) != nil {
		return guess{}
	}
	switch {
	case n.Kind == lang.Number:
		return guess{known: true, constant: true}
	case n.Kind == lang.Name:
		return z.name(r, n, want)
	case n.Kind == lang.Call:
		return z.call(r, n, want)
	case n.Kind == lang.Vector:
		return z.vector(r, n)
	case n.Kind == lang.Loop: // one that is out of place
	case n.Is("*"):
		return z.product(r, n, want)
	case n.Is("if"):
		return z.conditional(r, n, want)
	case n.Is("+", "-", ".*", "/", "^"):
		return z.alike(r, n.Operands, want)
	case n.IsComparison():
		z.alike(r, n.Operands, guess{})
	case n.Is("in"):
		z.membership(r, n)
	default:
		for _, operand := range n.Operands {
			z.infer(r, operand, guess{})
		}
	}
	return guess{}
}

// alike infers the operands of an operation by entries, which all have the shape of its result.
func (z *sizer) alike(r *reader, operands []*lang.Node, want guess) guess {
	result := guess{known: true, constant: true}
	var open []*lang.Node
	for _, operand := range operands {
		g := z.infer(r, operand, want)
		result.constant = result.constant && g.constant
		switch {
		case g.tells():
			result.shape = g.shape
			if !want.known {
				want = guess{shape: g.shape, known: true}
				for _, earlier := range open {
					z.infer(r, earlier, want)
				}
			}
		case !g.known:
			open = append(open, operand)
		}
	}
	if len(open) > 0 {
		return guess{shape: want.shape, known: want.known}
	}
	return result
}

func (z *sizer) conditional(r *reader, n *lang.Node, want guess) guess {
	z.infer(r, n.Operands[0], guess{})
	branches := n.Operands[1:]
	switch on, err := r.condition(n.Operands[0]); {
	case err != nil:
		result := z.alike(r, branches, want)
		if result.constant && result.count() == 1 {
			return aNumber
		}
		result.constant = false
		return result
	case r.locals == nil:
	case on.IsEverything():
		branches = branches[:1]
	default:
		branches = branches[1:]
	}
	return z.alike(r, branches, want)
}

func (z *sizer) membership(r *reader, n *lang.Node) {
	subject, set, want := n.Operands[0], n.Operands[1], guess{}
	if set.Kind == lang.Power {
		size, err := r.size(set)
		want, set = guess{shape: size, known: err == nil}, set.Operands[0]
	}
	z.alike(r, append([]*lang.Node{subject}, set.Operands...), want)
}

func (z *sizer) name(r *reader, n *lang.Node, want guess) guess {
	indices := slices.Concat(n.Subscripts...)
	if len(indices) > 0 {
		want = guess{}
	}
	var whole guess
	switch d := r.names[n.Text]; {
	case n.Local:
		l := r.locals.find(n.Text)
		whole = guess{shape: l.value.shape, known: true, constant: true}
		if l.argument != nil {
			whole = z.infer(l.argument.caller, l.argument.node, want)
		}
	case r.isPi(n):
		whole = guess{known: true, constant: true}
	case d == nil || d.role == functionRole:
	case d.role == constantRole:
		whole = guess{shape: d.value.shape, known: true, constant: true}
	case d.role == stateRole || d.role == inputRole:
		z.assign(d, want)
		z.noteIndices(r, d, indices)
		whole = guess{shape: d.shape, known: d.sized}
	default:
		whole = z.definition(r, n, d, want)
	}
	for range indices {
		whole.shape, whole.known = shape{rows: whole.columns}, true
	}
	return whole
}

// definition infers one once in a pass for each shape that is wanted of it. Layers of a network use one another many times.
func (z *sizer) definition(r *reader, n *lang.Node, d *declaration, want guess) guess {
	use := definitionUse{d, want}
	if _, known := z.defined[use]; !known {
		if inner, err := r.enter(n, d); err == nil {
			z.defined[use] = z.infer(inner, d.body, want)
		}
	}
	return z.defined[use]
}

func (z *sizer) noteIndices(r *reader, d *declaration, indices []*lang.Node) {
	if len(indices) != 1 || d.shape.isVector() {
		return
	}
	index, err := r.integer(indices[0], "an index")
	switch {
	case err != nil:
	case d.sized && index == 1:
		// One entry was taken for a number, and it is read as a vector.
		d.shape, z.changed = shape{rows: 1}, true
	case d.sized:
	case z.indexed[d] == nil:
		z.indexed[d] = map[int]bool{index: true}
	default:
		z.indexed[d][index] = true
	}
}

func (z *sizer) vector(r *reader, n *lang.Node) guess {
	result := guess{known: true, constant: true}
	for _, operand := range n.Operands {
		err := r.iterate(operand, func(inner *reader, item *lang.Node) error {
			g := z.infer(inner, item, aNumber)
			result.rows, result.columns, result.constant = result.rows+1, g.rows, result.constant && g.constant
			return nil
		})
		result.known = result.known && err == nil
	}
	return result
}

func (z *sizer) call(r *reader, n *lang.Node, want guess) guess {
	if r.has(n, functionRole) {
		return z.applied(r, n, want)
	}
	first := n.Operands[0]
	switch {
	case first.Kind == lang.Loop:
		var term guess
		_ = r.iterate(first, func(inner *reader, body *lang.Node) error {
			term = z.infer(inner, body, want)
			return nil
		})
		return term
	case n.Text == "transpose":
		g := z.infer(r, first, guess{})
		if !g.isNumber() {
			g.shape = shape{max(g.columns, 1), g.rows}
		}
		return g
	case n.Text == "outer" && len(n.Operands) == 2:
		column, row := z.infer(r, first, guess{}), z.infer(r, n.Operands[1], guess{})
		return guess{shape{column.count(), row.count()}, column.known && row.known, column.constant && row.constant}
	case isOverEntries(n):
		g := z.alike(r, n.Operands, guess{})
		// The norm of a number has a use, and its sum has none.
		if !g.known && n.Text != "norm" && z.ambiguous == nil {
			z.ambiguous = r.unsizedIn(n)
		}
		return guess{known: true, constant: g.constant}
	}
	return z.alike(r, n.Operands, want)
}

// applied infers the body of a function, in which each parameter that is no constant stands for its argument.
func (z *sizer) applied(r *reader, n *lang.Node, want guess) guess {
	d := r.names[n.Text]
	inner, err := r.enter(n, d)
	if err != nil || len(n.Operands) != len(d.at.Operands) {
		return guess{}
	}
	for k, parameter := range d.at.Operands {
		constant, err := r.array(n.Operands[k])
		inner = inner.binding(parameter.Text, constant)
		if err != nil {
			inner.locals.argument = &argument{n.Operands[k], r}
		}
	}
	return z.infer(inner, d.body, want)
}

func (z *sizer) product(r *reader, n *lang.Node, want guess) guess {
	left := z.infer(r, n.Operands[0], guess{})
	right := z.infer(r, n.Operands[1], cofactor(left, want))
	if wanted := cofactor(right, want); !left.known && wanted.known && !right.isMatrix() {
		left = z.infer(r, n.Operands[0], wanted)
	}
	switch {
	case left.known && right.known:
		return guess{productShape(left.shape, right.shape), true, left.constant && right.constant}
	case left.known && left.columns > 1:
		return guess{shape: shape{rows: left.rows}, known: true}
	case right.known && right.isMatrix():
		if d := r.unsizedIn(n.Operands[0]); d != nil {
			z.factors = append(z.factors, d)
		}
	case left.simplest().isVector() || right.simplest().isVector():
		if z.ambiguous == nil {
			z.ambiguous = r.unsizedIn(n)
		}
	}
	return guess{}
}

// cofactor is the shape of the other factor of a product, where one factor and the wanted result tell it.
func cofactor(factor, want guess) guess {
	switch {
	case !factor.known:
		return guess{}
	case factor.count() == 1:
		return want
	case factor.isMatrix():
		return guess{shape: shape{rows: factor.columns}.simplest(), known: true}
	case want.count() == 1:
		return guess{shape: factor.shape, known: want.known}
	}
	return aNumber
}

func productShape(left, right shape) shape {
	switch {
	case left.count() == 1:
		return right
	case right.count() == 1:
		return left
	case left.isMatrix() && left.columns == right.rows:
		return shape{left.rows, right.columns}
	case right.columns > 1:
		return shape{rows: right.columns}
	}
	return shape{}
}

// unsizedIn returns a state or an input under a node that has no size yet, or nil.
func (r *reader) unsizedIn(n *lang.Node) *declaration {
	for _, name := range n.Names() {
		if r.spend(name, 1) == nil && (r.has(name, stateRole) || r.has(name, inputRole)) && !r.names[name.Text].sized {
			return r.names[name.Text]
		}
	}
	return nil
}
