package algebra

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// maxTrials bounds the whole vectors that are tried for a first point of a quadric. On a conic it covers
	// coordinates up to 255, and by Holzer's theorem those up to the root of a product of two weights are enough.
	maxTrials = 1 << 16
	// trialDivisors bounds the numbers whose squares are divided out of a weight.
	trialDivisors = 1000
)

// quadric is the zeros of a quadratic, with a few of them that are rational. A line through one of those meets the
// quadric again in a rational point, so if there is one then they are dense.
type quadric struct {
	Quadratic
	known []vector
}

func newQuadric(p poly.Poly) *quadric {
	q := &quadric{Quadratic: NewQuadratic(p, p.Vars())}
	var weights []*big.Int
	var axes []vector
	squares := q.Squares()
	for _, square := range squares {
		if square.Weight.Sign() != 0 {
			weight, unit := withoutSquares(quo(square.Weight, squares[0].Weight))
			weights = append(weights, weight)
			axes = append(axes, zeros(len(square.axis)).plus(unit, square.axis))
		}
	}
	amounts := isotropic(weights)
	if amounts == nil {
		return q
	}
	point := zeros(len(q.rows))
	for k, amount := range amounts {
		point = point.plus(amount, axes[k])
	}
	// A line through a known point is of no use near that point, so its mirror images serve too.
	q.known = []vector{point}
	for k, amount := range amounts {
		if amount.Sign() != 0 {
			q.known = append(q.known, point.plus(mul(whole(-2), amount), axes[k]))
		}
	}
	return q
}

// withoutSquares returns a small whole number that is c times the square of a unit.
func withoutSquares(c *big.Rat) (rest *big.Int, unit *big.Rat) {
	rest = new(big.Int).Mul(c.Num(), c.Denom())
	unit = new(big.Rat).SetInt(c.Denom())
	divideOut := func(root *big.Int) {
		square := new(big.Int).Mul(root, root)
		for square.BitLen() > 1 && new(big.Int).Rem(rest, square).Sign() == 0 {
			rest.Quo(rest, square)
			unit.Quo(unit, new(big.Rat).SetInt(root))
		}
	}
	// rough is what the small divisors leave, which may be one large square.
	rough := new(big.Int).Abs(rest)
	for d := int64(2); d < trialDivisors; d++ {
		divisor := big.NewInt(d)
		for new(big.Int).Rem(rough, divisor).Sign() == 0 {
			rough.Quo(rough, divisor)
			divideOut(divisor)
		}
	}
	divideOut(rough.Sqrt(rough))
	return rest, unit
}

// isotropic looks for amounts, not all 0, at which the weighted squares sum to 0. It tries small whole numbers for all
// but the one with the least weight, which is likely to need the largest.
func isotropic(weights []*big.Int) vector {
	last := slices.Index(weights, slices.MinFunc(weights, (*big.Int).CmpAbs))
	if !slices.ContainsFunc(weights, func(w *big.Int) bool { return w.Sign() != weights[0].Sign() }) {
		return nil
	}
	others := len(weights) - 1
	amounts := make([]int64, len(weights))
	var sum, term, root big.Int
	for trial := 1; trial < maxTrials; trial++ {
		// The bits of the trial are dealt out to the amounts in turn, so that all grow together.
		clear(amounts)
		for bit := 0; trial>>bit > 0; bit++ {
			amounts[(last+1+bit%others)%len(weights)] |= int64(trial>>bit&1) << (bit / others)
		}
		sum.SetInt64(0)
		for k, amount := range amounts {
			sum.Sub(&sum, term.Mul(weights[k], term.SetInt64(amount*amount)))
		}
		sum.Mul(&sum, weights[last])
		if sum.Sign() < 0 || term.Mul(root.Sqrt(&sum), &root).Cmp(&sum) != 0 {
			continue
		}
		found := make(vector, len(amounts))
		for k, amount := range amounts {
			found[k] = big.NewRat(amount, 1)
		}
		found[last] = new(big.Rat).SetFrac(&root, weights[last])
		return found
	}
	return nil
}

// toward lists the points at which the lines from the known points to a target meet the quadric again.
func (q *quadric) toward(target Point) (points []Point) {
	var t vector
	for _, v := range q.vars {
		t = append(t, target.Value(v))
	}
	t = append(t, whole(1))
	image := q.times(t)
	for _, base := range q.known {
		slope := base.dot(image)
		if slope.Sign() == 0 {
			continue
		}
		if at, isFinite := q.point(t.plus(quo(t.dot(image), mul(whole(-2), slope)), base)); isFinite {
			points = append(points, at)
		}
	}
	return points
}
