package model

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

var twoStatesOneInput = System{States: []string{"x", "y"}, Inputs: []string{"u"}}

func TestTheFirstTwoStepsKeepTheNumbersOfStoredProofs(t *testing.T) {
	for c, want := range map[Coordinate]poly.Var{{0, 0, 0}: 0, {0, 0, 2}: 2, {0, 1, 1}: 4, {1, 0, 0}: 6, {1, 1, 2}: 11, {15, 1, 2}: 95} {
		if got := twoStatesOneInput.Var(c); got != want {
			t.Errorf("%+v is v%d, want v%d", c, got, want)
		}
	}
}

func TestEachStepOfEachTraceHasVariablesOfItsOwn(t *testing.T) {
	s := &twoStatesOneInput
	for trace := range MaxTraces {
		for index := range s.Width() {
			v := s.Var(Coordinate{Trace: trace, Index: index})
			for step := range 5 {
				if got, want := s.Coordinate(v), (Coordinate{trace, step, index}); got != want {
					t.Fatalf("v%d stands for %+v, want %+v", v, got, want)
				}
				v = s.Next(v)
			}
		}
	}
	if name := s.Name(s.Next(s.Next(s.Input(1, 0)))); name != "u''" {
		t.Errorf("the input two steps on is called %s", name)
	}
}

func TestAWitnessSeesOnlyThePresentOfEarlierTracesAndItsOwnStates(t *testing.T) {
	s := &twoStatesOneInput
	for c, want := range map[Coordinate]bool{
		{0, 0, 0}: true, {0, 0, 2}: true, {1, 0, 1}: true,
		{1, 0, 2}: false, {2, 0, 0}: false, {0, 1, 0}: false, {0, 2, 0}: false, {1, 4, 0}: false,
	} {
		if got := s.Sees(1, s.Var(c)); got != want {
			t.Errorf("sees %+v: %t", c, got)
		}
		if got := s.IsState(s.Var(c)); got != (c.Step == 0 && c.Index < 2) {
			t.Errorf("%+v is a current state: %t", c, got)
		}
	}
}
