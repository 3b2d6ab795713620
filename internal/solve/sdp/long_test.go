package sdp

import (
	"math"
	"testing"
)

// Each t + x[i] is i + 1, and t is as large as it can be.
func TestALongColumnStaysOutOfTheFactor(t *testing.T) {
	const n = 2 * longColumnRows
	p := &Problem{Linear: n + 1, Objective: Form{Linear: []Term{{n, -1}}}}
	for i := range n {
		p.Constraints = append(p.Constraints, Constraint{Form: Form{Linear: []Term{{i, 1}, {n, 1}}}, RHS: float64(i + 1)})
	}
	g, err := arrange(p, true)
	if err != nil || len(g.schur.long) != 1 {
		t.Fatalf("got %v", err)
	}
	solution, err := Solve(t.Context(), p, Options{Stop: func(at Progress) bool { return at.worst() < 1e-6 }})
	if err != nil || solution.Status != Stopped || math.Abs(solution.PrimalObjective+1) > 1e-5 {
		t.Errorf("got %s at %g, and %v", solution.Status, solution.PrimalObjective, err)
	}
}
