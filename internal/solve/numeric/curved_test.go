package numeric

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

func TestFindTellsTouchingACurveFromGrazingIt(t *testing.T) {
	for text, want := range map[string]bool{
		"v0^2 + v1^2 - 1 == 0; v0 - 1 >= 0":                                    true,
		"v0^2 + v1^2 - 1 == 0; v0 + v1 - 141421356237310/100000000000000 >= 0": false,
		"v0^2 - 2 == 0; v0 - 141421356237309/100000000000000 >= 0":             true,
		"v0^2 - 2 == 0; v0 - 141421356237310/100000000000000 >= 0":             false,
		"v0^2 - 2*v0 + v1^2 + 1 <= 0":                                          true,
		"v0^2 + v1^2 == 0; 1000000*v0 - 1 >= 0":                                false,
	} {
		if _, found := NewScaling(cubes.Problem(2)).Region(cubes.Parse(t, text)...).Find(); found != want {
			t.Errorf("%s: got %v", text, found)
		}
	}
}
