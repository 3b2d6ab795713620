package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// constant evaluates a constant once. Compile evaluates them all, so later readers change nothing.
func (r *reader) constant(n *lang.Node, d *declaration) (array, error) {
	if d.value.entries != nil {
		return d.value, nil
	}
	inner, err := r.enter(n, d)
	if err != nil {
		return array{}, err
	}
	evaluated, err := inner.constantsOnly("a constant may use only numbers and other constants").array(d.body)
	if err != nil {
		return array{}, d.text.locate(err)
	}
	d.value = evaluated
	return evaluated, nil
}

// expansion is all that the value of a definition depends on.
type expansion struct {
	definition *declaration
	trace      int
	stage      *stage
	restrictions
}

type expanded struct {
	value  array
	traces uint
}

// insideDefinition returns the reader for the body of one of system.definitions, which is about one run at one step.
func (r *reader) insideDefinition(n *lang.Node, d *declaration) (*reader, error) {
	inner, err := r.enter(n, d)
	if err != nil {
		return nil, err
	}
	inner.noNext = "a definition reads only the current step"
	inner.prefix, inner.anyTrace = nil, false
	inner.inBranch, inner.negated = false, false
	return inner, nil
}

// defined reads a definition with no parameters, on a trace.
func (r *reader) defined(n *lang.Node, d *declaration, at subscripts) (array, error) {
	key := expansion{d, at.trace, r.stage, r.restrictions}
	known, found := r.expanded[key]
	if !found {
		inner, err := r.insideDefinition(n, d)
		if err != nil {
			return array{}, err
		}
		inner.trace, inner.reads = at.trace, &reads{}
		if known.value, err = inner.expression(d.body); err != nil {
			return array{}, d.text.locate(err)
		}
		known.traces = inner.reads.traces
		r.expanded[key] = known
	}
	r.reads.traces |= known.traces
	r.reads.bare = r.reads.bare || known.traces != 0 && at.traceName == ""
	return known.value, nil
}

// applied reads a call of one of the manifest's functions.
func (r *reader) applied(n *lang.Node, owner *namespace) (array, error) {
	d := owner.names[n.Text]
	parameters := d.at.Operands
	if len(n.Operands) != len(parameters) {
		return array{}, lang.Errorf(n.Start, "%s does not take %d arguments; it is defined as %s", n.Text, len(n.Operands), d.at)
	}
	inner, err := r.in(owner).insideDefinition(n, d)
	if err != nil {
		return array{}, err
	}
	for k, parameter := range parameters {
		argument, err := r.expression(n.Operands[k])
		if err != nil {
			return array{}, err
		}
		inner = inner.binding(parameter.Text, argument)
	}
	result, err := inner.expression(d.body)
	return result, d.text.locate(err)
}

// readDefinitions checks each definition, used or not. The shapes in a function are checked at each call.
func (r reader) readDefinitions(definitions []*declaration) error {
	for _, d := range definitions {
		err := r.checkNames(d.body)
		if err == nil && d.role == definitionRole {
			d.value, err = r.defined(d.at, d, subscripts{})
		}
		if err != nil {
			return d.text.locate(err)
		}
	}
	// A review asks which definitions are constant.
	for _, d := range definitions {
		if err := r.of(d.text).review(d.body); err != nil {
			return d.text.locate(err)
		}
	}
	return nil
}

// checkNames finds an unknown name or a trace in a definition.
func (r *reader) checkNames(body *lang.Node) (err error) {
	body.WalkAll(func(n *lang.Node) {
		switch {
		case err != nil:
		case n.Kind == lang.Call && !r.isFunction(n):
			err = r.unknownFunction(n)
		case n.Kind != lang.Name || r.truth(n) != "" || r.isPi(n):
		case !n.Local && r.names[n.Text] == nil:
			err = r.unknown(n, stateRole, inputRole, constantRole, definitionRole)
		default:
			_, err = r.subscripts(n)
		}
	})
	return err
}

// Output is an entry of a definition with no parameters, as a function on trace 0.
type Output struct {
	Name  string
	Value Piecewise
	// IsRoot says that the output is the square root of Value.
	IsRoot bool
}

// outputs lists the definitions that vary and are no matrices, so that runs can show them.
func (s *namespace) outputs() (outputs []Output) {
	for _, d := range slices.DeleteFunc(s.declared(definitionRole), func(d *declaration) bool { return d.value.isConstant() }) {
		value := d.value.simplified()
		if value.isMatrix() {
			continue
		}
		for k, name := range entryNames(d.at.Text, value.shape) {
			outputs = append(outputs, Output{name, value.entries[k].piecewise(), value.isRoot})
		}
	}
	return outputs
}
