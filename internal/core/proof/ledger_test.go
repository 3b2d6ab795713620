package proof_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

func randomSet(rng *rand.Rand, depth int) model.Set {
	if depth == 0 {
		bound := poly.Variable(poly.Var(rng.IntN(2))).Sub(poly.Int(2 * rng.Int64N(3)))
		return model.Where(bound, model.Signs(1+rng.IntN(6)))
	}
	if rng.IntN(3) == 0 {
		return model.Or(randomSet(rng, depth-1), randomSet(rng, depth-1))
	}
	return model.And(randomSet(rng, depth-1), randomSet(rng, depth-1))
}

// The thresholds are 0, 2 and 4, so a set is empty just if it has no whole point from -1 to 5.
func TestCloseAgreesWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var ledger proof.Ledger
	oracle := prover.New(&model.Problem{System: model.System{States: []string{"x", "y"}}}).ProveEmpty
	empties := 0
	for range 1000 {
		set := randomSet(rng, 4)
		empty := true
		for cell := range int64(49) {
			point := [2]*big.Rat{big.NewRat(cell/7-1, 1), big.NewRat(cell%7-1, 1)}
			empty = empty && !set.Contains(func(v poly.Var) *big.Rat { return point[v] })
		}
		if _, err := ledger.Close(t.Context(), set, oracle); (err == nil) != empty {
			t.Fatalf("%v: empty is %v, but Close gives %v", set, empty, err)
		}
		if empty {
			empties++
		}
	}
	if empties < 100 || empties > 900 {
		t.Errorf("%d of 1000 sets were empty, which tests one side too little", empties)
	}
}
