package numeric

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// In a region a term is evaluated, or it is free: a variable of its own, with a place in each point. A floor is free
// within 1 of its argument, since its slope tells a local search nothing.

// Opaque returns the scaling in which the given terms are free, and nothing is known of them.
func (s *Scaling) Opaque(terms []poly.Var) *Scaling {
	opaque := *s
	opaque.opaque = true
	opaque.count = s.plain + len(terms)
	opaque.places = map[poly.Var]poly.Var{}
	opaque.constraints = map[string]Constraint{}
	opaque.definitions = map[string]Poly{}
	opaque.compiler = newCompiler(&opaque, nil)
	for _, v := range terms {
		opaque.place(v)
	}
	return &opaque
}

// Evaluating returns the scaling from which an opaque one was made.
func (s *Scaling) Evaluating() *Scaling { return s.evaluating }

// IsInDoubt reports whether a row compares constants that floating point cannot tell apart.
func (r *Region) IsInDoubt(i int) bool { return !r.G[i].IsZero() && r.scaling.folded(r.G[i]).IsZero() }

// WatchDomains has each term reported whenever it is evaluated outside its domain. Nil ends that.
func (s *Scaling) WatchDomains(report func(term poly.Var)) { s.evaluating.undefined = report }

func (s *Scaling) isFree(term poly.Var) bool {
	return s.opaque || s.system.Terms[s.index(term)-s.system.Width()].Function == interval.Floor
}

// freePlaces counts those that the floors of some traces take, at two steps.
func freePlaces(system *model.System, traces int) (count int) {
	for _, term := range system.Terms {
		if term.Function == interval.Floor {
			count += 2 * traces
		}
	}
	return count
}

// place says where a point has a variable.
func (s *Scaling) place(v poly.Var) poly.Var {
	if !model.IsTerm(v) {
		return v
	}
	if _, known := s.places[v]; !known {
		s.places[v] = poly.Var(s.plain + len(s.places))
	}
	return s.places[v]
}

// evaluates reports whether the scaling has terms whose values follow from the other variables.
func (s *Scaling) evaluates() bool { return len(s.system.Terms) > 0 && !s.opaque }

// mayDefine refuses a change of a term, and one of a variable that its value reads inside an argument.
func (s *Scaling) mayDefine(equalities *reduce.System, change proof.Change) bool {
	if !s.evaluates() {
		return true
	}
	seen := map[poly.Var]bool{}
	for queue := change.Value.Vars(); len(queue) > 0 && !model.IsTerm(change.Var); queue = queue[1:] {
		if queue[0] == change.Var {
			return false
		}
		if term, found := s.system.Term(queue[0]); found && !seen[queue[0]] {
			seen[queue[0]] = true
			for _, v := range term.Vars() {
				queue = append(queue, equalities.Substitute(poly.Variable(v)).Vars()...)
			}
		}
	}
	return !model.IsTerm(change.Var)
}

// withImplied adds what the equalities say of the terms: equal arguments give equal values, and some constant ones
// give numbers. It also bounds each floor.
func (s *Scaling) withImplied(equalities *reduce.System) *reduce.System {
	const anyPrecision = 64
	byArguments := map[string]poly.Var{}
	for _, v := range s.system.TermsIn(model.All(equalities.Cube).Vars()) {
		term, _ := s.system.Term(v)
		if term.Function == interval.Floor && !model.IsGround(v) {
			fraction := term.Arguments[0].Sub(poly.Variable(v))
			below := model.NewConstraint(fraction.Sub(poly.Int(1)), model.Negative)
			if !signsIn(equalities.Cube).implies(below) {
				equalities = equalities.With(model.NewConstraint(fraction, model.NonNegative), below)
			}
		}
		arguments := slices.Clone(term.Arguments)
		for k := range arguments {
			arguments[k] = equalities.Substitute(arguments[k])
		}
		value := term.Value.Map(equalities.Substitute)
		key := fmt.Sprint(term.Kind, term.Function, arguments, value.Format(func(u poly.Var) string { return fmt.Sprint("v", u) }))
		twin, hasTwin := byArguments[key]
		switch {
		case hasTwin:
			equalities = equalities.Define(v, poly.Variable(twin))
		case term.Kind == model.Shared && value.Split == nil && value.Value.Degree() == 0:
			equalities = equalities.Define(v, value.Value)
		case term.Kind == model.Quotient && arguments[1].Degree() == 0 && !arguments[1].IsZero():
			divisor := arguments[1].Coefficient(poly.One)
			equalities = equalities.Define(v, arguments[0].Scale(divisor.Inv(divisor)))
		case term.Kind == model.Call && arguments[0].Degree() == 0:
			if x := term.Function.Enclose(interval.Exactly(arguments[0].Coefficient(poly.One)), anyPrecision); x.IsExact() {
				equalities = equalities.Define(v, poly.Constant(x.Low))
			}
		}
		if !hasTwin {
			byArguments[key] = v
		}
	}
	return equalities
}

// completedWithTerms is completed with a rational number for each term: its value, or one very near it.
func (r *Region) completedWithTerms(free algebra.Point) (algebra.Point, bool) {
	at := maps.Clone(free)
	var value func(v poly.Var) *big.Rat
	value = func(v poly.Var) *big.Rat {
		if at[v] != nil {
			return at[v]
		}
		term, isTerm := r.scaling.system.Term(v)
		switch _, isDefined := r.Source(v); {
		case isTerm:
			at[v] = nearValue(term, value)
		case isDefined:
			at[v] = r.Substitute(poly.Variable(v)).Eval(value)
		}
		return at.Value(v)
	}
	for _, change := range r.Changes {
		value(change.Var)
	}
	return at, model.All(r.Cube).Contains(value)
}

// nearValue is 0 outside a domain.
func nearValue(term model.Term, value func(poly.Var) *big.Rat) *big.Rat {
	const bits = 128
	x := interval.PiTo(bits)
	switch term.Kind {
	case model.Shared:
		x = interval.Exactly(term.Value.Eval(value))
	case model.Quotient:
		x = interval.Exactly(term.Arguments[0].Eval(value)).Over(interval.Exactly(term.Arguments[1].Eval(value)))
	case model.Call:
		x = term.Function.Enclose(interval.Exactly(term.Arguments[0].Eval(value)), bits)
	case model.Pi:
	}
	if x.IsUnknown() {
		return new(big.Rat)
	}
	return x.Rounded(bits).Low
}

// Symbolic returns the values of a point of Exact, with the ground terms that the region's equalities give them.
func (s *Sampler) Symbolic(value func(poly.Var) *big.Rat) func(poly.Var) poly.Poly {
	return func(v poly.Var) poly.Poly {
		if !s.region.scaling.evaluates() {
			return poly.Constant(value(v))
		}
		return s.region.Substitute(poly.Variable(v)).Compose(func(u poly.Var) poly.Poly {
			if model.IsGround(u) {
				return poly.Variable(u)
			}
			return poly.Constant(value(u))
		})
	}
}
