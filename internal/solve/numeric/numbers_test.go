package numeric

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

func number(t *testing.T, text string) *big.Rat {
	t.Helper()
	return cubes.Poly(t, text).Coefficient(poly.One)
}

func TestNearPrefersDecimalsUnlessAFractionIsNoAccident(t *testing.T) {
	for _, c := range []struct {
		x, distance float64
		want        string
	}{
		{0.3333, 0.01, "33/100"}, {1.0 / 3, 1e-9, "1/3"}, {-2.0 / 7, 1e-9, "-2/7"}, {0.004, 0.01, "0"},
		{1234, 50, "1200"}, {0.1 + 0.2, 1e-12, "3/10"}, {0.5, 0, "1/2"}, {math.NaN(), 1, "0"},
	} {
		if got := Near(c.x, c.distance).RatString(); got != c.want {
			t.Errorf("within %g of %g: got %s, want %s", c.distance, c.x, got, c.want)
		}
	}
}

func TestFractionRecoversARationalFromNoise(t *testing.T) {
	// 0.02001 is also within the distance of 1/48, which is simpler and was not meant.
	for x, want := range map[float64]string{0.3334: "1/3", -0.7141: "-5/7", 0.0002: "0", 1.9995: "2", 0.02001: "1/50", math.Pi: "355/113"} {
		if got := Fraction(x, 1e-3).RatString(); got != want {
			t.Errorf("near %g: got %s, want %s", x, got, want)
		}
	}
}

func TestOnGridCutsTowardsZero(t *testing.T) {
	if got := fmt.Sprint(OnGrid(number(t, "-2/3"), -3), OnGrid(number(t, "100"), 4)); got != "-5/8 96/1" {
		t.Errorf("got %s", got)
	}
}
