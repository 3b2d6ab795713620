package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// pair has namesakes of every kind: x has two sizes, level and f two meanings, and w two roles.
func pair() Source {
	return Source{
		Constants:  []string{"c = 2"},
		Predicates: map[string]string{"high": "level >= f(c)", "near": "level[p] <= level[q]", "fed": "u > 0"},
		Systems: map[string]Source{
			"a": {
				Definitions: []string{"level = x[1] + x[2]", "f(z) = 2*z", "g(z) = z + top", "top = 7"},
				Dynamics:    []string{"x' = [w, sin(x[1])]"}, Inputs: "0 <= w <= c",
			},
			"b": {
				Definitions: []string{"f(z) = 3*z", "twice = 2*level"},
				Dynamics:    []string{"level' = sin(level) + u", "x' = [1, 2, w]", "w' = w"}, Inputs: "0 <= u <= 1",
			},
		},
	}
}

const overBoth = "forall p in a. exists q in b. "

func TestANameMeansWhatTheSystemOfItsTraceSays(t *testing.T) {
	for body, want := range map[string]string{
		"high[p]":            "x[1][p] + x[2][p] >= 4",
		"high[q]":            "level[q] >= 6",
		"near":               "x[1][p] + x[2][p] - level[q] <= 0",
		"w[p] < w[q]":        "w[p] - w[q] < 0",
		"x[2]'[p] < 0":       "sin(x[1][p]) < 0",
		"x[3]'[q] < top":     "w[q] < 7",
		"g(level[q]) < 0":    "level[q] < -7",
		"twice[q] < top[p]":  "level[q] < 3.5",
		"level'[q] < u[q]":   "sin(level[q]) < 0",
		"x[c][q] == x[c][p]": "x[2][p] - x[2][q] == 0",
	} {
		p, err := problem(pair(), overBoth+body)
		if err != nil {
			t.Errorf("%s: %v", body, err)
		} else if got := p.FormatSet(p.Atoms[0].Set); got != want {
			t.Errorf("%s reads as %s, want %s", body, got, want)
		}
	}
}

func TestWhatASystemLacksIsHeldAtZeroAndHidden(t *testing.T) {
	p, err := problem(pair(), overBoth+"near")
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(p.States, p.Inputs); got != "[x[1] x[2] x[3] level w] [w u]" {
		t.Errorf("the layout is %s", got)
	}
	a := p.PlantOf(0)
	if got := a.Initial.Format(p.Name); got != "x[3][p] == 0 && level[p] == 0 && w[p] == 0" || !a.Dynamics[2].Equal(Piecewise{}) {
		t.Errorf("a starts in %s, and has the laws %v", got, a.Dynamics)
	}
	if got := p.FormatSet(p.LegalInputs(0, 1)); got != "w[p] >= 0 && w[p] <= 2" {
		t.Errorf("the inputs of a are shown as %s", got)
	}
	if got := p.Equations(p.StateVars(0), a.Dynamics); !slices.Equal(got, []string{"x[1][p] = w[p]", "x[2][p] = sin(x[1][p])"}) {
		t.Errorf("the laws of a are shown as %q", got)
	}
}

func TestAHintGivesTheNamesOfItsTracesSystem(t *testing.T) {
	scope, _ := Compile(pair())
	p, _ := scope.Problem(Text{Value: overBoth + "near"})
	hints, err := scope.Hints(p.Prefix, []string{"w[q] = level[p]"}, []string{"u[q] = w[p]"}, nil)
	if err != nil || hints.Starts[0].Var != p.State(1, 4) || hints.Inputs[0].Var != p.Input(1, 1) {
		t.Errorf("got %v, %v", hints, err)
	}
	if _, err := scope.Hints(p.Prefix, nil, []string{"w[q] = 0"}, nil); err == nil {
		t.Error("a state of b was taken for an input")
	}
}

func TestFaultsAmongSeveralSystemsHaveAPlaceAndACause(t *testing.T) {
	editing := func(name string, edit func(*Source)) func(*Source) {
		return func(s *Source) {
			own := s.Systems["b"]
			edit(&own)
			s.Systems[name] = own
		}
	}
	same := func(*Source) {}
	many := func(s *Source) {
		for k := range maxSystems {
			s.Systems[fmt.Sprint("s", k)] = s.Systems["a"]
		}
	}
	sampled := func(s *Source) {
		s.Systems["c"] = Source{Dynamics: []string{"dx/dt = 1"}, Sampling: "Euler(0.1)"}
		s.Systems["d"] = Source{Dynamics: []string{"dx/dt = 1"}, Sampling: "RK4(0.2)"}
	}
	for _, c := range []struct {
		edit          func(*Source)
		formula, want string
	}{
		{same, "forall p. high[p]", `column 1: the trace "p" needs a system, as in "forall p in a."; the systems are a, b`},
		{same, "forall p in c. high[p]", `column 13: unknown system "c"`},
		{same, "forall p in . high[p]", "expected the name of a system"},
		{func(s *Source) { *s = plant() }, "forall p in a. true", `there is only spec.system`},
		{same, overBoth + "u[p] > 0", `the trace p ranges over a, which has no "u"; that is in spec.systems.b.inputs`},
		{same, overBoth + "fed[p]", `spec.predicates.fed, column 1: the trace p ranges over a`},
		{func(s *Source) { s.Predicates["fed"] = "g(u) > 0" }, overBoth + "fed[q]", `ranges over b, which has no "g"`},
		{func(s *Source) { s.Predicates["fed"] = "levl > 0" }, overBoth + "near", `spec.predicates.fed, column 1: unknown name "levl"`},
		{same, overBoth + "x[3][p] > 0", "the index 3 is out of range"},
		{same, overBoth + "f(w[p]) > 0", `"f" is defined in both spec.systems.a and spec.systems.b`},
		{same, overBoth + "twice > 0", `"twice" needs a trace`},
		{editing("b", func(s *Source) { s.Dynamics = append(s.Dynamics, "top' = 0") }), overBoth + "top > 0", `"top" needs a trace`},
		{func(s *Source) { s.Constants = []string{"c = top"} }, overBoth + "near", `spec.constants[0], column 5: unknown name "top"`},
		{editing("b", func(s *Source) { s.Initial = "top > 0" }), overBoth + "near", `spec.systems.b.initial, column 1: unknown name "top"`},
		{editing("b", func(s *Source) { s.Dynamics = nil }), overBoth + "near", "spec.systems.b.dynamics: a system has at least one equation"},
		{editing("b", func(s *Source) { s.Inputs += " && v > 0" }), overBoth + "near", `spec.systems.b.inputs, column 16: no equation`},
		{editing("b-2", same), overBoth + "near", "spec.systems.b-2: a name has letters"},
		{editing("true", same), overBoth + "near", "put the name in quotes"},
		{many, overBoth + "near", "spec.systems: there are more systems than the limit"},
		{editing("c", func(s *Source) { *s = Source{Dynamics: []string{"y[i]' = 0 for i in 1..9999"}} }), overBoth + "near", "spec.systems: the systems together"},
		{same, "forall p in a. high[p]", "warning: spec.systems.b: no quantifier ranges over this system"},
		{sampled, "forall p in c. forall q in d. x[p] < x[q]", "warning: spec.systems.d.sampling: RK4(0.2) has another period than Euler(0.1) of c"},
	} {
		source := pair()
		c.edit(&source)
		p, err := problem(source, c.formula)
		got := fmt.Sprint(err)
		if err == nil {
			got = "warning: " + strings.Join(p.Warnings, " warning: ")
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s gave %q, want %q", c.formula, got, c.want)
		}
	}
}

func TestInIsStillAName(t *testing.T) {
	named := Source{Dynamics: []string{"in' = in"}}
	for formula, source := range map[string]Source{
		"forall in. G in[in] >= 0":       named,
		"forall in in in. G in[in] >= 0": {Systems: map[string]Source{"in": named}},
	} {
		if p, err := problem(source, formula); err != nil || p.FormatSet(p.Atoms[0].Set) != "in[in] >= 0" || !strings.HasPrefix(formula, p.Quantifiers()) {
			t.Errorf("%s gave %+v, %v", formula, p, err)
		}
	}
}

// Every fault has a place, and no atom reads what the system of a trace lacks.
func FuzzSystems(f *testing.F) {
	f.Add("level' = u", "level >= f(c)", overBoth+"G (high[p] -> X high[q] && near)")
	f.Add("level' = f(level) - u", "g(x[1]') < top", "∀p ∈ b. ∃q ∈ a. all(x[i][p] == x[i]'[q] for i in 1..2) U high[q]")
	f.Add("level' = if fed then 1 else 0", "twice > w", "exists in in b. forall q in b. F[0,2] high[in] && w[q] > top")
	f.Fuzz(func(t *testing.T, equation, predicate, formula string) {
		source := pair()
		source.Systems["b"].Dynamics[0], source.Predicates["high"] = equation, predicate
		p, err := problem(source, formula)
		if _, placed := errors.AsType[*Error](err); err != nil && !placed {
			t.Fatalf("%v has no place", err)
		} else if err != nil {
			return
		}
		for _, atom := range p.Atoms {
			if slices.ContainsFunc(p.Leaves(atom.Set.Vars()), p.Lacks) {
				t.Fatalf("%s reads %s", atom.Text, atom.Set.Format(p.Name))
			}
		}
	})
}
