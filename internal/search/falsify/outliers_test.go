package falsify

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestEachOutlierAloneFindsWhatItIsFor(t *testing.T) {
	for name, source := range map[string]fixture.Problem{
		"falsify/late-runs":    {Dynamics: "x' = 1.001*x", Initial: "0 <= x <= 1", Formula: "forall p. G x[p] <= 1000"},
		"falsify/distant-runs": {Dynamics: "x' = 0.001*u^3 + u^2", Inputs: "u <= 1", Initial: "x == 0", Formula: "forall p. G x[p] >= -1"},
		"falsify/exact-starts": {Dynamics: "x' = x", Initial: "0 <= x <= 3", Formula: "forall p. G (x[p] - 1.2345)^2 >= 1e-20"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := find(outliers.Only(t.Context()), t, source); err == nil {
				t.Error("the case needs no strategy")
			}
			if _, err := find(outliers.Only(t.Context(), name), t, source); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestStartsAndInputsMayLieOnSetsWithNoInterior(t *testing.T) {
	for name, source := range map[string]fixture.Problem{
		"an arc":       {Dynamics: "x' = x; y' = y", Initial: "x^2 + y^2 == 1", Formula: "forall p. G !(0.31 < x[p] < 0.32)"},
		"a ratio":      {Dynamics: "x' = x; y' = y", Initial: "y*(1 + x^2) == 1", Formula: "forall p. G !(0.31 < y[p] < 0.32)"},
		"a direction":  {Dynamics: "x' = x/2 + u + v", Inputs: "u^2 + v^2 == 1", Initial: "x == 0", Formula: "forall p. G x[p] <= 2.8"},
		"zero squares": {Dynamics: "x' = x/2 + y; y' = y/2", Initial: "(x - 1)^2 + (y - 3)^2 <= 0", Formula: "forall p. G x[p] <= 2"},
		"zero powers":  {Dynamics: "x' = x/2 + y; y' = y/2", Initial: "(x - 1)^4 + (y - 3)^4 <= 0", Formula: "forall p. G x[p] <= 2"},
	} {
		if _, err := find(outliers.Only(t.Context()), t, source); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestALongRunGetsTheBitsThatItLoses(t *testing.T) {
	// Intervals round this rotation lose half a bit at each step.
	source := fixture.Problem{Dynamics: "x' = 0.6*x - 0.801*y; y' = 0.801*x + 0.6*y", Initial: "x == 1 && y == 0", Formula: "forall p. G x[p] <= 2"}
	got, err := find(t.Context(), t, source)
	if err != nil || got.Length() < longRun || got.Bits <= precisions[0] || got.Bits >= precisions[1] {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARunMayOverflowAfterItsViolation(t *testing.T) {
	for _, source := range []fixture.Problem{
		{Dynamics: "y' = exp(y)", Initial: "y == 1", Formula: "forall p. G y[p] <= 100"},
		{Dynamics: "y' = -exp(-y/2)", Initial: "-4 <= y <= -3", Formula: "forall p. G y[p] >= -500"},
	} {
		if _, err := find(t.Context(), t, source); err != nil {
			t.Errorf("%s: %v", source.Dynamics, err)
		}
	}
}
