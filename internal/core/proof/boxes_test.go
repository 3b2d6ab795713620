package proof_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

const leaf = proof.Excluded

var combined = proof.CombinedLeaf(0)

func checkBoxes(t *testing.T, constraints string, boxes proof.Boxes) error {
	t.Helper()
	return boxes.Check(t.Context(), &cubes.Problem(4).System, cubes.Parse(t, constraints))
}

// weights gives constraint i the i-th weight.
func weights(by ...float64) []proof.Combination {
	var combination proof.Combination
	for i, weight := range by {
		combination = append(combination, proof.Weight{Of: i, By: weight})
	}
	return []proof.Combination{combination}
}

func TestBoxesCloseInEachWay(t *testing.T) {
	for constraints, boxes := range map[string]proof.Boxes{
		"v0 - 1 >= 0; v0 <= 0":                                {},
		"v0^4 + 1 <= 0":                                       {Tree: []int{leaf}},
		"v0^4 - v0^3 + 2 <= 0; v0^2 - 1 <= 0":                 {Tree: []int{leaf}},
		"v0^3 - 1 >= 0; v0^3 + 1 <= 0":                        {Tree: []int{0, leaf, leaf}},
		"v1 - v0^4 == 0; v1 + 1 < 0":                          {Definitions: []proof.Elimination{{Of: 0, Var: 1}}, Tree: []int{leaf}},
		"v0 - v1 > 0; v0 - v1 <= 0":                           {Tree: []int{combined}, Combinations: weights(1, -1)},
		"v0^3 - v0*v1^2 - 1 == 0; v0^3 - v0*v1^2 + 1 <= 0":    {Tree: []int{leaf}, Sums: weights(1, -1)},
		"v0^3 - 3*v0 > 0; v0 >= 0; v0 - 1 <= 0; v1^2 + 1 > 0": {Tree: []int{combined}, Combinations: weights(1)},
	} {
		if err := checkBoxes(t, constraints, boxes); err != nil {
			t.Errorf("%s: %v", constraints, err)
		}
	}
}

// Each set has a solution, and each proof would pass but for one condition.
func TestForgedBoxesAreRejected(t *testing.T) {
	define := func(of int) []proof.Elimination { return []proof.Elimination{{Of: of, Var: 1}} }
	for name, c := range map[string]struct {
		constraints string
		boxes       proof.Boxes
		want        error
	}{
		"an open leaf":             {"v0^3 - 1 >= 0", proof.Boxes{Tree: []int{0, leaf, leaf}}, proof.ErrOpenBox},
		"a solution on the cut":    {"v0^3 >= 0; v0^3 <= 0", proof.Boxes{Tree: []int{0, leaf, leaf}}, proof.ErrOpenBox},
		"a missing half":           {"v0^3 - 1 >= 0", proof.Boxes{Tree: []int{0, leaf}}, proof.ErrMalformed},
		"no tree":                  {"v0 >= 0", proof.Boxes{}, proof.ErrMalformed},
		"an open combination":      {"v0 >= 0; v0 - 1 <= 0", proof.Boxes{Tree: []int{combined}, Combinations: weights(1)}, proof.ErrOpenBox},
		"nothing strict":           {"v0 - v1 >= 0; v0 - v1 <= 0", proof.Boxes{Tree: []int{combined}, Combinations: weights(1, -1)}, proof.ErrOpenBox},
		"a strict part of 0":       {"v0 > 0", proof.Boxes{Tree: []int{combined}, Combinations: weights(0)}, proof.ErrSign},
		"a weight's sign":          {"v0 + 2 >= 0; v0^2 - 1 <= 0", proof.Boxes{Tree: []int{combined}, Combinations: weights(-1)}, proof.ErrSign},
		"a weight on !=":           {"v0 + 2 != 0; v0^2 - 1 <= 0", proof.Boxes{Tree: []int{combined}, Combinations: weights(-1)}, proof.ErrSign},
		"a sum's sign":             {"v0^2 + 1 >= 0", proof.Boxes{Tree: []int{leaf}, Sums: weights(-1)}, proof.ErrSign},
		"a sum that is not strict": {"v0 - v1 >= 0; v0 - v1 <= 0", proof.Boxes{Tree: []int{leaf}, Sums: weights(1, -1)}, proof.ErrOpenBox},
		"an inequality defines":    {"v1 >= 0; v1^3 > 0", proof.Boxes{Definitions: define(0), Tree: []int{leaf}}, proof.ErrChange},
		"a lower bound":            {"v0 - 1 >= 0; v0 - 2 >= 0", proof.Boxes{Tree: []int{leaf}}, proof.ErrOpenBox},
		"an upper bound":           {"v0 - 1 <= 0; v0 - 2 <= 0", proof.Boxes{Tree: []int{leaf}}, proof.ErrOpenBox},
		"a concave bound":          {"v0^2 - v0 - 1 >= 0; v0 - 2 >= 0", proof.Boxes{Tree: []int{leaf}}, proof.ErrOpenBox},
		"a saddle's shadow":        {"v0^2 - v1^2 + 1 <= 0", proof.Boxes{Tree: []int{leaf}}, proof.ErrOpenBox},
		"two constants":            {"v0^3 - 1 >= 0; v0^3 - 9 <= 0; v0 - 2 >= 0", proof.Boxes{Tree: []int{leaf}}, proof.ErrOpenBox},
		"an equality is unsolved":  {"v0*v1 == 0; v1^3 > 0", proof.Boxes{Definitions: define(0), Tree: []int{leaf}}, proof.ErrChange},
	} {
		if err := checkBoxes(t, c.constraints, c.boxes); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// A mean-value form across a pole or a jump, or a value assumed outside a domain, would close each of these.
func TestBoxesAssumeNothingAcrossJumpsOrOutsideDomains(t *testing.T) {
	for _, condition := range []string{
		"floor(x[p]) < 0.5 && x[p] in [0.25, 1.25]",
		"sin(if x[p] >= 0 then 1 else 0) < 0.5 && x[p] in [-1, 3]",
		"1/x[p] < -5 && x[p] in [-1, 3]",
		"sqrt(x[p]) < -1 && x[p] in [-1, 3]",
		"sin(x[p]) - sin(2*x[p]) > 0 && x[p] in [1, 2]",
		"sin(x[p]) - sin(x[q]) > 0 && x[p] in [1, 2] && x[q] in [1, 2]",
	} {
		system, set := cubes.Question{Now: condition}.Compile(t)
		cube := cubes.Of(set)[0]
		by := 1.0
		if !cube[0].Oriented().Equal(cube[0].Poly()) {
			by = -1
		}
		for _, entry := range []int{leaf, combined} {
			boxes := proof.Boxes{Tree: []int{entry}, Combinations: weights(by)}
			if err := boxes.Check(t.Context(), system, cube); !errors.Is(err, proof.ErrOpenBox) {
				t.Errorf("%s: got %v", condition, err)
			}
		}
	}
}

func TestBoxesRefuseADefinitionThatReadsItselfThroughATerm(t *testing.T) {
	system, set := cubes.Question{Now: "x[p] == sin(x[p]) && x[p] <= 0"}.Compile(t)
	boxes := proof.Boxes{Definitions: []proof.Elimination{{Of: 0, Var: 0}}, Tree: []int{leaf}}
	if err := boxes.Check(t.Context(), system, cubes.Of(set)[0]); !errors.Is(err, proof.ErrChange) {
		t.Errorf("got %v", err)
	}
}

func TestMalformedAndOversizedBoxesAreRefused(t *testing.T) {
	const empty = "v0^4 + 1 <= 0"
	for name, c := range map[string]struct {
		boxes proof.Boxes
		want  error
	}{
		"a leaf too many":      {proof.Boxes{Tree: []int{leaf, leaf}}, proof.ErrMalformed},
		"no such variable":     {proof.Boxes{Tree: []int{1, leaf, leaf}}, proof.ErrMalformed},
		"no such combination":  {proof.Boxes{Tree: []int{math.MinInt}}, proof.ErrMalformed},
		"no such constraint":   {proof.Boxes{Tree: []int{combined}, Combinations: []proof.Combination{{{Of: -1, By: 1}}}}, proof.ErrMalformed},
		"no such equality":     {proof.Boxes{Definitions: []proof.Elimination{{Of: 1}}}, proof.ErrMalformed},
		"a weight of infinity": {proof.Boxes{Sums: weights(math.Inf(-1))}, proof.ErrMalformed},
		"too many parts":       {proof.Boxes{Sums: []proof.Combination{{{By: -1}, {By: -1}}}}, proof.ErrMalformed},
		"too deep":             {proof.Boxes{Tree: make([]int, 1<<11+1)}, proof.ErrTooLarge},
		"too many boxes":       {proof.Boxes{Tree: make([]int, 1<<21+1)}, proof.ErrTooLarge},
	} {
		if err := checkBoxes(t, empty, c.boxes); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	powers := make([]string, 500)
	for v := range powers {
		powers[v] = fmt.Sprintf("v%d^4", v)
	}
	costly := proof.Boxes{Tree: slices.Repeat([]int{0, leaf}, 2000)}
	if err := checkBoxes(t, strings.Join(powers, " + ")+" + 1 <= 0", costly); !errors.Is(err, proof.ErrTooLarge) {
		t.Errorf("a costly tree: got %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := costly.Check(ended, &cubes.Problem(1).System, cubes.Parse(t, empty)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
