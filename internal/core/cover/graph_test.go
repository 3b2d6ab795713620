package cover

import (
	"slices"
	"testing"
)

func TestOnlyAnAcceptingArcOnACycleIsRecurrent(t *testing.T) {
	g := Graph{{{1, true}}, {{2, false}}, {{1, false}, {3, true}}, {{4, false}}, {{5, true}, {6, false}}, {{3, false}}, nil}
	if got := g.Recurrent(); !slices.Equal(got, []int{3, 4, 5}) {
		t.Errorf("got %v", got)
	}
}
