package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// subscripts is what the square brackets after a name say.
type subscripts struct {
	// traceName is empty if the name is bare, and trace is then the reader's own.
	traceName string
	trace     int
	indices   []*lang.Node
}

// traceIn returns the name of the trace that a subscript is, if it is one. A trace wins over a constant of its name.
func (r *reader) traceIn(subscript []*lang.Node) string {
	n := subscript[0]
	if len(subscript) > 1 || !n.IsBareName() || n.Local {
		return ""
	}
	name, d := n.Text+strings.Repeat("'", n.Primes), r.names[n.Text]
	if d == nil || n.Primes > 0 || r.binds(name) || r.anyTrace && d.role != constantRole {
		return name
	}
	return ""
}

func (r *reader) subscripts(n *lang.Node) (at subscripts, err error) {
	for _, subscript := range n.Subscripts {
		switch name := r.traceIn(subscript); {
		case name == "":
			at.indices = append(at.indices, subscript...)
		case at.traceName != "":
			return at, r.twoTraces(n, at.traceName, name)
		default:
			at.traceName = name
		}
	}
	at.trace = r.trace
	switch {
	case at.traceName == "" || r.anyTrace:
		return at, nil
	case len(r.prefix) == 0:
		return at, traceInSystem(n, at.traceName)
	}
	at.trace = slices.IndexFunc(r.prefix, func(t Trace) bool { return t.Name == at.traceName })
	if at.trace < 0 {
		return at, r.unboundTrace(n, at.traceName)
	}
	return at, nil
}

// selection is the entries that some indices pick: so many in a row, from the first.
type selection struct {
	shape
	first int
}

// selected reads the indices of something with a shape. One index picks a row of a matrix.
func (r *reader) selected(n *lang.Node, whole shape, indices []*lang.Node) (selection, error) {
	picked := selection{shape: whole}
	for _, index := range indices {
		if picked.isNumber() {
			return picked, lang.Errorf(index.Start, "%q is %s, so this is an index too many", n.Text, whole)
		}
		i, err := r.integer(index, "an index")
		if err != nil {
			return picked, err
		}
		if i < 1 || i > picked.rows {
			return picked, lang.Errorf(index.Start, "the index %d is out of range: %q is %s, and entries count from 1", i, n.Text, whole)
		}
		picked.shape = shape{rows: picked.columns}
		picked.first += (i - 1) * picked.count()
	}
	return picked, nil
}

// part applies the indices of a name to its value.
func (r *reader) part(n *lang.Node, whole array, indices []*lang.Node) (array, error) {
	if len(indices) == 0 {
		whole.isDot = false
		return whole, nil
	}
	picked, err := r.selected(n, whole.shape, indices)
	if err != nil {
		return array{}, err
	}
	return array{shape: picked.shape, entries: whole.entries[picked.first:][:picked.count()]}, nil
}

// named reads a name that stands for a number, a vector or a matrix.
func (r *reader) named(n *lang.Node) (array, error) {
	own, err := r.resolving(n)
	if err != nil {
		return array{}, err
	}
	d := own.names[n.Text]
	switch {
	case n.Local:
	case r.isPi(n):
		return r.pi(n)
	case d == nil:
		return array{}, r.unknown(n, stateRole, inputRole, constantRole, definitionRole)
	case d.role == predicateRole:
		return array{}, lang.Errorf(n.Start, "expected a number, found the predicate %q", n.Text)
	case d.role == functionRole:
		return array{}, lang.Errorf(n.Start, "%q is a function, so it needs its arguments", n.Text)
	}
	at, err := r.subscripts(n)
	var whole array
	switch {
	case err != nil:
		return array{}, err
	case n.Local:
		whole, err = r.localValue(n, at)
	case n.Primes > 0:
		return r.nextValue(n, own.namespace, at)
	case d.role == stateRole || d.role == inputRole:
		return r.variableValues(n, d, at)
	case d.role == definitionRole:
		whole, err = own.defined(n, d, at)
	case at.traceName != "":
		err = lang.Errorf(n.Start, "the constant %q takes no trace", n.Text)
	case n.Clocked && d.value.count() > 1:
		err = lang.Errorf(n.Start, `%q is a constant, so it is the same at every step; for a table, count the steps in a state, and pick by "if"`, n.Text)
	default:
		whole, err = r.constant(n, d)
	}
	if err != nil {
		return array{}, err
	}
	return r.part(n, whole, at.indices)
}

func (r *reader) localValue(n *lang.Node, at subscripts) (array, error) {
	l := r.locals.find(n.Text)
	if at.traceName != "" || n.Primes > 0 || l.argument != nil {
		return array{}, lang.Errorf(n.Start, "%q is an index or a parameter here, so it takes no trace and no prime", n.Text)
	}
	return l.value, nil
}

// variables lists those that a state or an input stands for.
func (r *reader) variables(n *lang.Node, d *declaration, at subscripts) (of shape, vars []poly.Var, err error) {
	switch {
	case d.role == stateRole && r.noStates != "":
		return of, nil, lang.Errorf(n.Start, "%q is a state, and %s", n.Text, r.noStates)
	case d.role == inputRole && r.noInputs != "":
		return of, nil, lang.Errorf(n.Start, "%q is an input, and %s", n.Text, r.noInputs)
	case at.trace == noTrace:
		return of, nil, r.lacksTrace(n)
	}
	picked, err := r.selected(n, d.shape, at.indices)
	if err != nil {
		return of, nil, err
	}
	r.reads.traces |= 1 << at.trace
	r.reads.bare = r.reads.bare || at.traceName == ""
	if d.role == inputRole {
		r.usedInputs[d] = true
	}
	for k := range picked.count() {
		vars = append(vars, r.scope.System.Var(Coordinate{Trace: at.trace, Index: d.first + picked.first + k}))
	}
	return picked.shape, vars, r.spend(n, len(vars)-1)
}

func (r *reader) lacksTrace(n *lang.Node) error {
	trace := "p" // a definition has no trace in sight
	if len(r.prefix) > 0 {
		trace = r.prefix[0].Name
	}
	if len(r.within) == 0 {
		return lang.Errorf(n.Start, "%q needs a trace, as in %s[%s]", n.Text, n, trace)
	}
	outermost := r.names[r.within[0]]
	if outermost.role == functionRole {
		return lang.Errorf(n.Start, "%q has no trace where %s is called; make it a parameter, or call %[2]s in a definition and use that on a trace", n.Text, r.within[0])
	}
	return lang.Errorf(n.Start, "%q has no trace; write %s[%s] where the %s is used", n.Text, r.within[0], trace, outermost.role)
}

func (r *reader) variableValues(n *lang.Node, d *declaration, at subscripts) (array, error) {
	of, vars, err := r.variables(n, d, at)
	result := array{shape: of, entries: make([]*value, len(vars))}
	for k, v := range vars {
		result.entries[k] = r.stage.valueOf(v)
	}
	return result, err
}
