package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrLemma says that a rule does not give what a lemma claims.
var ErrLemma = errors.New("a lemma does not follow from its rule")

// Rule names a kind of lemma.
type Rule string

// The rules. Below, s and t are the lemma's terms, and a and b their arguments.
const (
	// Split says that On holds or does not.
	Split Rule = "split"
	// Whole says that Sum, a polynomial in floors with whole coefficients, is at most 0 or at least 1.
	Whole Rule = "whole"
	// Definition says what defines s, if polynomials can, and otherwise the bounds that hold on its whole domain.
	Definition Rule = "definition"
	// Value says that a ground term lies between Low and High.
	Value Rule = "value"
	// Bounds says that s lies between Below(a) and Above(a).
	Bounds Rule = "bounds"
	// Sector says that (s - Below(a))*(Above(a) - s) >= 0. Below and Above change places where a < 0.
	Sector Rule = "sector"
	// Slope says that s - t lies between Below*(a - b) and Above*(a - b), with a case for each sign of a - b.
	Slope Rule = "slope"
	// SlopeProduct says the same with one product and no cases.
	SlopeProduct Rule = "slopeProduct"
	// Congruence says that equal arguments give equal values.
	Congruence Rule = "congruence"
	// Symmetry relates s and t where a is b, or -b if Mirrored, plus Sum, a multiple of pi/2.
	Symmetry Rule = "symmetry"
)

// Lemma stands for a set that holds everywhere, whatever values the terms take outside their domains. So a fact may
// assume it. What is true only on a range has the ways to leave that range as further cases, which the fact must close.
type Lemma struct {
	Rule  Rule       `json:"rule"`
	Terms []poly.Var `json:"terms,omitempty"`
	// Low and High end the range of the arguments. One that is missing is infinite.
	Low  *poly.Number `json:"low,omitempty"`
	High *poly.Number `json:"high,omitempty"`
	// Below and Above are polynomials in CurveVar. One that is missing says nothing.
	Below    *poly.Poly `json:"below,omitempty"`
	Above    *poly.Poly `json:"above,omitempty"`
	On       model.Set  `json:"on,omitzero"`
	Sum      poly.Poly  `json:"sum,omitzero"`
	Mirrored bool       `json:"mirrored,omitempty"`
}

// CurveVar is the variable of a lemma's Below and Above.
const CurveVar poly.Var = 0

// instance is a lemma with the terms that it names.
type instance struct {
	*Lemma
	system *model.System
	work   *budget
	terms  []model.Term
}

var rules = map[Rule]struct {
	terms int
	set   func(instance) (model.Set, error)
}{
	Split:        {0, instance.split},
	Whole:        {0, instance.whole},
	Definition:   {1, instance.definition},
	Value:        {1, instance.value},
	Bounds:       {1, instance.bounds},
	Sector:       {1, instance.sector},
	Slope:        {2, instance.slope},
	SlopeProduct: {2, instance.slopeProduct},
	Congruence:   {2, instance.congruence},
	Symmetry:     {2, instance.symmetry},
}

// Set checks the lemma, and returns the set that it stands for.
func (l *Lemma) Set(ctx context.Context, system *model.System) (model.Set, error) {
	return l.set(&budget{ctx: ctx}, system)
}

func (l *Lemma) set(work *budget, system *model.System) (model.Set, error) {
	rule, known := rules[l.Rule]
	if !known || len(l.Terms) != rule.terms {
		return model.Set{}, fmt.Errorf("%w: there is no rule %.20q about %d terms", ErrMalformed, l.Rule, len(l.Terms))
	}
	in := instance{Lemma: l, system: system, work: work}
	for _, v := range l.Terms {
		term, found := system.Term(v)
		if !found {
			return model.Set{}, fmt.Errorf("%w: variable %d is no term", ErrMalformed, v)
		}
		in.terms = append(in.terms, term)
	}
	if err := in.admit(); err != nil {
		return model.Set{}, err
	}
	return rule.set(in)
}

// admit accounts for reading the terms, and for the sums and multiples that a rule makes of them and the lemma's numbers.
func (in instance) admit() error {
	polys := []poly.Poly{in.Sum}
	size := 0
	for _, term := range in.terms {
		polys = append(polys, term.Arguments...)
		size += term.Value.Size()
	}
	for _, end := range []*poly.Number{in.Low, in.High} {
		if end != nil {
			polys = append(polys, poly.Constant(end.Rat()))
		}
	}
	for _, curve := range []*poly.Poly{in.Below, in.Above} {
		if curve != nil {
			polys = append(polys, *curve)
		}
	}
	bits := 0
	for _, p := range polys {
		size += p.Len()
		bits += p.Bits()
	}
	if err := admit(size, bits); err != nil {
		return err
	}
	// A term is copied, renamed and written out as a key, which costs as much as so many multiplications.
	const perTerm = 32
	return in.work.spend(perTerm*size, bits, 0)
}

func (in instance) variable(k int) poly.Poly { return poly.Variable(in.Terms[k]) }

func (in instance) split() (model.Set, error) { return model.Or(in.On, in.On.Not()), nil }

func (in instance) whole() (model.Set, error) {
	for _, v := range in.Sum.Vars() {
		if term, _ := in.system.Term(v); term.Function != interval.Floor {
			return model.Set{}, fmt.Errorf("%w: variable %d need not be whole", ErrLemma, v)
		}
	}
	for _, c := range in.Sum.Terms() {
		if !c.IsInt() {
			return model.Set{}, fmt.Errorf("%w: a coefficient is not whole", ErrLemma)
		}
	}
	return model.Or(atLeast(poly.Poly{}, in.Sum), atLeast(in.Sum, poly.Int(1))), nil
}

func atLeast(p, q poly.Poly) model.Set { return model.Where(p.Sub(q), model.NonNegative) }
func above(p, q poly.Poly) model.Set   { return model.Where(p.Sub(q), model.Positive) }
func equal(p, q poly.Poly) model.Set   { return model.Where(p.Sub(q), model.Zero) }

func (in instance) definition() (model.Set, error) {
	term, s := in.terms[0], in.variable(0)
	zero, one := poly.Poly{}, poly.Int(1)
	switch {
	case term.Kind == model.Shared:
		return term.Value.Defines(in.Terms[0]), nil
	case term.Kind == model.Quotient:
		return model.Or(equal(s.Mul(term.Arguments[1]), term.Arguments[0]), equal(term.Arguments[1], zero)), nil
	case term.Function == interval.Sqrt:
		root := model.And(atLeast(s, zero), equal(s.Mul(s), term.Arguments[0]))
		return model.Or(root, above(zero, term.Arguments[0])), nil
	case term.Function == interval.Floor:
		return model.And(atLeast(term.Arguments[0], s), above(s.Add(one), term.Arguments[0])), nil
	case term.Function == interval.Exp:
		return model.And(above(s, zero), atLeast(s, term.Arguments[0].Add(one))), nil
	case term.Function == interval.Log:
		return model.Or(atLeast(term.Arguments[0], s.Add(one)), atLeast(zero, term.Arguments[0])), nil
	case term.Function == interval.Tanh:
		return model.And(above(s, one.Neg()), above(one, s)), nil
	}
	return model.Everything(), nil
}

func (in instance) value() (model.Set, error) {
	if !model.IsGround(in.Terms[0]) {
		return model.Set{}, fmt.Errorf("%w: the term is no constant", ErrMalformed)
	}
	e := &enclosure{work: in.work, system: in.system, bits: ValueBits}
	x := e.variable(in.Terms[0])
	if e.err != nil {
		return model.Set{}, e.err
	}
	if x.IsUnknown() || in.Low == nil || in.High == nil || in.Low.Rat().Cmp(x.Low) > 0 || in.High.Rat().Cmp(x.High) < 0 {
		return model.Set{}, fmt.Errorf("%w: the term is not shown to lie between the two numbers", ErrLemma)
	}
	return in.inRange(in.variable(0)), nil
}

func (in instance) inRange(p poly.Poly) model.Set {
	var ends []model.Set
	if in.Low != nil {
		ends = append(ends, atLeast(p, poly.Constant(in.Low.Rat())))
	}
	if in.High != nil {
		ends = append(ends, atLeast(poly.Constant(in.High.Rat()), p))
	}
	return model.And(ends...)
}

func (in instance) congruence() (model.Set, error) {
	s, t := in.terms[0], in.terms[1]
	if s.Kind != t.Kind || s.Function != t.Function || s.Kind == model.Shared {
		return model.Set{}, fmt.Errorf("%w: the terms are not of one function", ErrLemma)
	}
	cases := []model.Set{equal(in.variable(0), in.variable(1))}
	for k := range s.Arguments {
		cases = append(cases, equal(s.Arguments[k], t.Arguments[k]).Not())
	}
	return model.Or(cases...), nil
}

// phases writes sine and cosine as sin(a + phase*pi/2).
var phases = map[interval.Function]int{interval.Sin: 0, interval.Cos: 1}

func (in instance) symmetry() (model.Set, error) {
	f, g := in.terms[0].Function, in.terms[1].Function
	s, t := in.variable(0), in.variable(1)
	turns, isWhole := in.system.QuarterTurns(in.Sum)
	own, isWave := phases[f]
	other, bothAreWaves := phases[g]
	var relation model.Set
	switch {
	case f == g && (f == interval.Tanh || f == interval.Atan) && in.Mirrored && in.Sum.IsZero():
		relation = equal(s, t.Neg())
	case !isWave || !bothAreWaves || !isWhole:
		return model.Set{}, fmt.Errorf("%w: the functions have no such symmetry", ErrLemma)
	default:
		own += turns
		if in.Mirrored {
			own = 2 - own // sin(-b + x) is sin(b + pi - x)
		}
		circle := equal(s.Mul(s).Add(t.Mul(t)), poly.Int(1))
		relation = []model.Set{equal(s, t), circle, equal(s, t.Neg()), circle}[(own-other)&3]
	}
	b := in.terms[1].Arguments[0]
	if in.Mirrored {
		b = b.Neg()
	}
	return model.Or(relation, equal(in.terms[0].Arguments[0], b.Add(in.Sum)).Not()), nil
}

// maxNesting bounds the depth of facts within facts, each of which lengthens the path in an error.
const maxNesting = 32

func (f *Fact) nestsWithin(depth int) bool {
	return depth >= 0 && !slices.ContainsFunc(f.Cases, func(inner Fact) bool { return !inner.nestsWithin(depth - 1) })
}

// checkCases returns nil only if the inner facts close every case of the constraints and the lemmas.
func (f *Fact) checkCases(ctx context.Context, system *model.System) error {
	if !f.nestsWithin(maxNesting) {
		return fmt.Errorf("%w: its cases nest deeper than %d", ErrTooLarge, maxNesting)
	}
	work := &budget{ctx: ctx}
	assumed := []model.Set{model.All(f.Constraints)}
	spread := 0
	for k := range f.Lemmas {
		set, err := f.Lemmas[k].set(work, system)
		if err != nil {
			return fmt.Errorf("lemma %d: %w", k, err)
		}
		spread += set.Size()
		if spread > maxSpread {
			return fmt.Errorf("%w: its lemmas spell out more than %d terms", ErrTooLarge, maxSpread)
		}
		assumed = append(assumed, set)
	}
	whole := Obligation{Name: "its constraints and lemmas have no solution", Given: assumed}
	return Discharge(ctx, system, func(yield func(Obligation, error) bool) { yield(whole, nil) }, f.Cases)
}
