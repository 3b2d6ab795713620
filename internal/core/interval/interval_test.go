package interval

import (
	"math/big"
	"testing"
)

func between(low, high string) Interval {
	x := Interval{new(big.Rat), new(big.Rat)}
	x.Low.SetString(low)
	x.High.SetString(high)
	return x
}

func text(x Interval) string { return x.Low.RatString() + " " + x.High.RatString() }

// Every pattern of signs occurs, and points with one value for both ends or two.
func TestSumsAndProductsAreJustThoseOfTheMembers(t *testing.T) {
	type sampled struct {
		Interval
		members []*big.Rat
	}
	var all []sampled
	for low := int64(-3); low <= 3; low++ {
		point := big.NewRat(low, 2)
		all = append(all, sampled{Exactly(point), []*big.Rat{point}})
		var members []*big.Rat
		for high := low; high <= 3; high++ {
			members = append(members, big.NewRat(high, 2))
			all = append(all, sampled{Interval{point, big.NewRat(high, 2)}, members})
		}
	}
	for _, x := range all {
		for _, y := range all {
			var sums, products []*big.Rat
			for _, a := range x.members {
				for _, b := range y.members {
					sums = append(sums, new(big.Rat).Add(a, b))
					products = append(products, new(big.Rat).Mul(a, b))
				}
			}
			sum, product := x.Plus(y.Interval), x.Times(y.Interval)
			if text(sum) != text(Hull(sums...)) || text(product) != text(Hull(products...)) {
				t.Fatalf("[%s] and [%s] give the sum [%s] and the product [%s]", text(x.Interval), text(y.Interval), text(sum), text(product))
			}
		}
	}
}

func TestAHullRunsFromTheLeastToTheGreatest(t *testing.T) {
	if x := Hull(big.NewRat(1, 2), big.NewRat(-7, 3), big.NewRat(4, 1), new(big.Rat)); text(x) != "-7/3 4" || x.IsExact() {
		t.Errorf("got %s", text(x))
	}
	if !between("1/3", "2/6").IsExact() {
		t.Error("equal ends make an exact interval")
	}
}

// Stored counterexamples are replayed with this rounding, so its results may never change.
func TestRoundingGoesOutwardsToTheNearestShortNumbers(t *testing.T) {
	for _, c := range []struct {
		x    Interval
		bits int
		want string
	}{
		{between("1/3", "1/3"), 2, "1/3 1/3"},
		{between("1/3", "1/3"), 1, "1/4 1/2"},
		{between("100/243", "100/243"), 4, "13/32 7/16"},
		{between("-100/243", "-100/243"), 4, "-7/16 -13/32"},
		{between("-1001", "1001"), 4, "-1024 1024"},
		{between("0", "1/1024"), 4, "0 1/1024"},
		{between("1/1000", "1/3"), 4, "1/1024 11/32"},
	} {
		before := text(c.x)
		if got := text(c.x.Rounded(c.bits)); got != c.want || text(c.x) != before {
			t.Errorf("[%s] at %d bits gave [%s], want [%s]", before, c.bits, got, c.want)
		}
	}
}

func TestBitsCountsTheLongestPartOfEitherEnd(t *testing.T) {
	for _, x := range []Interval{between("-255", "1"), between("1/255", "1"), between("0", "255"), between("0", "1/255")} {
		if x.Bits() != 8 {
			t.Errorf("[%s] has %d bits", text(x), x.Bits())
		}
	}
}
