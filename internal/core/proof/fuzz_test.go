package proof_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Whatever is read is written back as it reads, and proves none of some claims whose truth is known to be the opposite.
func FuzzProof(f *testing.F) {
	paths, _ := filepath.Glob("../../../testdata/format1/*.proof.json")
	for _, path := range paths {
		if text := must(os.ReadFile(path)); len(text) < 8000 {
			f.Add(text)
		}
	}
	scope := must(model.Compile(restricted(system("0 <= w <= 1", "0 <= x <= 1", "x' = x/2 + w"), "x <= 5")))
	truths := map[string]bool{"forall p. G x[p] <= 2": true, "forall p. G x[p] < 1.9": false, "forall p. exists q. G x[q] > x[p]": false, "exists p. F G x[p] < 1": true}
	problems := map[*model.Problem]bool{}
	for formula, holds := range truths {
		problems[must(scope.Problem(model.Text{Value: formula}))] = holds
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := proof.Unmarshal(text)
		if err != nil {
			return
		}
		written := must(proof.Marshal(p))
		if again, err := proof.Unmarshal(written); err != nil || string(must(proof.Marshal(again))) != string(written) {
			t.Fatalf("%s does not read back: %v", written, err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for problem, holds := range problems {
			if proof.Check(ctx, problem, p) == nil && p.Refutes() == holds {
				t.Fatalf("a false proof was accepted: %s", written)
			}
		}
	})
}
