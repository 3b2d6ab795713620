package sos

import (
	"errors"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
)

func cube(t *testing.T, text string) []model.Constraint {
	t.Helper()
	texts := strings.Split(text, ", ")
	constraints := make([]model.Constraint, len(texts))
	for i := range texts {
		if err := constraints[i].UnmarshalText([]byte(texts[i])); err != nil {
			t.Fatal(err)
		}
	}
	return constraints
}

func TestRefuteGivesExactFacts(t *testing.T) {
	for name, text := range map[string]string{
		"a disc misses a half-plane": "v0 + v1 - 3/2 > 0, v0^2 + v1^2 - 1 <= 0",
		"a circle":                   "v0*v1 - 3/5 >= 0, v0^2 + v1^2 - 1 == 0",
		"no margin at the origin":    "v0^2 - v0*v1 + v1^2 < 0",
		"far from the origin":        "v0^2 - 2000*v0 + 999999 > 0, v0 - 9995/10 >= 0, v0 - 10005/10 <= 0",
		"a nonlinear step":           "v2^2 + v3^2 - 1 > 0, v0^2 + v1^2 - 1 <= 0, v2 - 1/2*v0*v1 - 1/2*v1 == 0, v3 - 1/3*v0 == 0",
	} {
		t.Run(name, func(t *testing.T) {
			fact, err := Refute(t.Context(), cube(t, text), nil)
			if err == nil {
				err = fact.Check(t.Context())
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
}

func TestRefuteFailsWhereThereIsASolution(t *testing.T) {
	for _, text := range []string{"v0 + v1 - 141/100 > 0, v0^2 + v1^2 - 1 <= 0", "v0 - 1 >= 0, v0^2 + v1^2 - 1 <= 0"} {
		if fact, err := Refute(t.Context(), cube(t, text), nil); err == nil {
			t.Errorf("%s: got a fact, whose check gives %v", text, fact.Check(t.Context()))
		}
	}
}

func TestSynthesiseSeparatesOnlyWhatIsApart(t *testing.T) {
	one, x := poly.Int(1), poly.Variable(0)
	separate := func(above string) ([]float64, error) {
		return Synthesise(t.Context(), 2, []Condition{
			{cube(t, "v0^2 - 1 <= 0"), []poly.Poly{one.Neg(), x.Neg()}},
			{cube(t, above), []poly.Poly{one, x}},
		}, nil)
	}
	if c, err := separate("v0 - 2 >= 0"); err != nil || c[0]+c[1] >= 0 || c[0]+2*c[1] <= 0 {
		t.Errorf("got %v, %v; want a root between 1 and 2", c, err)
	}
	if _, err := separate("2*v0 - 1 >= 0"); !errors.Is(err, ErrInfeasible) {
		t.Errorf("got %v for sets that overlap", err)
	}
}
