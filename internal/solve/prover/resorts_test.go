package prover

import (
	"context"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

const (
	motzkin = "v0^4*v1^2 + v0^2*v1^4 + v2^6 - 3*v0^2*v1^2*v2^2 < 0"
	// The root of 2 is 1.414213562373095...
	aboveRoot, belowRoot = "141421356237310/100000000000000", "141421356237309/100000000000000"
	trillionth           = "1/1000000000000"
)

// mustProve checks the fact as the checker does: it must close the conjunction.
func mustProve(ctx context.Context, t rapid.TB, cube []model.Constraint) {
	obligation := proof.Obligation{Bad: model.All(cube)}
	if _, err := New(cubes.Problem(3)).Prove(ctx, obligation); err != nil {
		t.Fatalf("%v: %v", cube, err)
	}
}

func TestEachLastResortAloneProvesWhatNoOtherTableDoes(t *testing.T) {
	purposes := map[string][]string{
		"fact/univariate": {
			"v0^2 - 2 == 0; v0 - " + aboveRoot + " >= 0",
			"v1 - v0^2 == 0; v1^2 - 2 == 0; v0^2 - " + aboveRoot + " >= 0",
		},
		"fact/zero-squares": {"v0 > 0; v0^2 + v1^2 <= 0", "v0 - v1 < 0; v0^2 - 2*v0*v1 + v1^2 + v2^2 == 0"},
		"fact/factors":      {"v0^2 + v1^2 > 0; v0^2 + v1^2 - 1 < 0; v0*v1 - v0 == 0; v1^2 - v1 == 0"},
		"fact/quadratics": {
			"10000*v0^2 - 2*v0*v1 + 1/10000*v1^2 + 1 <= 0",
			"v0 + v1 - " + aboveRoot + " >= 0; v0^2 + v1^2 - 1 <= 0",
			"v0 + v1 - " + aboveRoot + " >= 0; v0^2 + v1^2 - 1 == 0",
		},
		"fact/exact-products": {"v0*v1 - 1000000000001/1000000000000 >= 0; v0 >= 0; v0 - 1 <= 0; v1 >= 0; v1 - 1 <= 0"},
		"fact/balanced-sos":   {"100000000*v0^4 - 3*v0*v1 + 1/100000000*v1^4 + 2 <= 0"},
		"fact/multiplier-sos": {motzkin, "v0^4 - v0^2 - 2*v0*v1 + v1^2 + 1000000000001/1000000000000 <= 0"},
		"fact/centred-sos":    {"v0^4 + v1^4 - v0 - v1 + 944940787422/1000000000000 <= 0"},
	}
	for _, name := range lastResorts.Names() {
		t.Run(name, func(t *testing.T) {
			if len(purposes[name]) == 0 {
				t.Error("it has no case")
			}
			for _, text := range purposes[name] {
				cube := cubes.Parse(t, text)
				if _, err := New(cubes.Problem(3)).ProveEmpty(lastResorts.Only(t.Context()), cube); err == nil {
					t.Errorf("%s needs no last resort", text)
				}
				mustProve(lastResorts.Only(t.Context(), name), t, cube)
			}
		})
	}
}

func TestNoLastResortProvesASliverEmpty(t *testing.T) {
	for _, text := range []string{
		"v0^2 - 2 == 0; v0 - " + belowRoot + " >= 0",
		"v0 + v1 - " + belowRoot + " >= 0; v0^2 + v1^2 - 1 <= 0",
		"v0^4 + v1^4 - v0 - v1 + 944940787421/1000000000000 <= 0",
		"v0 >= 0; v0^2 + v1^2 <= 0",
		"v0 - " + trillionth + " == 0; v0*v1*v2 == 0",
	} {
		if fact, err := New(cubes.Problem(3)).ProveEmpty(t.Context(), cubes.Parse(t, text)); err == nil {
			t.Errorf("%s: got %+v", text, fact)
		}
	}
}

func TestAProverThatKeepsFailingStopsItsThoroughSearches(t *testing.T) {
	p := New(cubes.Problem(3))
	for k := range maxSetbacks {
		p.failed[strconv.Itoa(k)] = sos.ErrInfeasible
	}
	if _, err := p.ProveEmpty(t.Context(), cubes.Parse(t, motzkin)); err == nil {
		t.Error("it still found a multiplier")
	}
}

// The factors share roots, rational and not, so that every way in which constraints can touch comes up.
func TestEveryEmptyConjunctionInOneVariableHasAFact(t *testing.T) {
	var factors []poly.Poly
	for _, text := range []string{"v0", "3*v0 - 1", "v0^2 - 2", "v0^3 - 3", "v0^2 + " + trillionth, "v0 - " + aboveRoot, "v0 + 1000"} {
		factors = append(factors, cubes.Poly(t, text))
	}
	signs := []model.Signs{model.Negative, model.NonPositive, model.Zero, model.NonNegative, model.Positive}
	ctx := slices.Concat(shortcuts, strategies, lastResorts).Only(t.Context(), "fact/univariate")
	rapid.Check(t, func(t *rapid.T) {
		var cube []model.Constraint
		for range 2 {
			p := poly.Int(1)
			for _, factor := range rapid.SliceOfN(rapid.SampledFrom(factors), 2, 3).Draw(t, "factors") {
				p = p.Mul(factor)
			}
			cube = append(cube, model.NewConstraint(p, rapid.SampledFrom(signs).Draw(t, "signs")))
		}
		if _, solvable := algebra.Solve(cube); !solvable {
			mustProve(ctx, t, cube)
		}
	})
}
