package model_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func TestATableMayNameALongPredicateInEveryRow(t *testing.T) {
	for rows, wantsTerm := range map[int]bool{4: false, 150: true} {
		var law strings.Builder
		for row := range rows {
			fmt.Fprintf(&law, "if x == %d && free then %d else ", row, row+1)
		}
		scope, err := model.Compile(model.Source{
			Dynamics:   []string{"x' = " + law.String() + "x"},
			Predicates: map[string]string{"free": "all(x != 3*i for i in 1..600)"},
		})
		if err != nil {
			t.Fatal(err)
		}
		var value func(x int64) func(poly.Var) *big.Rat
		value = func(x int64) func(poly.Var) *big.Rat {
			return func(v poly.Var) *big.Rat {
				if term, isTerm := scope.System.Term(v); isTerm {
					return term.Value.Eval(value(x))
				}
				return big.NewRat(x, 1)
			}
		}
		next := func(x int64) string { return scope.System.Plants[0].Dynamics[0].Eval(value(x)).RatString() }
		if next(2) != "3" || next(3) != "3" || (len(scope.System.Terms) > 0) != wantsTerm {
			t.Errorf("with %d rows, 2 goes to %s and 3 to %s, by %d terms", rows, next(2), next(3), len(scope.System.Terms))
		}
	}
}
