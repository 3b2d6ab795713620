package model

import "hyperbarrier.dev/hyperbarrier/internal/core/lang"

var connectives = []string{"!", "&&", "||", "->", "<->", "xor"}

// truths are the spellings of other tools. They are names where the manifest declares them.
var truths = map[string]string{"TRUE": "true", "True": "true", "FALSE": "false", "False": "false"}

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
	if n.IsBareName() && n.Primes == 0 && !n.Local && r.names[n.Text] == nil {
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
	case n.Kind == lang.Name && !n.Local:
		return r.predicate(n)
	case n.IsComparison():
		return r.comparison(n)
	case n.Is("in"):
		return r.membership(n)
	case n.Kind == lang.Call && lang.IsPastOperator(n.Text) && r.names[n.Text] == nil:
		return Set{}, lang.Errorf(n.Start, "unknown operator %q%s", n.Text, lang.PastAdvice)
	case n.Kind == lang.Call && !r.isFunction(n):
		return Set{}, r.unknownFunction(n)
	case n.Temporal:
		return Set{}, lang.Errorf(n.Start, "a temporal operator cannot stand inside arithmetic")
	case isQuantified(n):
		return r.quantified(n)
	case n.Is("!"):
		negating := *r
		negating.negated = true
		set, err := negating.condition(n.Operands[0])
		if err != nil {
			return set, err
		}
		return set.Not(), r.spend(n, set.Size())
	case !n.Is(connectives...):
		return Set{}, lang.Errorf(n.Start, "expected a condition, found a number; compare it with something")
	}
	return r.connective(n)
}

func (r *reader) connective(n *lang.Node) (Set, error) {
	left, err := r.condition(n.Operands[0])
	switch {
	case err != nil:
		return left, err
	// In a loop, the side that an index rules out may have an index out of range.
	case r.locals != nil && (n.Is("&&") && left.IsNothing() || n.Is("||") && left.IsEverything()):
		return left, nil
	case r.locals != nil && n.Is("->") && left.IsNothing():
		return Everything(), nil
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

func (r *reader) predicate(n *lang.Node) (Set, error) {
	d, known := r.names[n.Text]
	switch {
	case !known:
		return Set{}, r.unknown(n, predicateRole)
	case d.role != predicateRole:
		return Set{}, lang.Errorf(n.Start, "expected a condition, found the %s %q; compare it with something", d.role, n.Text)
	case n.Primes > 0:
		return Set{}, lang.Errorf(n.Start, "the predicate %q takes no prime; in the formula, X before it reads it at the next step", n.Text)
	}
	at, err := r.subscripts(n)
	if err != nil {
		return Set{}, err
	}
	if len(at.indices) > 0 {
		return Set{}, lang.Errorf(at.indices[0].Start, "the predicate %q takes a trace, and no index", n.Text)
	}
	inner, err := r.enter(n, d)
	if err != nil {
		return Set{}, err
	}
	inner.trace, inner.reads = at.trace, &reads{}
	set, err := inner.unfold(d)
	if err != nil {
		return set, d.text.locate(err)
	}
	read := inner.reads
	if at.traceName != "" && read.traces != 0 && !read.bare {
		if read.traces>>at.trace&1 == 0 {
			return set, lang.Errorf(n.Start, "%q names its own traces and never reads %s; use it bare, or take the traces out of its definition", n.Text, at.traceName)
		}
		r.warn(n, "%q names its own traces, so [%s] changes nothing; use it bare", n.Text, at.traceName)
	}
	r.reads.traces |= read.traces
	r.reads.bare = r.reads.bare || read.bare && at.traceName == ""
	return set, nil
}
