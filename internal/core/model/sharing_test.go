package model

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func TestALawTooLargeToMultiplyOutKeepsItsValue(t *testing.T) {
	var table strings.Builder
	for k := range 150 {
		fmt.Fprintf(&table, "if x == %d && free then %d else ", k, k*k)
	}
	for _, c := range []struct {
		source Source
		want   string
	}{
		{Source{Dynamics: []string{"x' = sum(abs(x - i) for i in 1..40)"}}, "490"},
		{Source{Dynamics: []string{"x' = (x^2 - 30*x + 2)^60"}}, "1152921504606846976"},
		{Source{Dynamics: []string{"x' = " + table.String() + "0"}, Predicates: map[string]string{"free": "all(x != 200 + i for i in 1..100)"}}, "900"},
		{Source{
			Definitions: []string{"h = [max(x - i, 0) for i in 1..70]", "g = [max(sum(h[j] for j in 1..70) - 10*i, 0) for i in 1..70]"},
			Dynamics:    []string{"x' = sum(g)"},
		}, "9245"},
	} {
		scope, err := Compile(c.source)
		if err != nil {
			t.Errorf("%.40s: %v", c.source.Dynamics[0], err)
			continue
		}
		at := withShared(&scope.System, func(poly.Var) *big.Rat { return big.NewRat(30, 1) })
		if got := scope.System.Law(0).Eval(at).RatString(); got != c.want {
			t.Errorf("%.40s is %s at 30, want %s", c.source.Dynamics[0], got, c.want)
		}
	}
}
