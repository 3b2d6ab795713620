package interval

import (
	"math"
	"math/big"
	"os"
	"strconv"
	"strings"
	"testing"
)

// A vector is a Taylor coefficient as mpmath computes it.
type vector struct {
	f     Function
	order int
	at    float64
	value *big.Rat
}

func vectors(t *testing.T) (all []vector) {
	t.Helper()
	file, err := os.ReadFile("testdata/oracle.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(file)) {
		fields := strings.Fields(line)
		order, badOrder := strconv.Atoi(fields[1])
		at, badArgument := strconv.ParseFloat(fields[2], 64)
		value, ok := new(big.Rat).SetString(fields[3])
		if badOrder != nil || badArgument != nil || !ok {
			t.Fatalf("cannot read %q", line)
		}
		all = append(all, vector{Function(fields[0]), order, at, value})
	}
	return all
}

func rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func (x Float) covers(y Float) bool { return x.Low <= y.Low && y.High <= x.High }

func (x Interval) holds(c *big.Rat) bool {
	return x.IsUnknown() || x.Low.Cmp(c) <= 0 && c.Cmp(x.High) <= 0
}

// isNarrow reports whether the width is at most 2^-bits of the size.
func (x Interval) isNarrow(bits int) bool {
	return !x.IsUnknown() && scaled(new(big.Rat).Sub(x.High, x.Low), bits).Cmp(new(big.Rat).Abs(x.Low)) <= 0
}

func TestRangesAtPointsHoldTheOraclesValuesTightly(t *testing.T) {
	const ulps, exactReduction = 24, 2e6
	for _, v := range vectors(t) {
		if v.order > 0 {
			continue
		}
		got, want := v.f.Range(Point(v.at)), Around(v.value)
		if !got.covers(want) {
			t.Errorf("%s(%g) is %v, outside %v", v.f, v.at, want, got)
		}
		if periodic := v.f == Sin || v.f == Cos || v.f == Tan; periodic && math.Abs(v.at) > exactReduction {
			continue
		}
		for range ulps {
			want = Float{math.Nextafter(want.Low, math.Inf(-1)), math.Nextafter(want.High, math.Inf(1))}
		}
		if !want.covers(got) {
			t.Errorf("%s(%g) is loose: %v", v.f, v.at, got)
		}
	}
}

func TestSeriesHoldTheOraclesCoefficients(t *testing.T) {
	for _, v := range vectors(t) {
		if v.order == 0 {
			continue
		}
		want := Around(v.value)
		for _, reach := range []Float{{}, {-0.01, 0}, {-0.2, 0.3}, {0, 5}, {-3, 0.1}, {0, math.Inf(1)}, Entire()} {
			x := Point(v.at).Plus(reach)
			series, smooth := v.f.Series(x, v.order)
			if smooth && !series[v.order].covers(want) {
				t.Errorf("coefficient %d of %s at %g is %v, but on %v it is %v", v.order, v.f, v.at, want, x, series[v.order])
			}
			if reach == (Float{}) && (!smooth || series[v.order].High-series[v.order].Low > 1e-12*max(1, math.Abs(want.Low))) {
				t.Errorf("coefficient %d of %s at %g is loose: %v", v.order, v.f, v.at, series)
			}
		}
	}
}

func TestPreciseEnclosuresHoldTheOraclesValuesTightly(t *testing.T) {
	for _, v := range vectors(t) {
		precisions := []int{1, 24, 100}
		if v.value.Num().BitLen() > maxPrecision && v.value.Denom().BitLen() > maxPrecision {
			precisions = []int{1000, maxPrecision}
		}
		for _, bits := range precisions {
			if got := v.f.Enclose(Exactly(rat(v.at)), bits); v.order == 0 && (!got.holds(v.value) || !got.isNarrow(bits-1)) {
				t.Errorf("%s(%g) to %d bits: holds %t, narrow %t", v.f, v.at, bits, got.holds(v.value), got.isNarrow(bits-1))
			}
		}
	}
}
