package prover_test

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// proves reports whether a claim about x, y and z gets facts that pass the checker.
func proves(t *testing.T, given, claim string) error {
	t.Helper()
	scope, err := model.Compile(model.Source{Dynamics: []string{"x' = x", "y' = y", "z' = z"}, Initial: given, Predicates: map[string]string{"claim": claim}})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: "forall p. G claim[p]"})
	if err != nil {
		t.Fatal(err)
	}
	goal, _, err := scope.Condition(problem.Prefix, model.Text{Value: "claim[p]"})
	if err != nil {
		t.Fatal(err)
	}
	obligations := func(yield func(proof.Obligation, error) bool) {
		yield(proof.Obligation{Name: claim, Bad: goal.Not(), Given: []model.Set{problem.PlantOf(0).Initial}}, nil)
	}
	facts, err := prover.New(problem).Facts(t.Context(), obligations)
	if err != nil {
		return err
	}
	if err := proof.Discharge(t.Context(), &problem.System, obligations, facts); err != nil {
		t.Fatalf("the checker rejects the facts: %v", err)
	}
	return nil
}

func TestTrueClaimsAboutFunctionsAreProved(t *testing.T) {
	for _, c := range [][2]string{
		{"", "abs(sin(x)) <= abs(x)"},
		{"", "abs(sin(x) - sin(y)) <= abs(x - y)"},
		{"", "sin(x)^2 + cos(x)^2 == 1"},
		{"", "sin(-x) == -sin(x) && cos(x + 2*pi) == cos(x) && cos(pi/2 - x) == sin(x)"},
		{"", "sin(x) + cos(x) <= 1.415"},
		{"", "1 - cos(x) <= x^2/2"},
		{"", "exp(x) >= 1 + x && exp(x) > 0"},
		{"", "x*tanh(x) >= 0 && abs(tanh(x)) < 1 && abs(atan(x)) <= 1.571"},
		{"x <= y", "exp(x) <= exp(y) && tanh(x) <= tanh(y) && floor(x) <= floor(y)"},
		{"x == y", "1/x == 1/y && sqrt(x) == sqrt(y) && floor(x) == floor(y) && tan(x) == tan(y)"},
		{"x in [0, 1]", "sin(x) >= x - x^3/6"},
		{"x in [0, 1]", "abs(sin(2*x) - sin(x)) <= 0.37"},
		{"x in [-1, 1]", "x*sin(x) >= 0.84*x^2"},
		{"x in [-1.5, 1.5]", "abs(tan(x)) >= abs(x)"},
		{"x in [0, 3]", "x*exp(-x) <= 0.37"},
		{"x in [100, 101]", "sin(x) <= 0.46"},
		{"x > 0", "log(x) <= x - 1"},
		{"x in [1, 2] && y in [1, 2]", "abs(log(x) - log(y)) <= abs(x - y)"},
		{"x >= 0", "x/(1 + x) < 1 && sqrt(x) <= (1 + x)/2"},
		{"x in [0, 5] && y in [0, 5]", "abs(x/(1 + x) - y/(1 + y)) <= abs(x - y)"},
		{"", "1/(1 + x^2) <= 1"},
		{"0 < x <= y", "1/y <= 1/x"},
		{"", "norm([x, y]) + 1 >= x"},
		{"x^2 + y^2 <= 1", "sin(x)*cos(y) + y <= 1.3"},
		{"", "0 <= mod(x, 3) < 3 && mod(x, 2*pi) < 6.3"},
		{"x in [0, 2.5]", "floor(x) <= 2 && floor(x)*(floor(x) - 1)*(floor(x) - 2) == 0"},
		{"x == pi", "3.14159265358979323846 < x < 3.14159265358979323847"},
		{"x == sqrt(2)", "x^2 == 2"},
		{"x in [-1, 1] && y in [-1, 1]", "sum(abs(x - i/20*y) for i in 1..20) <= 30.6"},
		{"x in [-0.1, 0.1] && y in [-0.1, 0.1] && z in [-0.1, 0.1]", "(x + y + z + 0.5)^60 <= 0.001"},
	} {
		t.Run(c[1], func(t *testing.T) {
			if err := proves(t, c[0], c[1]); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestFalseClaimsAboutFunctionsAreNotProved(t *testing.T) {
	for _, c := range [][2]string{
		{"", "sin(x) == sin(2*x)"},
		{"x in [0, 1]", "abs(sin(2*x) - sin(x)) <= 0.368"},
		{"x in [-1, 1]", "sqrt(x) >= 0"},
		{"x in [-1, 1]", "0/x == 0"},
		{"x in [0, 1]", "log(x) <= 0"},
		{"0.5 <= abs(x) && x <= y && 0.5 <= abs(y)", "1/y <= 1/x"},
		{"x in [1, 2] && y in [1, 2] && x <= y", "tan(x) <= tan(y)"},
		{"", "abs(floor(x) - floor(y)) <= abs(x - y)"},
	} {
		t.Run(c[1], func(t *testing.T) {
			if proves(t, c[0], c[1]) == nil {
				t.Error("it was proved")
			}
		})
	}
}
