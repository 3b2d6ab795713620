package cover

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/property"
)

func TestOnlyAnAcceptingArcOnACycleIsRecurrent(t *testing.T) {
	g := Graph{{{1, true}}, {{2, false}}, {{1, false}, {3, true}}, {{4, false}}, {{5, true}, {6, false}}, {{3, false}}, nil}
	if got := g.Recurrent(); !slices.Equal(got, []int{3, 4, 5}) {
		t.Errorf("got %v", got)
	}
}

func TestRecurrentAgreesWithATransitiveClosure(t *testing.T) {
	property.Check(t, 500, 50_000, func(d property.Dice) {
		const most = 8
		g := make(Graph, 1+d.IntN(most))
		var reaches [most][most]bool
		for from := range g {
			reaches[from][from] = true
			for range d.IntN(3) {
				to := d.IntN(len(g))
				g[from] = append(g[from], Arc{int32(to), d.IntN(4) == 0})
				reaches[from][to] = true
			}
		}
		for via := range g {
			for from := range g {
				for to := range g {
					reaches[from][to] = reaches[from][to] || reaches[from][via] && reaches[via][to]
				}
			}
		}
		var want []int
		for node := range g {
			for from, arcs := range g {
				if reaches[node][from] && slices.ContainsFunc(arcs, func(arc Arc) bool { return arc.Accepting && reaches[arc.To][node] }) {
					want = append(want, node)
					break
				}
			}
		}
		if got := g.Recurrent(); !slices.Equal(got, want) {
			d.Fatalf("%v: got %v, want %v", g, got, want)
		}
	})
}
