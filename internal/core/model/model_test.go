package model

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func plant() Source {
	return Source{
		Constants:  []string{"b = 2*a", "a = .5"},
		Dynamics:   []string{"x' = b*x + w", "X′ = min(X, 1)"},
		Inputs:     "-1 <= w <= 1",
		Predicates: map[string]string{"low": "x <= a", "same": "x[p] == x[q]"},
	}
}

func problem(source Source, formula string) (*Problem, error) {
	scope, err := Compile(source)
	if err != nil {
		return nil, err
	}
	return scope.Problem(Text{"spec.formula", formula})
}

func TestConditionsMeanWhatTheySay(t *testing.T) {
	for text, holds := range map[string]func(x int64) bool{
		"-x[p]^2 >= -4":                                func(x int64) bool { return x*x <= 4 },
		"2^3^2 == 512*x[p]":                            func(x int64) bool { return x == 1 },
		"0.1 + 0.2 == 0.3*x[p]":                        func(x int64) bool { return x == 1 },
		"x[p]/2/2 - 1E-3*250 ≥ 5. − 5":                 func(x int64) bool { return x >= 1 },
		"-1 < (x[p]) <= 2 != x[p]":                     func(x int64) bool { return x == 0 || x == 1 },
		"1 - 2*abs(x[p] - 1) < -1":                     func(x int64) bool { return x < 0 || x > 2 },
		"abs(abs(x[p]) - 2) = 1":                       func(x int64) bool { return x%2 != 0 },
		"x[p]*max(x[p], -1) >= 3":                      func(x int64) bool { return x*max(x, -1) >= 3 },
		"min(x[p], 1, -x[p])² != 4":                    func(x int64) bool { return x*x != 4 },
		"(if x[p] > 0 then 1 else x[p] + 3) == 1":      func(x int64) bool { return x > 0 || x == -2 },
		"!low[p] || x[p] < -2 && false":                func(x int64) bool { return x > 0 },
		"x[p] > 0 -> x[p] > 1 -> x[p] > 2":             func(x int64) bool { return x != 2 },
		"x[p] > 0 xor x[p] > 2 <-> true":               func(x int64) bool { return x == 1 || x == 2 },
		`~(x[p]**2 > 1) /\ (x[p] < 0 \/ x[p]·b > 0.5)`: func(x int64) bool { return x*x == 1 },
	} {
		p, err := problem(plant(), "∀p. G ("+text+")")
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		scope, _ := Compile(plant())
		again, _, err := scope.Condition(p.Prefix, Text{Value: p.Atoms[0].Text})
		if err != nil || again.String() != p.Atoms[0].Set.String() {
			t.Errorf("%s: the atom's text %q reads back as %v, %v", text, p.Atoms[0].Text, again, err)
		}
		for x := int64(-4); x <= 4; x++ {
			point := func(poly.Var) *big.Rat { return big.NewRat(x, 1) }
			if again.Contains(point) != holds(x) || again.Not().Contains(point) == holds(x) {
				t.Errorf("%s is wrong at %d: %v", text, x, again)
			}
		}
	}
}

func TestAtomsAreSharedAndOperatorsAreToldFromNames(t *testing.T) {
	p, err := problem(plant(), "forall p. Exists q. X X[p] > 0 U !same && G (X[p] <= 0)")
	if err != nil {
		t.Fatal(err)
	}
	until, always := p.Body.Left, p.Body.Right
	if got := strings.Join(p.AtomTexts(), "; "); got != "(X[p] > 0); same" || !p.Prefix[1].Exists ||
		until.Op != automaton.OpUntil || until.Left.Op != automaton.OpNext || always.Left.Op != automaton.OpNot {
		t.Errorf("atoms %s, body %+v", got, p.Body)
	}
}

func TestErrorsNameFieldPositionAndCause(t *testing.T) {
	doubling := func(s *Source) {
		for i := range 60 {
			s.Predicates[fmt.Sprint("d", i)] = fmt.Sprintf("d%d && d%d", i+1, i+1)
		}
		s.Predicates["d60"] = "x > 0"
	}
	equation := func(text string) func(*Source) { return func(s *Source) { s.Dynamics[0] = text } }
	for _, c := range []struct {
		change        func(*Source)
		formula, want string
	}{
		{equation("x' = 2x"), "", `spec.system.dynamics[0], column 7: expected an operator or the end of the text, found "x"; write a product`},
		{equation("x' = 0,5*x"), "", "write decimals with a point"},
		{equation("x' = sinh(x)"), "", `column 6: unknown function "sinh"`},
		{equation("x' = x/(b - 1)"), "", "division by zero"},
		{equation("x' = x^a"), "", "constant whole number"},
		{equation("x = x"), "", "a state is defined as x' ="},
		{equation("X' = w"), "", `dynamics[1], column 1: "X" is already defined`},
		{equation("x' = x"), "", `spec.system.inputs, column 7: no equation, predicate or formula uses the input "w"`},
		{equation("x' = (x + X + w + 1)^200"), "", "degree is above the limit"},
		{equation("x' = 1e999999999"), "", "exponent is past the limit"},
		{equation("x' = ((9^99)^99)^99"), "", "bits"},
		{equation("x' = " + strings.Repeat("(", 100000)), "", "nesting"},
		{doubling, "", "expands to more than"},
		{func(s *Source) { s.Constants[1] = "a = b" }, "", "defined in terms of itself"},
		{func(s *Source) { s.Inputs = "w <= x" }, "", `"x" is a state`},
		{func(s *Source) { s.Initial = "w > 0" }, "", `"w" is an input`},
		{func(s *Source) { s.Predicates["true"] = "x > 0" }, "", "put the name in quotes"},
		{func(s *Source) { s.Constants = append(s.Constants, "G = 9.81") }, "", `"G" is an operator in a formula`},
		{nil, "forall p.\n  G loww[p]", `spec.formula, line 2, column 5: unknown name "loww"; did you mean "low"?`},
		{nil, "forall p. G same", `spec.predicates.same, column 9: no quantifier binds the trace "q"`},
		{nil, "forall p. G low", "write low[p]"},
		{nil, "forall p. forall p. true", "bound twice"},
		{nil, "G true", "expected a quantifier"},
		{nil, "forall p. G x''[p] > 0", "one prime"},
		{nil, "forall p. G x[p]", "expected a condition"},
	} {
		source := plant()
		if c.change != nil {
			c.change(&source)
			c.formula = "forall p. G low[p]"
		}
		var fault *Error
		if _, err := problem(source, c.formula); !errors.As(err, &fault) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

// Every fault has a place, and what is read can be written and read again.
func FuzzLanguage(f *testing.F) {
	f.Add("a = .5", "x(k+1) = b*x(k) + w", "x <= a", "forall p. exists q. low[p] -> G (same U abs(x[p])^2 <= if w[q] > 0 then 1 else a)")
	f.Add("a = 2^3/1E-3", "x′ = min(x², X) − w", "!(0 < x ≤ 1 ∨ X = 2)", "∀p. □ ◇ low[p] xor X X[p] != 1")
	f.Add("a = dot([1 2], [3, 4]/8)", "x[i]' = x[mod(i, 2) + 1]*b + w for i in 1..2", "norm([1 0; 0 2]*x) <= a && X in 0..3", "forall p. all(F[0,i] x[i]'[p] in [-1, a] for i in 1..2) U[1,inf] low[p]")
	f.Add("a = sqrt(2)/π", "x' = b*sin(x) + w/(1 + x^2) - x^-2", "exp(-x) <= ln(a) || mod(x, pi) < floor(X)", "forall p. forall q. G (low[p] -> cos(x[p] - x'[q]) > tanh(norm([x[p], X[q]])))")
	f.Add("a = tan(pi/2) + log(0)", "x' = atan(max(x, 0)/w)", "sqrt(abs(x)) <= 1/(a - 1)", "forall pi. F[0,floor(2.5)] sum(abs(x[pi] - i) for i in 1..9) <= (x[pi] + X[pi])^40")
	f.Fuzz(func(t *testing.T, constant, equation, predicate, formula string) {
		source := plant()
		source.Constants[1], source.Dynamics[0], source.Predicates["low"] = constant, equation, predicate
		p, err := problem(source, formula)
		if _, placed := errors.AsType[*Error](err); err != nil && !placed {
			t.Fatalf("%v has no place", err)
		} else if err != nil {
			return
		}
		scope, _ := Compile(source)
		for _, atom := range p.Atoms {
			text := atom.Set.Format(p.Name)
			// A long term is named by its place, and others may get new numbers when they are read again.
			if strings.Contains(text, "{") {
				continue
			}
			hasTerms := len(p.TermsIn(atom.Set.Vars())) > 0
			if again, _, err := scope.Condition(p.Prefix, Text{Value: text}); err == nil && !hasTerms && again.String() != atom.Set.String() || err != nil && !strings.Contains(err.Error(), "limit") {
				t.Fatalf("%s reads back as %v, %v", text, again, err)
			}
		}
	})
}
