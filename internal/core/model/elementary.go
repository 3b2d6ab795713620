package model

import (
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// The methods here read what is no polynomial into terms.

// largestConstant keeps the value of a ground term within the range of floats, in which it is enclosed.
const largestConstant = 1e300

// isPi reports whether a name stands for the number, as it does unless the manifest has a use of its own for it.
func (r *reader) isPi(n *lang.Node) bool {
	return n.Kind == lang.Name && !n.Local && spellsPi(n.Text) && r.names[n.Text] == nil
}

func spellsPi(name string) bool { return name == "pi" || name == "π" }

func (r *reader) pi(n *lang.Node) (array, error) {
	if !n.IsBareName() || n.Primes > 0 {
		return array{}, lang.Errorf(n.Start, "%s is a number, so it takes no trace, index or prime", n.Text)
	}
	number, err := r.term(n, Term{Kind: Pi})
	return scalar(number), err
}

// term returns the variable of a term. Two uses have the same one just if their arguments are exactly the same.
func (r *reader) term(n *lang.Node, t Term) (*value, error) {
	s := &r.scope.System
	t = s.measured(t)
	trace := 0
	if t.span == oneTrace {
		trace = s.TraceOf(t.leaves[0])
		t = s.measured(t.renamed(func(v poly.Var) poly.Var { return s.Twin(v, 0) }))
	}
	key := t.key()
	k, known := r.scope.termNumbers[key]
	if !known {
		if len(s.Terms) == maxTerms {
			return nil, lang.Errorf(n.Start, "there are more functions, quotients and shared parts than the limit of %d", maxTerms)
		}
		k = len(s.Terms)
		t.text, t.offset = r.text, max(n.Start, n.Operator)
		s.Terms = append(s.Terms, t)
		r.scope.termNumbers[key] = k
	}
	v := s.Var(Coordinate{Trace: trace, Index: s.Width() + k})
	return &value{poly: poly.Variable(v)}, r.spend(n, nodeCost+len(key)/nodeCost+len(t.leaves))
}

// shared returns a value as one variable.
func (r *reader) shared(n *lang.Node, v *value) (*value, error) {
	return r.term(n, Term{Kind: Shared, Value: v.piecewise()})
}

// polynomial returns a value as a polynomial, in which a value with pieces is one variable.
func (r *reader) polynomial(n *lang.Node, v *value) (_ poly.Poly, err error) {
	if v.kind != polynomial {
		v, err = r.shared(n, v)
	}
	if err != nil {
		return poly.Poly{}, err
	}
	return v.poly, nil
}

// elementary is the function of the language that applies f to each entry.
func elementary(f interval.Function) function {
	return function{1, 1, string(f) + "(a)", unary(func(r *reader, n *lang.Node, of array) (array, error) {
		if f == interval.Exp && of.simplest().isMatrix() {
			return array{}, lang.Errorf(n.Start, "exp of a matrix could be by entries or the matrix exponential; write the entries out, or use system.sampling")
		}
		return of.each(func(v *value) (*value, error) { return r.apply(n, f, v) })
	})}
}

func (r *reader) apply(n *lang.Node, f interval.Function, v *value) (*value, error) {
	argument, err := r.polynomial(n, v)
	if err != nil {
		return nil, err
	}
	if exact, isRational := r.rationalValue(f, argument); isRational {
		return &value{poly: poly.Constant(exact)}, r.spend(n, nodeCost)
	}
	if x := r.scope.System.Enclose(argument); f == interval.Exp && x.Low > math.Log(largestConstant) {
		return nil, lang.Errorf(n.Start, "the number is past the limit of %g", largestConstant)
	}
	return r.term(n, Term{Kind: Call, Function: f, Arguments: []poly.Poly{argument}})
}

// rationalValue finds values such as sqrt(4), floor(pi) and cos(pi/2).
func (r *reader) rationalValue(f interval.Function, argument poly.Poly) (*big.Rat, bool) {
	const anyPrecision = 64
	if argument.Degree() == 0 {
		x := f.Enclose(interval.Exactly(argument.Coefficient(poly.One)), anyPrecision)
		return x.Low, x.IsExact()
	}
	s := &r.scope.System
	if f == interval.Floor {
		whole := f.Range(s.Enclose(argument))
		return new(big.Rat).SetFloat64(whole.Low), whole.Low == whole.High
	}
	turns, isWhole := s.QuarterTurns(argument)
	if !isWhole || f != interval.Sin && f != interval.Cos {
		return nil, false
	}
	if f == interval.Cos {
		turns++
	}
	return big.NewRat([]int64{0, 1, 0, -1}[turns%4], 1), true
}

// QuarterTurns reports whether p is a whole multiple of pi/2, and gives that multiple modulo 4.
func (s *System) QuarterTurns(p poly.Poly) (turns int, isWhole bool) {
	if p.IsZero() {
		return 0, true
	}
	if p.Len() != 1 || p.Degree() != 1 {
		return 0, false
	}
	v := p.Vars()[0]
	multiple := p.Coefficient(poly.Power(v, 1))
	multiple.Add(multiple, multiple)
	if term, _, _ := s.stored(v); term.Kind != Pi || !multiple.IsInt() {
		return 0, false
	}
	return int(new(big.Int).Mod(multiple.Num(), big.NewInt(4)).Int64()), true
}

func (r *reader) quotient(n *lang.Node, left, right *value) (*value, error) {
	if divisor, isRational := right.constant(); isRational {
		switch {
		case divisor.Sign() != 0:
			return left.scaled(divisor.Inv(divisor)), r.admit(n, left, right, false)
		case r.anyTrace: // with all traces taken for one, x[p] - x[q] only seems to be 0
			return left, nil
		}
		return nil, lang.Errorf(n.Operands[1].Start, "division by zero; check the constants in the divisor")
	}
	// Division by a constant such as pi stays linear.
	if r.isPositiveConstant(right) || r.isPositiveConstant(right.negated()) {
		inverse, err := r.quotientTerm(n, &value{poly: poly.Int(1)}, right)
		if err != nil {
			return nil, err
		}
		return r.times(n, left, inverse)
	}
	return r.quotientTerm(n, left, right)
}

func (r *reader) quotientTerm(n *lang.Node, left, right *value) (*value, error) {
	divisor, err := r.polynomial(n, right)
	if err != nil {
		return nil, err
	}
	dividend, err := r.polynomial(n, left)
	if err != nil {
		return nil, err
	}
	return r.term(n, Term{Kind: Quotient, Arguments: []poly.Poly{dividend, divisor}})
}

// modulo is a - n*floor(a/n).
func (r *reader) modulo(n *lang.Node, arguments []array) (array, error) {
	modulus := arguments[1].entries[0]
	if arguments[1].count() > 1 || !r.isPositiveConstant(modulus) {
		return array{}, lang.Errorf(n.Operands[1].Start, "the modulus is one constant above 0; for any other, write a - n*floor(a/n)")
	}
	// With a/n for one term, that the result is below n takes no product of n and its inverse.
	divide := r.quotientTerm
	if _, isRational := modulus.constant(); isRational {
		divide = r.quotient
	}
	return arguments[0].each(func(v *value) (*value, error) {
		multiple, err := divide(n, v, modulus)
		if err == nil {
			multiple, err = r.apply(n, interval.Floor, multiple)
		}
		if err == nil {
			multiple, err = r.times(n, multiple, modulus)
		}
		if err != nil {
			return nil, err
		}
		return r.plus(n, v, multiple.negated())
	})
}

func (r *reader) isPositiveConstant(v *value) bool {
	if c, isRational := v.constant(); isRational {
		return c.Sign() > 0
	}
	return v.isConstant() && r.scope.System.encloseLeaves(v.piecewise()).Low > 0
}
