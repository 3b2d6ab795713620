package proof_test

import (
	"runtime"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func TestObligationsTakeMemoryInProportionToTheProof(t *testing.T) {
	const copies = 2000
	system := &model.System{States: []string{"x"}, Plants: []model.Plant{{Dynamics: make([]model.Piecewise, 1)}}}
	reach := model.And(slices.Repeat([]model.Set{model.Where(poly.Variable(0), model.Negative)}, copies)...)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var err error
	for _, err = range proof.StaysIn(system, 0, reach, model.Everything()).Obligations {
		continue
	}
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / copies; err != nil || each > 30000 {
		t.Errorf("%d bytes for each conjunct, %v", each, err)
	}
}
