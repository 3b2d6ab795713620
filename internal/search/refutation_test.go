package search

import "testing"

func TestAValueIsToldFromItsBound(t *testing.T) {
	for value, want := range map[float64]string{300.123: "300.1", 324.5912: "324.59", 324.6: "324.6"} {
		if got := apartFrom(value, 324.6); got != want {
			t.Errorf("%g is written as %s, want %s", value, got, want)
		}
	}
}
