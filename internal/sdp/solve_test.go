package sdp

import (
	"math"
	"strings"
	"testing"
)

// eigenvalueProgram maximises a free t subject to X + t*I = [2 1; 1 2], so t ends at 1.
func eigenvalueProgram() *Problem {
	shift := []Term{{0, 1}}
	return &Problem{Blocks: []int{2, 0}, Free: 1, Objective: Form{Free: []Term{{0, -1}}}, Constraints: []Constraint{
		{Form{Entries: []Entry{{0, 0, 0, 1}}, Free: shift}, 2},
		{Form{Entries: []Entry{{0, 1, 1, 1}}, Free: shift}, 2},
		{Form{Entries: []Entry{{0, 0, 1, 1}}}, 2},
	}}
}

func TestSolveNamesEachEnding(t *testing.T) {
	for _, c := range []struct {
		name      string
		extra     []Constraint
		change    func(*Problem)
		status    Status
		objective float64
	}{
		{name: "a free variable", status: Optimal, objective: -1},
		{name: "repeated and empty constraints", extra: []Constraint{eigenvalueProgram().Constraints[0], {}}, status: Optimal, objective: -1},
		{name: "a linear variable", extra: []Constraint{{Form{Linear: []Term{{0, 1}}, Free: []Term{{0, 1}}}, 0.25}},
			change: func(p *Problem) { p.Linear = 1 }, status: Optimal, objective: -0.25},
		{name: "infeasible", extra: []Constraint{{Form{Free: []Term{{0, 1}}}, 1.5}}, status: PrimalInfeasible},
		{name: "unbounded", change: func(p *Problem) { p.Objective.Free[0].Value = 1 }, status: DualInfeasible},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := eigenvalueProgram()
			if p.Constraints = append(p.Constraints, c.extra...); c.change != nil {
				c.change(p)
			}
			s, err := Solve(t.Context(), p, Options{})
			if err != nil {
				t.Fatal(err)
			}
			if s.Status != c.status || c.status == Optimal && math.Abs(s.PrimalObjective-c.objective) > 1e-7 {
				t.Errorf("got %s at %g, want %s at %g", s.Status, s.PrimalObjective, c.status, c.objective)
			}
		})
	}
}

func TestReadSDPANamesTheLineAtFault(t *testing.T) {
	for text, want := range map[string]string{
		"x\n":                         "line 1",
		"1\n1\n2\n1\n2 1 1 1 1\n":     "line 5",
		"1\n1\n2\n1\n\n1 1 1 1 NaN\n": "line 6",
	} {
		if _, err := ReadSDPA(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}
