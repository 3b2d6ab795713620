package farkas

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

func singles(count int) (factors [][]int) {
	for i := range count {
		factors = append(factors, []int{i})
	}
	return factors
}

func TestContradictionsAreFoundWithNoMargin(t *testing.T) {
	const interval = "v0 >= 0; v0 - 1 <= 0; "
	for _, c := range []struct {
		name, cube string
		products   [][]int
		used       int // or 0, if there is no contradiction
	}{
		{name: "a gap", cube: "v0 - 1 >= 0; v0 <= 0; v1 >= 0", used: 2},
		{name: "an open end", cube: "v0 - v1 > 0; v1 - v2 >= 0; v0 - v2 <= 0", used: 3},
		{name: "closed ends touch", cube: "v0 - v1 >= 0; v1 - v2 >= 0; v0 - v2 <= 0"},
		{name: "an equality from above", cube: "v0^2 - 1 == 0; v0^2 - 2 >= 0", used: 2},
		{name: "an equality from below", cube: "v0^2 - 1 == 0; v0^2 <= 0", used: 2},
		{name: "a false constant", cube: "v0 - 1 == 0; v0 - 2 == 0", used: 2},
		{name: "a product that is given", cube: interval + "v0^2 - v0 > 0", products: [][]int{{0, 1}}, used: 3},
		{name: "a product that is not", cube: interval + "v0^2 - v0 > 0"},
		{name: "a product of strict factors", cube: "v0 > 0; v1 > 0; v0*v1 <= 0", products: [][]int{{0, 1}}, used: 3},
		{name: "a product with a closed factor", cube: "v0 > 0; v1 >= 0; v0*v1 <= 0", products: [][]int{{0, 1}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			cube := cubes.Parse(t, c.cube)
			fact, err := ProveEmpty(t.Context(), reduce.New(reduce.LowDegree).With(cube...), append(singles(len(cube)), c.products...))
			if c.used == 0 {
				if !errors.Is(err, ErrNone) {
					t.Fatalf("got %v, want ErrNone", err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			cubes.MustBeEmpty(t, cube, fact)
			if len(fact.Constraints) != c.used {
				t.Errorf("the fact uses %v, want %d constraints", fact.Constraints, c.used)
			}
		})
	}
}

// Half-spaces through the origin are as degenerate as a program gets. They imply that any sum of them is at least 0.
func TestEachConsequenceOfLinearConstraintsIsProved(t *testing.T) {
	rapid.Check(t, func(random *rapid.T) {
		var cube []model.Constraint
		var sum poly.Poly
		for range rapid.IntRange(1, 8).Draw(random, "constraints") {
			var form poly.Poly
			for v := range poly.Var(4) {
				form = form.Add(poly.Variable(v).Mul(poly.Int(rapid.Int64Range(-3, 3).Draw(random, "coefficient"))))
			}
			cube = append(cube, model.NewConstraint(form, model.NonNegative))
			sum = sum.Add(form.Mul(poly.Int(rapid.Int64Range(0, 3).Draw(random, "weight"))))
		}
		sumIs := func(signs model.Signs) (*proof.Fact, error) {
			s := reduce.New(reduce.LowDegree).With(cube...).With(model.NewConstraint(sum, signs))
			return ProveEmpty(t.Context(), s, singles(len(s.G)))
		}
		fact, err := sumIs(model.Negative)
		if err == nil {
			err = fact.Check(t.Context())
		}
		if err != nil {
			random.Fatalf("the sum is never negative: %v", err)
		}
		if _, err := sumIs(model.NonPositive); !errors.Is(err, ErrNone) {
			random.Fatalf("the origin is a solution, but got %v", err)
		}
	})
}
