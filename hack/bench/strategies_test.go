package main

import (
	"maps"
	"slices"
	"testing"
)

func TestAStrategyRanIfItHasASpanOrOneWasDropped(t *testing.T) {
	ran := strategiesIn([]byte(`{"traceEvents":[{"cat":"strategy","name":"rank/zero"},{"cat":"task","name":"a rank"}],"otherData":{"dropped":{"fact/linear":{"spans":9}}}}`))
	if got := slices.Sorted(maps.Keys(ran)); !slices.Equal(got, []string{"fact/linear", "rank/zero"}) {
		t.Errorf("got %q", got)
	}
}

func TestARowNamesTheLostCasesAndTimesOnlyTheRest(t *testing.T) {
	without := func(name, verdict string, seconds float64) ablation {
		usual := &baseline{decidedCase: decidedCase{name: name, verdict: "Verified"}, outcome: outcome{seconds: 1, cpu: 1.5}}
		return ablation{baseline: usual, outcome: outcome{seconds: seconds, cpu: seconds, output: name + ": " + verdict + "\n  Not: Verified\n"}}
	}
	got := row("rank/zero", []ablation{without("kept", "Verified", 0.5), without("lost", "Inconclusive", 2), without("slow", "Inconclusive", 4.1)})
	if want := "| rank/zero | 3 | lost, slow (in time) | 1.50 | 0.50 | +1.00 |"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
