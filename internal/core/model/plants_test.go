package model

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// system reads a short form: one field to a line, and "|" between the items of a list.
func system(text string) Source {
	source := Source{Predicates: map[string]string{}}
	for line := range strings.Lines(text) {
		field, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		items := strings.Split(value, " | ")
		switch field {
		case "constants":
			source.Constants = items
		case "definitions":
			source.Definitions = items
		case "dynamics":
			source.Dynamics = items
		case "sampling":
			source.Sampling = value
		case "inputs":
			source.Inputs = value
		case "initial":
			source.Initial = value
		default:
			source.Predicates[field] = value
		}
	}
	return source
}

// laws writes the inputs, and each state's law expanded.
func laws(text string) string {
	scope, err := Compile(system(text))
	if err != nil {
		return "refused: " + err.Error()
	}
	s := &scope.System
	lines := []string{"inputs " + strings.Join(s.Inputs, " ")}
	for i, law := range s.Plants[0].Dynamics {
		lines = append(lines, s.States[i]+"' = "+law.Format(s.Name))
	}
	return strings.Join(append(lines, scope.Warnings()...), "; ")
}

func TestPlantsExpandToTheirEntries(t *testing.T) {
	for text, want := range map[string]string{
		`constants: A = [[1, 0.1], [0, 1]] | B = [0, 0.1] | K = [2, 3]
		definitions: u = -K*(x + [a, 0])
		dynamics: x' = A*x + B*u + w
		inputs: abs(w) <= 0.01 && abs(a) <= 0.1`: "inputs w[1] w[2] a; x[1]' = x[1] + 0.1*x[2] + w[1]; x[2]' = -0.2*x[1] + 0.7*x[2] + w[2] - 0.2*a",

		`constants: A = [0.5 -2; 0 1] | B = [1; 2] | C = [1 0;]
		dynamics: y' = C*x | x(k+1) = transpose(A)@x(k) + B*u(k) + 1
		inputs: u in Real`: "inputs u; y' = x[1]; x[1]' = 0.5*x[1] + u + 1; x[2]' = -2*x[1] + x[2] + 2*u + 1",

		`constants: A = [1 2; 3 4] | M = A*A - A .* A + outer([1, 0], [0, 1])/2^-1
		dynamics: k' = k | x' = k*M*x | e' = x*A*x + sum(x.^2) + A[2][1]*A[1, 2]`: "inputs ; k' = k; x[1]' = 6*k*x[1] + 8*k*x[2]; x[2]' = 6*k*x[1] + 6*k*x[2]; " +
			"e' = 2*x[1]^2 + 5*x[1]*x[2] + 5*x[2]^2 + 6",

		`constants: N = 3 | gain = [i^2 for i in 1..N]
		dynamics: T[i]' = gain[i]*T[mod(i - 2, N) + 1] + w[i] for i in 1..N
		inputs: norm(w) <= 1`: "inputs w[1] w[2] w[3]; T[1]' = T[3] + w[1]; T[2]' = 4*T[1] + w[2]; T[3]' = 9*T[2] + w[3]",

		`dynamics: z[i+1]' = z[i] for i in 1..2 | z[1]' = sum(z[j] for j in 2..3)`: "inputs ; z[1]' = z[2] + z[3]; z[2]' = z[1]; z[3]' = z[2]",

		`dynamics: z[i]' = if i > 1 then z[i - 1] else floor(-0.5) for i in 1..2`: "inputs ; z[1]' = -1; z[2]' = z[1]",

		`definitions: twice(x) = 2*x | at(i) = v[i] | v = twice(twice(x))
		dynamics: x' = [at(2), -at(1)]`: "inputs ; x[1]' = 4*x[2]; x[2]' = -4*x[1]",

		`constants: W = [[1], [-1]] | V = [0, 3]
		dynamics: x' = V*max(W*[x], 0)`: "inputs ; x' = if x <= 0 then -3*x else 0",

		`constants: B = [1, 2]
		dynamics: x' = x + B*u
		inputs: u in [0, 1]^2`: "inputs u[1] u[2]; x' = x + u[1] + 2*u[2]",

		`dynamics: x' = 0
		initial: x in Real^2`: "inputs ; x[1]' = 0; x[2]' = 0",

		`sampling: Euler(0.5)
		dynamics: dx/dt = v | dv/dt = -x*m + u | m' = 2*m
		inputs: u in {0, 1}`: "inputs u; x' = x + 0.5*v; v' = -0.5*x*m + v + 0.5*u; m' = 2*m",

		// The series of exp(1) up to its fourth power, and a control that is held.
		`sampling: RK4(1)
		definitions: u = hold(-y)
		dynamics: dx/dt = x | dy/dt = u | dz[i]/dt = i*y for i in 1..1`: "inputs ; x' = 65/24*x; y' = 0; z[1]' = 0.5*y + z[1]",
	} {
		if got := laws(text); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

// withShared extends a point to the shared terms.
func withShared(s *System, point func(poly.Var) *big.Rat) (extended func(poly.Var) *big.Rat) {
	return func(v poly.Var) *big.Rat {
		if term, found := s.Term(v); found {
			return term.Value.Eval(extended)
		}
		return point(v)
	}
}

func TestRungeKuttaAgreesWithAStepTakenByHand(t *testing.T) {
	scope, err := Compile(system("sampling: RK4(0.1)\ndynamics: dx/dt = y*y - 1 | dy/dt = x*y"))
	if err != nil {
		t.Fatal(err)
	}
	type point [2]float64
	slope := func(p point) point { return point{p[1]*p[1] - 1, p[0] * p[1]} }
	along := func(p, k point, time float64) point { return point{p[0] + time*k[0], p[1] + time*k[1]} }
	for _, start := range []point{{-1, 2}, {0.03125, 0.5}, {3, -1}} {
		k1 := slope(start)
		k2 := slope(along(start, k1, 0.05))
		k3 := slope(along(start, k2, 0.05))
		k4 := slope(along(start, k3, 0.1))
		for i, law := range scope.System.Plants[0].Dynamics {
			got, _ := law.Eval(withShared(&scope.System, func(v poly.Var) *big.Rat { return new(big.Rat).SetFloat64(start[v]) })).Float64()
			if want := start[i] + 0.1*(k1[i]+2*k2[i]+2*k3[i]+k4[i])/6; max(got-want, want-got) > 1e-14 {
				t.Errorf("from %v, state %d goes to %v, want %v", start, i, got, want)
			}
		}
	}
}

// expectConditions compares each with a function of the two entries of x, on a grid.
func expectConditions(t *testing.T, conditions map[string]func(a, b int64) bool) {
	t.Helper()
	scope, err := Compile(system("constants: p = 2 | N = 2\ndefinitions: size = norm(x)\ndynamics: x' = [x[2], x[1]]\nmixed: x[p][1] > x[N][p]"))
	if err != nil {
		t.Fatal(err)
	}
	for text, holds := range conditions {
		set, _, err := scope.Condition([]Trace{{Name: "p"}}, Text{Value: text})
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		for k := range int64(81) {
			at := []int64{k/9 - 4, k%9 - 4}
			if set.Contains(func(v poly.Var) *big.Rat { return big.NewRat(at[v], 1) }) != holds(at[0], at[1]) {
				t.Errorf("%s is wrong at %v: %v", text, at, set)
				break
			}
		}
	}
}

func TestConditionsOnVectorsAndSetsMeanWhatTheySay(t *testing.T) {
	expectConditions(t, map[string]func(a, b int64) bool{
		"x[p] <= 1":          func(a, b int64) bool { return a <= 1 && b <= 1 },
		"x[p] != [1, 2]":     func(a, b int64) bool { return a != 1 || b != 2 },
		"x'[p] == x[p]":      func(a, b int64) bool { return a == b },
		"x[1]'[p] > x[p][1]": func(a, b int64) bool { return b > a },
		"any(0 < x[p] <= 2)": func(a, b int64) bool { return 0 < a && a <= 2 || 0 < b && b <= 2 },
		"all(i > 1 -> x[i - 1][p] < x[i][p] for i in 1..N)": func(a, b int64) bool { return a < b },
		"any(x[i][p] == j for i in 1..N for j in i..2)":     func(a, b int64) bool { return a == 1 || a == 2 || b == 2 },
		"x[p] in [[-1, 0], 3]":                              func(a, b int64) bool { return -1 <= a && a <= 3 && 0 <= b && b <= 3 },
		"x[p] in {-3, 1} || x[p] in {[0, 2], [2, 0]}":       func(a, b int64) bool { return (a == -3 || a == 1) && (b == -3 || b == 1) || a*b == 0 && a+b == 2 },
		"x[1][p]/2 in -1..1 && x[p] in Real":                func(a, _ int64) bool { return a == -2 || a == 0 || a == 2 },
	})
}

func TestNormsAndExtremesAreComparedExactly(t *testing.T) {
	expectConditions(t, map[string]func(a, b int64) bool{
		"size[p] <= 5":                                       func(a, b int64) bool { return a*a+b*b <= 25 },
		"norm(x[p]) > x[1][p]":                               func(a, b int64) bool { return a < 0 || b != 0 },
		"-x[1][p] == size[p]":                                func(a, b int64) bool { return a <= 0 && b == 0 },
		"x[2][p] - 1 < size[p]/2 != 2.5":                     func(a, b int64) bool { return (b < 1 || 4*(b-1)*(b-1) < a*a+b*b) && a*a+b*b != 25 },
		"2*norm(x[p] - 1) < size[p] || size[p]^4 == 1":       func(a, b int64) bool { return 4*((a-1)*(a-1)+(b-1)*(b-1)) < a*a+b*b || a*a+b*b == 1 },
		"max(x[p]) - min(abs(x[p])) >= dot(x[p], [1, -1])^2": func(a, b int64) bool { return max(a, b)-min(max(a, -a), max(b, -b)) >= (a-b)*(a-b) },
	})
}

func TestFaultsInPlantsNameThePlaceTheCauseAndTheFix(t *testing.T) {
	const vectors = "constants: A = [1 2; 3 4] | B = [0, 1] | K = [2, 3]\n"
	doubling := "definitions: f0(z) = z"
	for i := range 60 {
		doubling += fmt.Sprintf(" | f%d(z) = f%d(z) + f%[2]d(2*z)", i+1, i)
	}
	for text, want := range map[string]string{
		vectors + "dynamics: x' = A*x + [1, 2, 3]":                                                          "dynamics[0], column 10: the shapes do not match: a vector of 2 and a vector of 3",
		vectors + "dynamics: x' = A*x + x[1]":                                                               "a vector of 2 and a number; only a constant",
		vectors + "dynamics: x' = (A + 1)*x":                                                                "a 2 by 2 matrix and a number",
		vectors + "dynamics: x' = A*x - B*K*x":                                                              "write B*(K*x)",
		vectors + "dynamics: x' = A*x - x*K*2*B":                                                            "write B*(K*x)",
		vectors + "dynamics: x' = A^2*x":                                                                    "write A*A",
		vectors + "dynamics: x' = A'*x":                                                                     "write transpose(A)",
		vectors + "dynamics: x' = A*x | y' = x[3]":                                                          `column 8: the index 3 is out of range: "x" is a vector of 2`,
		vectors + "dynamics: x' = A*x | y' = x[0]":                                                          "entries count from 1",
		vectors + "dynamics: x' = A*x | y' = x[1.5]":                                                        "an index is a whole number",
		vectors + "dynamics: x' = A*x | y' = x[y]":                                                          `"y" is a state, and an index is a constant`,
		vectors + "dynamics: x' = A*x | y' = [x, 1]":                                                        "this item is a number, and the first is a vector of 2",
		vectors + "dynamics: x' = x + B*u\ninputs: u <= 1":                                                  `the size of "u" does not follow`,
		"dynamics: x' = w[2]\ninputs: w <= 1":                                                               `as in "w in Real^3"`,
		vectors + "dynamics: x' = A*x\ninitial: x in Real^3":                                                "the shapes do not match",
		"dynamics: T[i]' = 0 for i in 2..3":                                                                 "T[1] has no equation",
		"dynamics: T[i]' = 0 for i in 1..3 | T[3]' = 1":                                                     "T[3] already has an equation, in spec.system.dynamics[0]",
		"dynamics: T[i]' = 0":                                                                               `add "for i in 1..N"`,
		"dynamics: T[i]' = 0 for i in 1..1e9":                                                               "the range is longer than the limit",
		"dynamics: x' = sum(sum(x for i in 1..6e4) for j in 1..6e4)":                                        "more than the limit",
		"dynamics: x' = u | u = -x":                                                                         "belongs in system.definitions",
		"definitions: u = v | v = u\ndynamics: x' = u":                                                      "defined in terms of itself",
		"definitions: f(z) = f(z)\ndynamics: x' = f([x])":                                                   "defined in terms of itself",
		doubling + "\ndynamics: x' = f60(x)":                                                                "more than the limit",
		doubling + "\ndynamics: x' = f60([x, 1])":                                                           "more than the limit",
		"definitions: x = 1\ndynamics: x' = x":                                                              `"x" is already defined, as a state`,
		"definitions: u = -x\ndynamics: x' = u\ninputs: u <= 1":                                             "cannot be an input too",
		"definitions: f(z) = z + y\ndynamics: x' = x":                                                       `unknown name "y"`,
		"definitions: clamp(z) = z\ndynamics: x' = clmap(x)":                                                `did you mean "clamp"?`,
		"definitions: f(z) = z\ndynamics: x' = f(x, 1)":                                                     "it is defined as f(z)",
		"dynamics: dx/dt = -x":                                                                              "needs system.sampling",
		"sampling: Euler(0.1)\ndynamics: x' = -x":                                                           "its derivative is written dx/dt",
		"sampling: RK45(0.1)\ndynamics: dx/dt = -x":                                                         `"RK4(0.1)"`,
		"sampling: Euler(0)\ndynamics: dx/dt = -x":                                                          "the period is above 0",
		"dynamics: x' = hold(x)":                                                                            "needs system.sampling",
		"sampling: RK4(1)\ndefinitions: f(z) = hold(z)\ndynamics: dx/dt = f(x)":                             "put it round the call",
		"dynamics: x' = x\ninitial: x in [1, 0]":                                                            "the interval is empty",
		"dynamics: x' = 0.5*x[i] for i in 1..2":                                                             "a loop stands in",
		"definitions: u = -x[i] for i in 1..2\ndynamics: x' = [x[2], 0]":                                    "a loop stands in",
		vectors + "dynamics: x' = A*x\nbowl: -x'*A*x <= 1":                                                  "no transpose",
		vectors + "dynamics: x' = A*x - x*K/2*B":                                                            "write B*(K*x)",
		"dynamics: x' = x\ninitial: x in [[-1, 1], [-1, 1]]":                                                "two corners, or an interval for each entry",
		"constants: r = [1, 5, 3]\ndynamics: x[k+1] = r[k]":                                                 "the same at every step",
		"dynamics: i' = i | v[i]' = i for i in 1..2":                                                        "would hide the state",
		"dynamics: x' = sum(w)\ninputs: w in [0, 1]":                                                        `the size of "w" does not follow`,
		"constants: d = 0\ndynamics: x' = u + d\ninputs: norm([u, d]) <= 1":                                 "stands in a list of inputs",
		"constants: d = [0, 0]\ndynamics: x' = u + d\ninputs: all(u[i] <= 1 && d[i] <= 1 for i in 1..2)":    "bounds no input",
		"dynamics: x' = u*w\ninputs: all(-i <= u[i] <= i - 1 <= w[i] <= 1 for i in 1..2)":                   "one chain",
		"definitions: a = 1\ndynamics: x' = x | y' = y\ninitial: x == a == y == a":                          `write "<->"`,
		"constants: v = [0 for i in 1..65536]\ndynamics: x' = x\ninitial: all(v in Real for i in 1..65536)": "more than the limit",
	} {
		if got := laws(text); !strings.HasPrefix(got, "refused: spec.") || !strings.Contains(got, want) {
			t.Errorf("%.200s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestTimeBoundsAreWindowsOfSteps(t *testing.T) {
	source := system("constants: N = 4\ndynamics: x' = [x[2], x[1]]\nlow: x[1] <= 1")
	p, err := problem(source, "forall p. low[p] U[N/2,N] F[0,inf] all(G[0,i] x[i][p] > 0 for i in 1..2)")
	if err != nil {
		t.Fatal(err)
	}
	if p.Body.Window != (automaton.Window{First: 2, Last: 4}) || p.Body.Right.Window.Last != automaton.Endless || len(p.Atoms) != 3 {
		t.Errorf("got %+v over %v", p.Body, p.AtomTexts())
	}
	scope, _ := Compile(source)
	for _, atom := range p.Atoms {
		if again, _, err := scope.Condition(p.Prefix, Text{Value: atom.Text}); err != nil || !again.Equal(atom.Set) {
			t.Errorf("%s reads back as %v, %v", atom.Text, again, err)
		}
	}
	for body, want := range map[string]string{
		"G[3,2] low[p]":                     "refused: the time bound is empty",
		"F[0,2.5] low[p]":                   "refused: counts steps",
		"F[-1,2] low[p]":                    "refused: counts steps",
		"F[0,2001] low[p]":                  "refused: limit of 2000",
		"F[0,x[1][p]] low[p]":               "refused: a time bound is a constant",
		"G [1, 2] - x[p] >= 0":              "refused: a time bound or a vector",
		"X x[1][p] <= x[p][1]":              "refused: write x'[1][p] <=",
		"all(G x[i][p] <= 0 for i in 2..1)": "warned: the range 2..1 is empty",
		"all(G x[i][p] - x[p][3 - (3 - i)] <= 0 for i in 1..2)":                "warned: is always true",
		"all(x[i][p] <= x[j][p] + 1 for i in 1..2 for j in 1..2)":              "silent",
		"all(i > 1 -> G x[i - 1][p] <= x[i][p] for i in 1..2)":                 "silent",
		"all(1 <= i - 1 <= N || max(x[j][p] for j in 1..i) < 1 for i in 1..2)": "silent",
		"!(x[p] <= 1)":                   "warned: write all(...) or any(...)",
		"!G (x[p] <= 1)":                 "warned: write all(...) or any(...)",
		"!all(x[p] <= 1) && x[p] != 0":   "silent",
		"X x[p] in [x[p] - 1, x[p] + 1]": "refused: write x'[p] in",
	} {
		source.Predicates["near"] = "x[p] == x[q]"
		expectOutcome(t, body, outcome(source, body), want)
	}
}

func TestTheNewWordsStayFreeAsNames(t *testing.T) {
	source := system(`constants: sum = 1 | norm = 2 | Real = 3 | inf = 4 | k = 5 | p = 6 | dt = 7
		dynamics: in' = in*sum + for | hold[k+1] = hold[k]/norm + mod | all' = Real*2.*all + dx | dx' = dx/dt
		inputs: for <= inf && 2./mod0 <= mod
		any: in[p] <= hold[floor]`)
	source.Constants = append(source.Constants, "mod0 = 8")
	got, err := problem(source, "forall p. forall floor. G (any && all[p] <= p)")
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"in[p] = in[p] + for[p]", "hold[p] = 0.5*hold[p] + mod[p]", "all[p] = 6*all[p] + dx[p]", "dx[p] = 1/7*dx[p]"}
	if laws := got.Equations(got.StateVars(0), got.Plants[0].Dynamics); !slices.Equal(laws, want) {
		t.Errorf("got %q", laws)
	}
	if atom := got.Atoms[0].Set.Format(got.Name); atom != "in[p] - hold[floor] <= 0 && all[p] <= 6" {
		t.Errorf("got %s", atom)
	}
}

func TestHintsGiveWholeVectorsOrEntries(t *testing.T) {
	scope, err := Compile(system("dynamics: x' = [x[2], x[1]] + w\ninputs: w <= 1"))
	if err != nil {
		t.Fatal(err)
	}
	p := &Problem{System: scope.System, Prefix: []Trace{{Name: "p", Exists: false}, {Name: "q", Exists: true}}}
	hints, err := scope.Hints(p.Prefix, []string{"x[q] = [0 1; 1 0]*x[p]"}, []string{"w[i][q] = i*w[3 - i][p] for i in 1..2"}, nil)
	var got []string
	for _, hint := range slices.Concat(hints.Starts, hints.Inputs) {
		got = append(got, p.Name(hint.Var)+" = "+hint.Value.Format(p.Name))
	}
	if want := []string{"x[1][q] = x[2][p]", "x[2][q] = x[1][p]", "w[1][q] = w[2][p]", "w[2][q] = 2*w[1][p]"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestANameThatAFormulaWouldTakeForAnOperatorIsRefused(t *testing.T) {
	for declared, body := range map[string]string{
		"definitions: F(z) = z + 10": "G F(x[p]) <= 1",
		"definitions: G = 9.81":      "G - x[p] <= 0",
		"constants: F = [1 5; 0 1]":  "G (F[1,2] + x[p] <= 1)",
		"constants: V = 2":           "x[p] >= 0 V - x[p] <= 1",
		"constants: N = 2":           "all(F - x[p] <= 0 for F in 1..N)",
	} {
		if _, err := problem(system("dynamics: x' = x\n"+declared), "forall p. "+body); err == nil || !strings.Contains(err.Error(), "is an operator in a formula") {
			t.Errorf("%s with %s: got %v", body, declared, err)
		}
	}
}

func TestADefinitionNeverSeesTheTracesOfTheFormula(t *testing.T) {
	source := system("constants: p = 1\ndefinitions: y = x[p] + sum(x[q] for q in 2..2)\ndynamics: x' = [x[2], x[1]]")
	got, err := problem(source, "forall p. forall q. G y[p] < y[q]")
	if err != nil {
		t.Fatal(err)
	}
	if atom := got.Atoms[0].Set.Format(got.Name); atom != "x[1][p] + x[2][p] - x[1][q] - x[2][q] < 0" {
		t.Errorf("got %s", atom)
	}
}
