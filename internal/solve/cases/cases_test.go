package cases_test

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/cases"
)

func constraints(t *testing.T, texts ...string) []model.Constraint {
	t.Helper()
	cube := make([]model.Constraint, len(texts))
	for k, text := range texts {
		if err := cube[k].UnmarshalText([]byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return cube
}

func TestALineIsCutAtARootThatConstraintsShare(t *testing.T) {
	fact, err := cases.Line(t.Context(), constraints(t, "v0^2 - 2 == 0", "v0^4 - 4 > 0"))
	if err == nil {
		err = fact.CheckIn(t.Context(), nil)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestTwoQuadraticsContradictEachOtherJustIfTheyHaveNoSolution(t *testing.T) {
	apart := constraints(t, "v0^2 + v1^2 - 1 <= 0", "v0*v1 - 1 > 0")
	if fact, found := cases.Quadratics(apart[1], apart[0]); !found || fact.CheckIn(t.Context(), nil) != nil {
		t.Error("found no fact for a disc and a hyperbola outside it")
	}
	meeting := constraints(t, "v0^2 + v1^2 - 3 <= 0", "v0*v1 - 1 > 0")
	if _, found := cases.Quadratics(meeting[1], meeting[0]); found {
		t.Error("found a fact for sets that meet")
	}
}
