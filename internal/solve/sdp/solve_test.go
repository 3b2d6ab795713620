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

// ladder is the relaxation of the largest cut of a ladder's graph, with a bound on one element.
func ladder(n int) *Problem {
	p := &Problem{Blocks: []int{n, 1}, Linear: 1, Free: 1}
	for i := range n {
		p.Constraints = append(p.Constraints, Constraint{Form{Entries: []Entry{{0, i, i, 1}}}, 1})
		p.Objective.Entries = append(p.Objective.Entries, Entry{0, i, (i + 1) % n, 1}, Entry{0, i, (i + 2) % n, 0.5})
	}
	p.Constraints = append(p.Constraints,
		Constraint{Form{Entries: []Entry{{0, 0, 1, 0.25}, {0, 1, 0, 0.25}}, Free: []Term{{0, -1}}}, 0},
		Constraint{Form{Entries: []Entry{{1, 0, 0, -1}}, Linear: []Term{{0, -1}}, Free: []Term{{0, 1}}}, 0.2})
	return p
}

func TestAStepAllocatesNothing(t *testing.T) {
	g, err := arrange(ladder(30), false)
	if err != nil {
		t.Fatal(err)
	}
	g.start()
	if count := testing.AllocsPerRun(5, func() {
		if g.measure(0); !g.step(t.Context()) {
			t.Error("a step failed")
		}
	}); count > 0 {
		t.Errorf("a step allocates %v times", count)
	}
}

func TestWrittenProblemHasTheSameOptimum(t *testing.T) {
	var file strings.Builder
	if err := WriteSDPA(&file, ladder(70)); err != nil {
		t.Fatal(err)
	}
	again, err := ReadSDPA(strings.NewReader(file.String()))
	if err != nil {
		t.Fatal(err)
	}
	if again.Free != ladder(70).Free {
		t.Errorf("%d free variables came back", again.Free)
	}
	var optima [2]float64
	for k, p := range []*Problem{ladder(70), again} {
		s, err := Solve(t.Context(), p, Options{})
		if err != nil || s.worst() > 1e-6 {
			t.Fatalf("problem %d: %+v, %v", k, s.Progress, err)
		}
		optima[k] = s.PrimalObjective
	}
	if math.Abs(optima[0]-optima[1]) > 1e-4 || optima[0] > -50 {
		t.Errorf("the optima are %v", optima)
	}
}

// The second diagonal element costs nothing and can grow without end, as in a certificate on an unbounded set.
func TestAnUnboundedOptimalSetKeepsXSmall(t *testing.T) {
	p := &Problem{Blocks: []int{3}, Objective: Form{Entries: []Entry{{0, 0, 0, 1}}}, Constraints: []Constraint{
		{Form{Entries: []Entry{{0, 0, 0, 1}, {0, 0, 1, 1}}}, 1}, {Form{Entries: []Entry{{0, 1, 1, 1}, {0, 2, 2, -1}}}, 1},
		{Form{Entries: []Entry{{0, 0, 1, 1}}}, 0.5},
	}}
	s, err := Solve(t.Context(), p, Options{})
	if err != nil || s.Status != Optimal || math.Abs(s.PrimalObjective-0.5) > 1e-6 || s.Blocks[0].At(1, 1) > 1e4 {
		t.Errorf("got %+v with X = %v, %v", s, s.Blocks[0], err)
	}
}
