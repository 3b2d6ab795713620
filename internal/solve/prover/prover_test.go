package prover

import (
	"errors"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

func TestRefute(t *testing.T) {
	for _, c := range []struct {
		name, cube string
		used       int
		err        error
	}{
		{"no margin", "v1 - 1 > 0, v1 - v0 == 0, v0 - 1 <= 0, v0 >= 0", 3, nil},
		{"closed sets touch", "v1 - 1 >= 0, v1 - v0 == 0, v0 - 1 <= 0", 0, ErrInhabited},
		{"beyond the goal's variables", "v0 - 3 > 0, v0 - v1 <= 0, v1 - 3 <= 0, v2 >= 0", 3, nil},
		{"equalities alone", "v0 - 1 == 0, v0 - 2 == 0", 2, nil},
		{"a product", "v1 - 1 > 0, v1 - v0^2 == 0, v0 >= 0, v0 - 1 <= 0", 4, nil},
		{"an equality that stays", "v0^2 - 2 > 0, v0^2 - 1 == 0", 2, nil},
		{"a drift below the tolerance", "1000000000000*v0 - 1 > 0, v0 <= 0", 2, nil},
		{"a gap below the tolerance", "1000000000000*v0 - 1 <= 0, v0 > 0", 0, ErrInhabited},
		{"a square", "v0^2 - 2*v0*v1 + v1^2 < 0", 1, nil},
		{"a false nonlinear claim", "v0^2 - 1 > 0, v0 >= 0, v0 - 2 <= 0", 0, ErrInhabited},
	} {
		t.Run(c.name, func(t *testing.T) {
			texts := strings.Split(c.cube, ", ")
			cube := make([]model.Constraint, len(texts))
			for i, text := range texts {
				if err := cube[i].UnmarshalText([]byte(text)); err != nil {
					t.Fatal(err)
				}
			}
			fact, err := New(&model.Problem{System: model.System{States: []string{"x", "y", "z"}}}).ProveEmpty(t.Context(), cube)
			if !errors.Is(err, c.err) {
				t.Fatalf("got %v, want %v", err, c.err)
			}
			if err != nil {
				return
			}
			if err := fact.Check(t.Context()); err != nil || len(fact.Constraints) != c.used {
				t.Errorf("the fact uses %v, want %d constraints; its check gives %v", fact.Constraints, c.used, err)
			}
		})
	}
}
