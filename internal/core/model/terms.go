package model

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// TermKind says what a term computes.
type TermKind string

// The kinds of term.
const (
	// Pi is the number.
	Pi TermKind = "pi"
	// Call is Function of the one argument.
	Call TermKind = "call"
	// Quotient is the first argument over the second. It is not a product with an inverse, since 0/0 need not be 0.
	Quotient TermKind = "quotient"
	// Shared is Value, which would be too large to multiply out.
	Shared TermKind = "shared"
)

// Term is a node of the expression graph. It is a variable of polynomials, and reads states, inputs and earlier terms.
// Outside its domain it has some unknown value, which depends on its arguments alone.
type Term struct {
	Kind      TermKind          `json:"kind"`
	Function  interval.Function `json:"function,omitempty"`
	Arguments []poly.Poly       `json:"arguments,omitempty"`
	Value     Piecewise         `json:"value,omitzero"`

	span span
	// leaves lists the states and inputs that it reads, through other terms too.
	leaves []poly.Var
	// length counts the terms of its polynomials once it is written out, up to just past longestName.
	length int
	// enclosure holds the value of a term that reads no leaf.
	enclosure interval.Float
	// text and offset say where the manifest first has it.
	text   Text
	offset int
}

// span says which traces a term reads, and so which copies of it there are.
type span uint8

const (
	// A ground term reads none, and is the same variable on all traces and at all steps.
	ground span = iota
	// A term of one trace is written on trace 0, and has a copy for each trace and step.
	oneTrace
	// A relational term reads several. It counts as one of trace 0, and has a copy for each step.
	relational
)

// longestName is the most terms of polynomials that the name of a term spells out.
const longestName = 48

// Vars lists the variables that the term reads itself, in rising order.
func (t Term) Vars() []poly.Var {
	vars := t.Value.Vars()
	for _, argument := range t.Arguments {
		vars = append(vars, argument.Vars()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func (t Term) renamed(rename func(poly.Var) poly.Var) Term {
	t.Arguments = slices.Clone(t.Arguments)
	for k, argument := range t.Arguments {
		t.Arguments[k] = argument.Rename(rename)
	}
	t.Value = t.Value.Rename(rename)
	return t
}

// key is the same for two terms just when they apply one function to exactly the same arguments.
func (t Term) key() string {
	return fmt.Sprint(t.Kind, t.Function, t.Arguments, t.Value.format(poly.Poly.String, Set.String))
}

// Place says where the manifest first has the term.
func (t Term) Place() string {
	if t.text.Field == "" {
		return "the proof"
	}
	return t.text.faultAt(t.offset, "").place()
}

// stored returns the term behind a variable as the table has it, and the renaming to the variable's trace and step.
func (s *System) stored(v poly.Var) (term Term, move func(poly.Var) poly.Var, found bool) {
	if !IsTerm(v) {
		return Term{}, nil, false
	}
	at := s.Coordinate(v)
	k := at.Index - s.Width()
	// A number that no copy has stands for nothing.
	if k >= len(s.Terms) || at.Step >= termSteps || s.Var(at) != v {
		return Term{}, nil, false
	}
	return s.Terms[k], func(u poly.Var) poly.Var {
		c := s.Coordinate(u)
		c.Trace += at.Trace
		c.Step += at.Step
		return s.Var(c)
	}, true
}

// Term returns what a variable stands for, if that is a term, with its arguments on the variable's trace and step.
func (s *System) Term(v poly.Var) (Term, bool) {
	term, move, found := s.stored(v)
	if !found {
		return Term{}, false
	}
	return term.renamed(move), true
}

// Leaves replaces each term among some variables by the states and inputs that it reads. The result is in rising order.
func (s *System) Leaves(vars []poly.Var) (leaves []poly.Var) {
	for _, v := range vars {
		term, move, found := s.stored(v)
		if !found {
			leaves = append(leaves, v)
		}
		for _, leaf := range term.leaves {
			leaves = append(leaves, move(leaf))
		}
	}
	slices.Sort(leaves)
	return slices.Compact(leaves)
}

// Breadth counts the states and inputs that a variable reads, without listing them.
func (s *System) Breadth(v poly.Var) int {
	if term, _, found := s.stored(v); found {
		return len(term.leaves)
	}
	return 1
}

// IsConstant reports whether a polynomial reads only ground terms of the table.
func (s *System) IsConstant(p poly.Poly) bool { return len(s.Leaves(p.Vars())) == 0 }

// TermsIn lists the terms among some variables and those that they read, each after all that it reads.
func (s *System) TermsIn(vars []poly.Var) (terms []poly.Var) {
	seen := map[poly.Var]bool{}
	for queue := slices.Clone(vars); len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; IsTerm(v) && !seen[v] {
			seen[v] = true
			if term, found := s.Term(v); found {
				terms = append(terms, v)
				queue = append(queue, term.Vars()...)
			}
		}
	}
	slices.Sort(terms)
	return terms
}

// maxReads bounds the lists of leaves, which a few terms that read one another would make long.
const maxReads = 1 << 22

// WithTerms returns the system with more terms, as a proof may bring. Each reads only the current step, and earlier terms.
func (s *System) WithTerms(terms []Term) (System, error) {
	wider := *s
	wider.Terms = slices.Clip(s.Terms)
	if len(s.Terms)+len(terms) > maxTerms {
		return wider, fmt.Errorf("there are more terms than the limit of %d", maxTerms)
	}
	isForeign := func(v poly.Var) bool { return IsTerm(v) || wider.IsNext(v) }
	reads := 0
	for k, term := range terms {
		arity := map[TermKind]int{Pi: 0, Call: 1, Quotient: 2, Shared: 0}
		wanted, known := arity[term.Kind]
		if !known || len(term.Arguments) != wanted || !term.hasItsFunction() {
			return wider, fmt.Errorf("term %d is of no known kind, or has other arguments than its kind takes", k)
		}
		for _, v := range term.Vars() {
			inner, _, _ := wider.stored(v)
			reads += len(inner.leaves)
		}
		if reads > maxReads {
			return wider, fmt.Errorf("the terms read states and inputs through other terms more often than the limit of %d", maxReads)
		}
		term = wider.measured(term)
		if slices.ContainsFunc(term.leaves, isForeign) || term.span == oneTrace && wider.TraceOf(term.leaves[0]) != 0 {
			return wider, fmt.Errorf("term %d reads a later step or term, or only a trace other than the first", k)
		}
		wider.Terms = append(wider.Terms, term)
	}
	return wider, nil
}

func (t Term) hasItsFunction() bool {
	if t.Kind == Call {
		return slices.Contains(interval.Functions, t.Function)
	}
	return t.Function == ""
}

// measured fills in what follows from a term's arguments.
func (s *System) measured(t Term) Term {
	t.leaves = s.Leaves(t.Vars())
	switch {
	case len(t.leaves) == 0:
		t.span = ground
		t.enclosure = s.encloseGround(t)
	case s.TraceOf(t.leaves[0]) == s.TraceOf(t.leaves[len(t.leaves)-1]):
		t.span = oneTrace
	default:
		t.span = relational
	}
	t.length = t.Value.Size()
	for _, argument := range t.Arguments {
		t.length += argument.Len()
	}
	for _, v := range t.Vars() {
		inner, _, _ := s.stored(v)
		t.length += inner.length
	}
	t.length = min(t.length, longestName+1)
	return t
}

// Enclose holds the value of a polynomial in ground terms. Any other variable may have any value.
func (s *System) Enclose(p poly.Poly) interval.Float {
	sum := interval.Point(0)
	for monomial, coefficient := range p.Terms() {
		product := interval.Around(coefficient)
		for v, exponent := range monomial.Powers() {
			factor := interval.Entire()
			if term, _, found := s.stored(v); found && term.span == ground {
				factor = term.enclosure
			}
			product = product.Times(factor.Pow(exponent))
		}
		sum = sum.Plus(product)
	}
	return sum
}

func (s *System) encloseGround(t Term) interval.Float {
	switch t.Kind {
	case Pi:
		return interval.Pi()
	case Call:
		return t.Function.Range(s.Enclose(t.Arguments[0]))
	case Quotient:
		return s.Enclose(t.Arguments[0]).Over(s.Enclose(t.Arguments[1]))
	default:
		return s.encloseLeaves(t.Value)
	}
}

func (s *System) encloseLeaves(f Piecewise) interval.Float {
	if f.Split == nil {
		return s.Enclose(f.Value)
	}
	return s.encloseLeaves(f.Split.Then).Hull(s.encloseLeaves(f.Split.Else))
}

// format writes the term in the manifest language, so that it can be a factor. One that is too long is named by its place.
func (t Term) format(name func(poly.Var) string) string {
	operand := func(p poly.Poly) string {
		if p.Len() == 1 && (p.Degree() == 0 && p.Coefficient(poly.One).IsInt() || p.Degree() == 1 && p.Equal(poly.Variable(p.Vars()[0]))) {
			return p.Format(name)
		}
		return "(" + p.Format(name) + ")"
	}
	switch {
	case t.length > longestName:
		return "{" + t.Place() + "}"
	case t.Kind == Pi:
		return "pi"
	case t.Kind == Call:
		return string(t.Function) + "(" + t.Arguments[0].Format(name) + ")"
	case t.Kind == Quotient:
		return "(" + operand(t.Arguments[0]) + "/" + operand(t.Arguments[1]) + ")"
	}
	return "(" + t.Value.Format(name) + ")"
}
