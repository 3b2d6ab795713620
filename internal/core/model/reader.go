package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// noTrace is the trace of a bare name where every state and input needs one in brackets.
const noTrace = -1

// reader gives meaning to the expressions of one field.
type reader struct {
	scope *Scope
	spent *int
	// text is the field or definition that is being read.
	text     Text
	warnings *warnings
	// prefix binds the names in brackets. If anyTrace is set, every name is bound, to trace 0.
	prefix   []Trace
	anyTrace bool
	// trace is the trace of a bare state or input.
	trace int
	// noStates, noInputs and noNext, if set, say why the field may not read them.
	noStates, noInputs, noNext string
	// inBranch says that the condition is that of an "if".
	inBranch bool
	// within lists the definitions being expanded.
	within []string
	// sawInput is told of each input that is read.
	sawInput func(index int)
	// sawTraces gathers a bit for each trace that is read.
	sawTraces *uint
}

var comparisonSigns = map[string]Signs{
	"<": Negative, "<=": NonPositive, "==": Zero, "!=": NonZero, ">=": NonNegative, ">": Positive,
}

var connectives = []string{"!", "&&", "||", "->", "<->", "xor"}

// truths are the spellings of other tools. They are names where the manifest declares them.
var truths = map[string]string{"TRUE": "true", "True": "true", "FALSE": "false", "False": "false"}

// of returns the reader for a text.
func (r reader) of(text Text) *reader {
	r.text = text
	return &r
}

func (r *reader) warn(n *lang.Node, format string, values ...any) {
	r.warnings.add(r.text, n, format, values...)
}

func (r *reader) readCondition(text Text) (Set, error) {
	root, err := lang.ParseExpression(text.Value)
	if err != nil {
		return Set{}, text.locate(err)
	}
	return r.of(text).reviewedCondition(root)
}

// reviewedCondition reads the whole of the reader's text.
func (r *reader) reviewedCondition(root *lang.Node) (Set, error) {
	set, err := r.condition(root)
	if err == nil {
		err = r.review(root)
	}
	return set, r.text.locate(err)
}

// truth returns "true" or "false" if the node spells one of them.
func (r *reader) truth(n *lang.Node) string {
	if n.Is("true", "false") {
		return n.Text
	}
	if n.Kind == lang.Name && n.Trace == "" && !n.Primed && r.scope.names[n.Text] == nil {
		return truths[n.Text]
	}
	return ""
}

func (r *reader) condition(n *lang.Node) (Set, error) {
	switch {
	case r.truth(n) == "true":
		return Everything(), r.spend(n, nodeCost)
	case r.truth(n) == "false":
		return Nothing(), r.spend(n, nodeCost)
	case n.Kind == lang.Name:
		return r.predicate(n)
	case n.IsComparison():
		return r.comparison(n)
	case n.Kind == lang.Call && lang.IsPastOperator(n.Text) && r.scope.names[n.Text] == nil:
		return Set{}, lang.Errorf(n.Start, "unknown operator %q%s", n.Text, lang.PastAdvice)
	case n.Kind == lang.Call && !isFunction(n.Text):
		return Set{}, r.unknownFunction(n)
	case n.Temporal:
		return Set{}, lang.Errorf(n.Start, "a temporal operator cannot stand inside arithmetic")
	case !n.Is(connectives...):
		return Set{}, lang.Errorf(n.Start, "expected a condition, found a number; compare it with something")
	}
	return r.connective(n)
}

func (r *reader) comparison(n *lang.Node) (Set, error) {
	sides, err := r.numbers(n.Operands)
	if err == nil {
		err = r.admit(n, sides[0], sides[1], false)
	}
	if err != nil {
		return Set{}, err
	}
	set := sides[0].plus(sides[1].negated()).where(comparisonSigns[n.Text])
	// Constants that choose a branch configure the model, and are meant to fold.
	configures := r.inBranch && sides[0].isConstant() && sides[1].isConstant()
	if !configures && !r.declaresFreeInput(n) {
		r.warnIfFolded(n, set)
	}
	return set, r.spend(n, nodeCost+set.Size())
}

// warnIfFolded warns of a condition that is written as if it depended on something, and does not.
func (r *reader) warnIfFolded(n *lang.Node, set Set) {
	if set.IsEverything() || set.IsNothing() {
		r.warn(n, "%s is always %s, whatever the states and inputs are", r.text.quote(n), set)
	}
}

func (r *reader) connective(n *lang.Node) (Set, error) {
	left, err := r.condition(n.Operands[0])
	if err != nil {
		return left, err
	}
	if n.Is("!") {
		return left.Not(), r.spend(n, left.Size())
	}
	right, err := r.condition(n.Operands[1])
	if err != nil {
		return right, err
	}
	switch n.Text {
	case "&&":
		return And(left, right), r.spend(n, len(left.parts)/8)
	case "||":
		return Or(left, right), r.spend(n, len(left.parts)/8)
	case "->":
		return Or(left.Not(), right), r.spend(n, left.Size())
	case "xor":
		right = right.Not()
	}
	return Or(And(left, right), And(left.Not(), right.Not())), r.spend(n, 2*(left.Size()+right.Size()))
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
	inner.within = append(slices.Clip(r.within), n.Text)
	return inner, r.spend(n, nodeCost+len(r.within))
}

func (r *reader) predicate(n *lang.Node) (Set, error) {
	d, known := r.scope.names[n.Text]
	if !known {
		return Set{}, r.unknown(n, predicateRole)
	}
	if d.role != predicateRole {
		return Set{}, lang.Errorf(n.Start, "expected a condition, found the %s %q; compare it with something", d.role, n.Text)
	}
	if n.Primed {
		return Set{}, lang.Errorf(n.Start, "the predicate %q takes no prime; in the formula, X before it reads it at the next step", n.Text)
	}
	inner, err := r.enter(n, d)
	if err != nil {
		return Set{}, err
	}
	if inner.trace, err = r.traceOf(n); err != nil {
		return Set{}, err
	}
	inner.sawTraces = new(uint)
	set, err := inner.condition(d.body)
	if err != nil {
		return set, d.text.locate(err)
	}
	read := *inner.sawTraces
	if n.Trace != "" && read != 0 && read>>inner.trace&1 == 0 {
		return set, lang.Errorf(n.Start, "%q names its own traces and never reads %s; use it bare, or take the traces out of its definition", n.Text, n.Trace)
	}
	if n.Trace != "" && read != 0 && !d.takesTrace {
		r.warn(n, "%q names its own traces, so [%s] changes nothing; use it bare", n.Text, n.Trace)
	}
	if r.sawTraces != nil {
		*r.sawTraces |= read
	}
	return set, nil
}

func (r *reader) namedNumber(n *lang.Node) (*value, error) {
	d, known := r.scope.names[n.Text]
	switch {
	case !known:
		return nil, r.unknown(n, stateRole, inputRole, constantRole)
	case d.role == predicateRole:
		return nil, lang.Errorf(n.Start, "expected a number, found the predicate %q", n.Text)
	case n.Primed:
		return r.nextValue(n, d)
	case d.role == constantRole:
		return r.constant(n, d)
	}
	v, err := r.variable(n, d)
	if err != nil {
		return nil, err
	}
	return &value{poly: poly.Variable(v)}, nil
}

func (r *reader) variable(n *lang.Node, d *declaration) (poly.Var, error) {
	trace, err := r.traceOf(n)
	switch {
	case d.role == stateRole && r.noStates != "":
		return 0, lang.Errorf(n.Start, "%q is a state, and %s", n.Text, r.noStates)
	case d.role == inputRole && r.noInputs != "":
		return 0, lang.Errorf(n.Start, "%q is an input, and %s", n.Text, r.noInputs)
	case err != nil:
		return 0, err
	case trace == noTrace && len(r.within) > 0:
		return 0, lang.Errorf(n.Start, "%q has no trace; write %s[%s] where the predicate is used", n.Text, r.within[0], r.prefix[0].Name)
	case trace == noTrace:
		return 0, lang.Errorf(n.Start, "%q needs a trace, as in %s[%s]", n.Text, n, r.prefix[0].Name)
	}
	if r.sawTraces != nil {
		*r.sawTraces |= 1 << trace
	}
	if d.role == stateRole {
		return r.scope.System.State(trace, d.index), nil
	}
	if r.sawInput != nil {
		r.sawInput(d.index)
	}
	return r.scope.System.Input(trace, d.index), nil
}

// constant evaluates a constant once. Compile evaluates them all, so later readers change nothing.
func (r *reader) constant(n *lang.Node, d *declaration) (*value, error) {
	if n.Trace != "" {
		return nil, lang.Errorf(n.Start, "the constant %q takes no trace", n.Text)
	}
	if d.value != nil {
		return d.value, nil
	}
	inner, err := r.enter(n, d)
	if err != nil {
		return nil, err
	}
	const reason = "a constant may use only numbers and other constants"
	inner.noStates, inner.noInputs, inner.noNext = reason, reason, reason
	d.value, err = inner.number(d.body)
	return d.value, d.text.locate(err)
}

func (r *reader) traceOf(n *lang.Node) (int, error) {
	if n.Trace == "" || r.anyTrace {
		return r.trace, nil
	}
	if len(r.prefix) == 0 {
		return 0, lang.Errorf(n.Start, "a system describes one run, so %q takes no trace here", n.Text)
	}
	trace := slices.IndexFunc(r.prefix, func(t Trace) bool { return t.Name == n.Trace })
	if trace < 0 {
		return 0, lang.Errorf(n.Start, "no quantifier binds the trace %q; use a bound one, or add \"forall %[1]s.\"", n.Trace)
	}
	return trace, nil
}
