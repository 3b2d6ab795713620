package numeric

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestBothSimplexMethodsAgree(t *testing.T) {
	const n = 12
	random := Seeded()
	low, high := slices.Repeat([]float64{-3}, n), slices.Repeat([]float64{3}, n)
	outcomes := map[bool]int{}
	for range 400 {
		objective := make([]float64, n)
		var rows []inequality
		for j := range n {
			objective[j] = float64(random.IntN(5) - 2)
			rows = append(rows, inequality{[]int{j}, []float64{2}, 2}, inequality{[]int{j}, []float64{-1}, 2*random.Float64() - 1.02})
		}
		for range random.IntN(5) {
			q := inequality{constant: 3 * random.NormFloat64()}
			for _, j := range random.Perm(n)[:2+random.IntN(n-1)] {
				q.add(j, random.NormFloat64())
			}
			rows = append(rows, q)
		}
		wide, narrow := wideSimplex(objective, rows, low, high), narrowSimplex(objective, rows, low, high)
		outcomes[wide.feasible]++
		// The box never binds, so the duals weigh the rows into the objective, or into a contradiction.
		slopes, constant := make([]float64, n), 0.0
		for i, q := range rows {
			constant += wide.duals[i] * q.constant
			for k, j := range q.columns {
				slopes[j] += wide.duals[i] * q.weights[k]
			}
		}
		isRight := constant < 0
		if wide.feasible {
			floats.Add(slopes, objective)
			isRight = math.Abs(constant-floats.Dot(objective, narrow.x)) < 1e-6 && math.Abs(constant-floats.Dot(objective, wide.x)) < 1e-6
		}
		if wide.feasible != narrow.feasible || !isRight || floats.Norm(slopes, 1) > 1e-6 {
			t.Fatalf("for %v under %v: got %+v, want %+v", objective, rows, wide, narrow)
		}
	}
	if min(outcomes[true], outcomes[false]) < 40 {
		t.Errorf("the programs are too alike: %v", outcomes)
	}
}
