package proof_test

import (
	"fmt"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func TestANeighbourhoodHasTheSameSizeInAnyNetwork(t *testing.T) {
	for _, parts := range []int{40, 400} {
		f := forge(t, system("", "", fmt.Sprintf("x[i]' = x[i] for i in 1..%d", parts)), "forall p. G x[1][p] <= 0")
		given := []model.Set{
			f.set("x[p] in [0, 1] && sum(x[p]) <= 9"),
			f.set(fmt.Sprintf("all(x[i][p] + x[i + 1][p] + x[1][p] <= 2 for i in 2..%d)", parts-1)),
		}
		ledger := proof.Ledger{System: &f.scope.System}
		near, differs := ledger.Neighbourhood(proof.Obligation{Bad: f.set("x[7][p] > 1"), Given: given})
		// The bounds of parts 6 to 8 and of the hub, and the two sums that read part 7.
		if !differs || len(near.Given) != 10 {
			t.Errorf("of %d parts, got %v", parts, near.Given)
		}
		// What the neighbourhood leaves open, the whole may close.
		far := proof.Obligation{Bad: f.set("x[7][p] > 0.5"), Given: append(given, f.set("sum(x[p]) > 9"))}
		if _, err := ledger.Settle(t.Context(), far, nil); err != nil {
			t.Errorf("of %d parts: %v", parts, err)
		}
		if _, err := ledger.Settle(t.Context(), proof.Obligation{Bad: far.Bad, Given: given}, nil); err == nil {
			t.Errorf("of %d parts, a set with points is closed", parts)
		}
	}
}
