package prover

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

const (
	// On a box, v0*v1*v2 + (1 - v0)*(1 - v1)*(1 - v2) is a quadratic whose sign only products of three show.
	cubic       = "v0*v1 + v0*v2 + v1*v2 - v0 - v1 - v2"
	box         = "v0 >= 0; v0 - 1 <= 0; v1 >= 0; v1 - 1 <= 0; v2 >= 0; v2 - 1 <= 0"
	wideCubic   = cubic + " + v3 + v4 + v5 + 1 < 0; v3 >= 0; v4 >= 0; v5 >= 0; " + box
	wideSquares = "v0^2 + v1^2 + v2^2 + v3^2 + v4^2 - v0*v1 - v1*v2 - v2*v3 - v3*v4 + 1 < 0"
	// On the first of two traces with one state, and on the second.
	firstAhead  = "v0^2 - v2 - 1 > 0; v0^2 - 1 <= 0; v2 >= 0"
	secondAhead = "v2^2 - v0 - 1 > 0; v2^2 - 1 <= 0; v0 >= 0"
)

// purposes gives each strategy a conjunction that it is for.
var purposes = map[string]string{
	"fact/mirror":        secondAhead,
	"fact/linear":        "v0 - 3 > 0; v0 - v1 <= 0; v1 - 3 <= 0",
	"fact/exact-linear":  "1000000000000*v0 - 1 > 0; v0 <= 0",
	"fact/products":      "v0^2 - v0 > 0; v0 >= 0; v0 - 1 <= 0",
	"fact/sparse-sos":    wideSquares,
	"fact/dense-sos":     "v0^2 - 2*v0*v1 + v1^2 < 0",
	"fact/high-products": wideCubic,
}

// knowing returns a prover that has proved firstAhead empty.
func knowing(t *testing.T) *Prover {
	t.Helper()
	p := New(cubes.Problem(1))
	fact, err := p.ProveEmpty(t.Context(), cubes.Parse(t, firstAhead))
	if err == nil {
		err = p.ledger.Add(t.Context(), fact)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEachStrategyAloneProvesWhatItIsFor(t *testing.T) {
	for name, text := range purposes {
		t.Run(name, func(t *testing.T) {
			cube := cubes.Parse(t, text)
			recorder := trace.NewRecorder()
			ctx := slices.Concat(shortcuts, strategies, lastResorts).Only(recorder.Attach(t.Context(), name), name)
			fact, err := knowing(t).ProveEmpty(ctx, cube)
			if err != nil {
				t.Fatal(err)
			}
			cubes.MustBeEmpty(t, cube, fact)
			events := recorder.Events()
			if last := events[len(events)-1]; last.Name != name || last.Outcome != trace.Succeeded {
				t.Errorf("the last span is %+v", last)
			}
			if _, err := knowing(t).ProveEmpty(strategy.Without(ctx, name), cube); err == nil {
				t.Error("there is a fact with every strategy off")
			}
		})
	}
}

func TestProductsAboveTheConstraintsDegreeWaitOnlyOverManyVariables(t *testing.T) {
	ctx := strategies.Only(t.Context(), "fact/products")
	if _, err := knowing(t).ProveEmpty(ctx, cubes.Parse(t, wideCubic)); err == nil {
		t.Error("products of three were tried over six variables")
	}
	if _, err := knowing(t).ProveEmpty(ctx, cubes.Parse(t, cubic+" + 1 < 0; "+box)); err != nil {
		t.Error(err)
	}
}

func TestAMirrorImageKeepsTheSignOfAnEquality(t *testing.T) {
	p := New(cubes.Problem(1))
	fact, err := p.ProveEmpty(t.Context(), cubes.Parse(t, "v0^2 - 2*v2^2 - 1 > 0; v0^2 - 2*v2^2 == 0"))
	if err != nil {
		t.Fatal(err)
	}
	image := renamed(fact, p.system.Swap(0, 1))
	cubes.MustBeEmpty(t, cubes.Parse(t, "v2^2 - 2*v0^2 - 1 > 0; v2^2 - 2*v0^2 == 0"), image)
}
