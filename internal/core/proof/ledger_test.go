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
		if rng.IntN(3) == 0 {
			return model.Where(bound, model.Zero)
		}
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

func TestPinnedValuesCloseOnlyEmptySets(t *testing.T) {
	f := forge(t, system("", "", "c' = mod(c + 1, 20)", "m' = m", "x' = x"), "forall p. G x[p] <= 0")
	for text, isEmpty := range map[string]bool{
		"c[p] in 0..19 && m[p] == c[p] + 1 && (m[p] < 1 || m[p] > 20)":    true,
		"c[p] in 0..19 && m[p] == c[p] + 1 && (m[p] < 1 || m[p] > 19)":    false,
		"c[p] in 0..19 && m[p] == c'[p] && m[p] > 19":                     true,
		"c[p] in 0..19 && m[p] == c'[p] && m[p] >= 19":                    false,
		"(c[p] == 0 || m[p] == 1) && c[p] > 0.5":                          false,
		"c[p] in 0..19 && c[p] > 0":                                       false,
		"c[p] in 0..19 && c[p] < 19":                                      false,
		"(c[p] in 0..19 || m[p] == 7) && m[p] > 19":                       false,
		"c[p] in {0, 1} && m[p] >= c[p] && m[p] > 5":                      false,
		"c[p] in {1, 2} && m[p]^2 == c[p] && m[p] > 1":                    false,
		"c[p] in {0, 1} && m[p] == 1/c[p] && m[p] > 5":                    false,
		"c[p] in {1, 2} && m[p] == 3/4 + sin(c[p])^2/10^30 && m[p] > 3/4": false,
		"c[p] in {0, 1} && m[p] == floor(c[p] + 0.5) && m[p] > 0":         false,
	} {
		set := f.set(text)
		ledger := proof.Ledger{System: &f.scope.System}
		if _, err := ledger.Close(t.Context(), set, nil); (err == nil) != isEmpty {
			t.Errorf("%s: got %v, and empty is %v", text, err, isEmpty)
		}
	}
}
