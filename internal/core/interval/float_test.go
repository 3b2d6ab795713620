package interval

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

var inf = math.Inf(1)

// dice draws numbers by integer arithmetic alone, so that they are the same on every machine.
type dice struct{ *rand.PCG }

func newDice() dice { return dice{rand.NewPCG(1, 2)} }

func (d dice) below(n int) int { return int(d.Uint64() % uint64(n)) }

// number favours the ends of the exponent's range, and short mantissas, whose results are exact.
func (d dice) number() float64 {
	mantissa := float64(d.Uint64() >> []int{11, 11, 37, 61}[d.below(4)])
	fraction, _ := math.Frexp(mantissa)
	exponent := []int{0, 0, 0, 0, -1070, -1022, -900, -537, -60, 40, 512, 1020}[d.below(12)] + d.below(9) - 4
	return math.Copysign(math.Ldexp(fraction, exponent), float64(d.below(2)-1))
}

func (d dice) interval() Float {
	a, b := d.number(), d.number()
	return []Float{{a, a}, {min(a, b), max(a, b)}, {min(a, b), max(a, b)}}[d.below(3)]
}

func exact(x Float) Interval { return Interval{rat(x.Low), rat(x.High)} }

func outward(x Interval) Float {
	if x.IsUnknown() {
		return Entire()
	}
	return Around(x.Low).Hull(Around(x.High))
}

func TestArithmeticGivesTheLeastIntervalAroundTheExactOne(t *testing.T) {
	d := newDice()
	for range 10000 {
		x, y := d.interval(), d.interval()
		for name, c := range map[string]struct {
			got  Float
			want Interval
		}{
			"+": {x.Plus(y), exact(x).Plus(exact(y))},
			"-": {x.Minus(y), exact(x).Plus(exact(y).neg())},
			"*": {x.Times(y), exact(x).Times(exact(y))},
			"/": {x.Over(y), exact(x).Over(exact(y))},
		} {
			if c.got != outward(c.want) {
				t.Fatalf("%v %s %v gave %v, want %v", x, name, y, c.got, outward(c.want))
			}
		}
	}
}

func TestRootsAndPowersHoldTheExactOnes(t *testing.T) {
	d := newDice()
	for range 2000 {
		c := math.Abs(d.number())
		root := Sqrt.Range(Point(c))
		square := exact(root).Times(exact(root))
		if !square.holds(rat(c)) || root.High > above(root.Low) || (square.Low.Cmp(rat(c)) == 0) != square.IsExact() {
			t.Fatalf("the root of %g is %v", c, root)
		}
		x, n := d.interval(), d.below(8)
		for _, member := range []float64{x.Low, x.High, max(x.Low, min(0, x.High))} {
			power := integer(1)
			for range n {
				power.Mul(power, rat(member))
			}
			if !x.Pow(n).covers(Around(power)) {
				t.Fatalf("%v to the power %d is %v", x, n, x.Pow(n))
			}
		}
	}
}

func TestEdgeCasesHaveTheirExactEnclosures(t *testing.T) {
	const huge, tiny = math.MaxFloat64, math.SmallestNonzeroFloat64
	for i, c := range []struct{ got, want Float }{
		{Point(math.NaN()), Entire()},
		{Point(inf), Entire()},
		{Around(scaled(integer(1), 2000)), Float{huge, inf}},
		{Around(scaled(integer(-1), -2000)), Float{-tiny, 0}},
		{Around(big.NewRat(1, 10)), Float{0.09999999999999999, 0.1}},
		{Pi(), outward(PiTo(100))},
		{Entire().Times(Point(0)), Point(0)},
		{Float{0, inf}.Times(Float{-inf, 0}), Float{-inf, 0}},
		{Float{2, inf}.Over(Float{1, inf}), Float{0, inf}},
		{Float{-inf, -tiny}.Over(Float{1, inf}), Float{-inf, 0}},
		{Point(0).Over(Float{0, 1}), Entire()},
		{Entire().Minus(Entire()), Entire()},
		{Point(huge).Plus(Point(huge)), Float{huge, inf}},
		{Float{-2, 3}.Pow(2), Float{0, 9}},
		{Float{-2, 3}.Pow(3), Float{-8, 27}},
		{Float{-3, -2}.Pow(4), Float{16, 81}},
		{Entire().Pow(0), Point(1)},
		{Sin.Range(Point(1e300)), unit},
		{Cos.Range(Entire()), unit},
		{Sin.Range(Float{0, 2}), Float{0, 1}},
		{Tanh.Range(Entire()), unit},
		{Atan.Range(Entire()), Pi().Over(two).Times(unit)},
		{Exp.Range(Entire()), Float{0, inf}},
		{Exp.Range(Float{-inf, 0}), Float{0, 1}},
		{Exp.Range(Exp.Range(Exp.Range(Point(99)))), Float{huge, inf}},
		{Log.Range(Float{1, inf}), Float{0, inf}},
		{Log.Range(Float{0, 1}), Entire()},
		{Sqrt.Range(Float{0, inf}), Float{0, inf}},
		{Sqrt.Range(Float{-tiny, 1}), Entire()},
		{Tan.Range(Pi().Over(two)), Entire()},
		{Tan.Range(Float{-4.8, -4.7}), Entire()},
		{Tan.Range(Float{0, 3.2}), Entire()},
		{Floor.Range(Float{-0.5, 2}), Float{-1, 2}},
		{Function("cosh").Range(one), Entire()},
	} {
		if c.got != c.want {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

// The two kinds of enclosure share no arithmetic, and the oracle has tested each at points.
func TestRangesAgreeWithPreciseEnclosures(t *testing.T) {
	d := newDice()
	for range 400 {
		start := float64(d.below(2000)-1000) / 100
		x := Float{start, start + float64(d.below(700))/100}
		for _, f := range Functions {
			fast, precise := f.Range(x), outward(f.Enclose(exact(x), 80))
			slack := Point(1e-13).Times(unit).Times(precise.Hull(one))
			if !fast.covers(precise) || !precise.Plus(slack).covers(fast) {
				t.Fatalf("%s on %v is %v or %v", f, x, fast, precise)
			}
			for k := range 20 {
				member := min(x.Low+(x.High-x.Low)*float64(k)/19, x.High)
				if _, meets := f.Range(Point(member)).Meet(precise); !meets {
					t.Fatalf("%s on %v is %v, which misses its value at %g", f, x, precise, member)
				}
			}
		}
	}
}

func TestSeriesAreExactAtTheOriginAndTightOnRanges(t *testing.T) {
	for f, want := range map[Function][3]float64{
		Sin: {0, 1, 0}, Cos: {1, 0, -0.5}, Tan: {0, 1, 0}, Atan: {0, 1, 0}, Exp: {1, 1, 0.5},
		Log: {0, 1, -0.5}, Sqrt: {1, 0.5, -0.125}, Tanh: {0, 1, 0}, Floor: {},
	} {
		var origin Float
		if f == Log || f == Sqrt {
			origin = one
		}
		if got, _ := f.Series(origin, 2); [3]Float(got) != [3]Float{Point(want[0]), Point(want[1]), Point(want[2])} {
			t.Errorf("%s starts with %v", f, got)
		}
	}
	for _, c := range []struct {
		f     Function
		x     Float
		order int
		want  Float
	}{
		{Tanh, Entire(), 1, Float{0, 1}},
		{Atan, Entire(), 1, Float{0, 1}},
		{Sin, Entire(), 1, unit},
		{Tanh, Float{0, inf}, 2, Float{-2 / math.Sqrt(27), 0}},
		{Atan, Float{-inf, 0}, 2, Float{0, math.Sqrt(27) / 16}},
		{Atan, Float{1, 2}, 2, Float{-0.25, -0.08}},
		{Tan, Float{-math.Pi / 4, math.Atan(2)}, 2, Float{-2, 10}},
		{Log, Float{2, inf}, 2, Float{-0.125, 0}},
		{Sqrt, Float{1, 4}, 2, Float{-0.125, -1.0 / 64}},
	} {
		series, _ := c.f.Series(c.x, c.order)
		got := series[c.order]
		if math.Abs(got.Low-c.want.Low) > 1e-13*math.Abs(c.want.Low) || math.Abs(got.High-c.want.High) > 1e-13*math.Abs(c.want.High) {
			t.Errorf("coefficient %d of %s on %v is %v, want %v", c.order, c.f, c.x, got, c.want)
		}
	}
}

func TestThereIsNoSeriesAcrossAPoleAJumpOrTheEdgeOfADomain(t *testing.T) {
	for f, x := range map[Function]Float{Tan: {1, 2}, Floor: {0.5, 1}, Log: {0, 1}, Sqrt: {0, 1}, "cosh": one} {
		if series, smooth := f.Series(x, 0); smooth {
			t.Errorf("%s on %v has %v", f, x, series)
		}
	}
}

// Stored proofs are checked with these bits. If this fails, some of them may no longer be accepted.
func TestEnclosuresNeverChange(t *testing.T) {
	d := newDice()
	digest := sha256.New()
	for round := range 1000 {
		x := d.interval()
		x = []Float{x, x, x, {x.Low, inf}, {-inf, x.High}}[d.below(5)]
		results := []Float{x.Pow(round % 9)}
		for _, f := range Functions {
			series, _ := f.Series(x, round%25)
			results = append(append(results, f.Range(x)), series...)
			if round%20 == 0 && x.IsBounded() {
				fmt.Fprintln(digest, f.Enclose(exact(x), round))
			}
		}
		for _, y := range results {
			if !(y.Low <= y.High && y.Low < inf && y.High > -inf) {
				t.Fatalf("%v gave %v, which is no interval", x, y)
			}
			fmt.Fprintf(digest, "%x %x\n", y.Low+0, y.High+0) // the sign of a zero decides nothing
		}
	}
	if got, want := fmt.Sprintf("%x", digest.Sum(nil)[:12]), "d7f4092653cff8c7ecf535df"; got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

var sink Float

func TestRangesAllocateNothing(t *testing.T) {
	for _, f := range Functions {
		if count := testing.AllocsPerRun(10, func() { sink = f.Range(Float{0.3, 1.2}) }); count > 0 {
			t.Errorf("%s allocates %g times", f, count)
		}
	}
}

func BenchmarkFloat(b *testing.B) {
	x, y := Float{0.3, 1.2}, Float{-0.7, 0.1}
	run := func(name string, operation func() Float) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				sink = operation()
			}
		})
	}
	run("plus", func() Float { return x.Plus(y) })
	run("times", func() Float { return x.Times(y) })
	for _, f := range Functions {
		run(string(f), func() Float { return f.Range(x) })
	}
}
