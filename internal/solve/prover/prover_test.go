package prover

import (
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

func TestAFactUsesOnlyTheConstraintsThatItNeeds(t *testing.T) {
	for _, c := range []struct {
		name, cube string
		used       int
		err        error
	}{
		{"no margin", "v1 - 1 > 0; v1 - v0 == 0; v0 - 1 <= 0; v0 >= 0", 3, nil},
		{"closed sets touch", "v1 - 1 >= 0; v1 - v0 == 0; v0 - 1 <= 0", 0, ErrInhabited},
		{"beyond the goal's variables", "v0 - 3 > 0; v0 - v1 <= 0; v1 - 3 <= 0; v2 >= 0", 3, nil},
		{"equalities alone", "v0 - 1 == 0; v0 - 2 == 0", 2, nil},
		{"a product", "v1 - 1 > 0; v1 - v0^2 == 0; v0 >= 0; v0 - 1 <= 0", 4, nil},
		{"an equality that stays", "v0^2 - 2 > 0; v0^2 - 1 == 0", 2, nil},
		{"a drift below the tolerance", "1000000000000*v0 - 1 > 0; v0 <= 0", 2, nil},
		{"a gap below the tolerance", "1000000000000*v0 - 1 <= 0; v0 > 0", 0, ErrInhabited},
		{"a square", "v0^2 - 2*v0*v1 + v1^2 < 0", 1, nil},
		{"a false nonlinear claim", "v0^2 - 1 > 0; v0 >= 0; v0 - 2 <= 0", 0, ErrInhabited},
	} {
		t.Run(c.name, func(t *testing.T) {
			cube := cubes.Parse(t, c.cube)
			fact, err := New(cubes.Problem(3)).ProveEmpty(t.Context(), cube)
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

func TestAConjunctionIsSearchedOnlyOnce(t *testing.T) {
	p := New(cubes.Problem(1))
	for text, want := range map[string]error{"v0^2 - 1 > 0; v0^2 <= 0": nil, "v0^2 - 1 > 0": ErrInhabited} {
		cube := cubes.Parse(t, text)
		obligation := proof.Obligation{Name: text, Given: []model.Set{model.All(cube[1:])}, Bad: model.All(cube[:1])}
		if _, err := p.Prove(t.Context(), obligation); !errors.Is(err, want) {
			t.Fatalf("%s: got %v, want %v", text, err, want)
		}
		recorder := trace.NewRecorder()
		_, err := p.Prove(recorder.Attach(t.Context(), "again"), obligation)
		if !errors.Is(err, want) || len(recorder.Events()) > 0 {
			t.Errorf("%s: the second try gives %v after %v", text, err, recorder.Events())
		}
		if p.Knows(t.Context(), obligation) != (want == nil) {
			t.Errorf("%s: Knows disagrees with Prove", text)
		}
	}
}
