package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// noTrace is the trace of a bare name where every state and input needs one in brackets.
const noTrace = -1

// reader gives meaning to the expressions of one field. A part that is read under other rules gets a changed copy.
type reader struct {
	scope *Scope
	// namespace has the names in sight. Inside a system they are its own.
	*namespace
	*work
	// text is the field or definition that is being read.
	text     Text
	warnings *warnings
	// prefix binds the names in brackets. If anyTrace is set, every name is bound, to trace 0.
	prefix   []Trace
	anyTrace bool
	// trace is the trace of a bare state or input.
	trace int
	restrictions
	// inBranch says that the condition is that of an "if", and negated that it stands under "!".
	inBranch, negated bool
	// within lists the definitions being expanded.
	within []string
	locals *local
	// stage, inside a step of a sampling method, has the values at which the rates are read.
	stage *stage
	reads *reads
}

// restrictions, where set, say why a field may not read states, inputs or next values.
type restrictions struct{ noStates, noInputs, noNext string }

// work is what all the copies of a reader share.
type work struct {
	// spent counts expanded terms.
	spent int
	// couldShare says that the text would have been read otherwise, had it shared its parts.
	couldShare bool
	// expanded remembers each definition, so that one which is used often is expanded once.
	expanded map[expansion]expanded
	// unfolded does the same for predicates, and couldSharePredicates says that a long one is the condition of an "if".
	unfolded             map[use]unfolded
	couldSharePredicates bool
	// usedInputs has those that an equation, definition, predicate or formula has read.
	usedInputs map[*declaration]bool
	// folds lists the conditions in loops that have folded, and alwaysFolds marks those that have at every index.
	folds       []fold
	alwaysFolds map[*lang.Node]bool
	// free has the variables that have been said to be in Real.
	free []poly.Var
	// timeBounds has the first few of a formula.
	timeBounds []TimeBound
}

// reads gathers the traces that a part of the text reads.
type reads struct {
	// traces has a bit for each.
	traces uint
	// bare says that some name had no trace of its own.
	bare bool
}

// over returns a reader for texts about some traces.
func (s *Scope) over(prefix []Trace) *reader {
	shared := &work{expanded: map[expansion]expanded{}, unfolded: map[use]unfolded{}, usedInputs: map[*declaration]bool{}, alwaysFolds: map[*lang.Node]bool{}}
	return &reader{scope: s, namespace: s.namespace, work: shared, prefix: prefix, trace: noTrace, reads: &reads{}}
}

// of returns the reader for a text.
func (r reader) of(text Text) *reader {
	r.text = text
	return &r
}

// in returns the reader for the names of one system.
func (r *reader) in(own *namespace) *reader {
	if r.namespace == own {
		return r
	}
	inner := *r
	inner.namespace = own
	return &inner
}

// constantsOnly returns the reader for a place that takes no state and no input, for a reason.
func (r reader) constantsOnly(reason string) *reader {
	r.restrictions = restrictions{reason, reason, reason}
	return &r
}

// enter returns the reader for the body of a definition that n names.
func (r *reader) enter(n *lang.Node, d *declaration) (*reader, error) {
	if slices.Contains(r.within, n.Text) {
		return nil, lang.Errorf(n.Start, "%q is defined in terms of itself; break the circle", n.Text)
	}
	if len(r.within) > maxDefinitions {
		return nil, lang.Errorf(n.Start, "definitions are nested deeper than the limit of %d", maxDefinitions)
	}
	inner := r.of(d.text)
	inner.within, inner.locals = append(slices.Clip(r.within), n.Text), nil
	return inner, r.spend(n, nodeCost+len(r.within))
}

func (r *reader) warn(n *lang.Node, format string, values ...any) {
	r.warnings.add(r.text, n, format, values...)
}

// has reports whether a name or a call is one that the manifest declares in a role.
func (r *reader) has(n *lang.Node, as role) bool {
	d := r.names[n.Text]
	return d != nil && d.role == as && !n.Local
}
