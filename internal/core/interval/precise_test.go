package interval

import (
	"fmt"
	"math/big"
	"testing"
)

func shown(x Interval) string {
	if x.IsUnknown() {
		return "unknown"
	}
	return text(x)
}

func TestRationalValuesAreExactAndUndefinedOnesUnknown(t *testing.T) {
	const bits = 64
	zero, huge := exactly(0, 1), Exactly(scaled(integer(1), 5000))
	for i, c := range []struct {
		got  Interval
		want string
	}{
		{Unknown().Plus(zero), "unknown"},
		{Unknown().Times(between("0", "0")), "0 0"},
		{between("0", "1").Times(Unknown()), "unknown"},
		{zero.Union(Unknown()).Rounded(1), "unknown"},
		{zero.Union(between("2", "3")), "0 3"},
		{zero.Over(between("0", "1")), "unknown"},
		{zero.Over(Unknown()), "unknown"},
		{between("-1", "2").Over(between("-3", "-1/2")), "-4 2"},
		{Sin.Enclose(zero, bits), "0 0"},
		{Cos.Enclose(zero, bits), "1 1"},
		{Tan.Enclose(zero, bits), "0 0"},
		{Atan.Enclose(zero, bits), "0 0"},
		{Tanh.Enclose(zero, bits), "0 0"},
		{Exp.Enclose(zero, bits), "1 1"},
		{Log.Enclose(exactly(1, 1), bits), "0 0"},
		{Sqrt.Enclose(exactly(10000, 9), 1), "100/3 100/3"},
		{Floor.Enclose(between("-1000/3", "-333.1"), 1), "-334 -334"},
		{Sin.Enclose(between("0", "2"), bits), "0 1"},
		{Sin.Enclose(huge, bits), "-1 1"},
		{Cos.Enclose(Unknown(), bits), "-1 1"},
		{Tanh.Enclose(Unknown(), bits), "-1 1"},
		{Atan.Enclose(Unknown(), 2), "-13/8 13/8"},
		{Floor.Enclose(Unknown(), bits), "unknown"},
		{Tan.Enclose(PiTo(200).Times(exactly(-3, 2)), bits), "unknown"},
		{Log.Enclose(between("0", "1"), bits), "unknown"},
		{Sqrt.Enclose(between("-1/1000", "1"), bits), "unknown"},
		{Exp.Enclose(huge, bits), "unknown"},
		{Exp.Enclose(exactly(-1e9, 1), bits), "0 " + scaled(integer(1), -maxExponent).String()},
	} {
		if got := shown(c.got); got != c.want {
			t.Errorf("case %d: got %.80s, want %.80s", i, got, c.want)
		}
	}
	if Unknown().IsExact() || Unknown().Bits() != 0 {
		t.Error("an unknown number is neither exact nor long")
	}
}

func TestPrecisionSurvivesCancellation(t *testing.T) {
	nearPi := PiTo(300).Low
	nearOne := new(big.Rat).Sub(integer(1), scaled(big.NewRat(1, 3), -300))
	for f, x := range map[Function]*big.Rat{Sin: nearPi, Tan: scaled(nearPi, -1), Log: nearOne, Tanh: scaled(nearOne, -300)} {
		if got := f.Enclose(Exactly(x), 64); !got.isNarrow(64) || !got.holds(f.Enclose(Exactly(x), 500).Low) {
			t.Errorf("%s gave %s", f, shown(got))
		}
	}
}

func TestResultsAreShortWhateverTheArgument(t *testing.T) {
	for _, exponent := range []int{-200_000, -maxScale, 12, maxAngleBits, maxScale, 200_000} {
		x := Exactly(scaled(big.NewRat(2, 3), exponent))
		for _, f := range Functions {
			if got := f.Enclose(x, 64); got.Bits() > maxLength {
				t.Errorf("%s of about 2^%d has %d bits", f, exponent, got.Bits())
			}
		}
		if sine := Sin.Enclose(x, 64); exponent < 0 && !sine.holds(x.Low) {
			t.Errorf("the sine of about 2^%d is not about the same", exponent)
		}
	}
}

func BenchmarkEnclose(b *testing.B) {
	for _, bits := range []int{128, 1024, maxPrecision} {
		x := PiTo(bits).Times(exactly(3, 5))
		for _, f := range []Function{Sin, Exp, Log, Atan} {
			b.Run(fmt.Sprint(f, bits), func(b *testing.B) {
				for b.Loop() {
					f.Enclose(x, bits)
				}
			})
		}
	}
}
