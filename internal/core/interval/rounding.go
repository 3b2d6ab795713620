package interval

import "math"

// Directed rounding, from IEEE 754's rounding to nearest and an exact test of which way that went.
// Each product is converted to float64, which forbids the compiler to fuse it with a sum.

// below returns the next number under x, which is not -Inf.
func below(x float64) float64 {
	switch {
	case x > 0:
		return math.Float64frombits(math.Float64bits(x) - 1)
	case x < 0:
		return math.Float64frombits(math.Float64bits(x) + 1)
	}
	return -math.SmallestNonzeroFloat64
}

func above(x float64) float64 { return -below(-x) }

// sumDown rounds a + b down. Taking the larger operand from the rounded sum is exact (Dekker), and taking the
// smaller cannot err to the wrong side, as rounding is monotone. An overflow to +Inf steps down to the largest number.
func sumDown(a, b float64) float64 {
	sum := a + b
	if sum-a > b || sum-b > a {
		return below(sum)
	}
	return sum
}

// excess has the sign of a*b - c, where a factor is 0 or the product rounds to about c. It is NaN for Inf - Inf.
func excess(a, b, c float64) float64 {
	const (
		// A product has 106 bits, so above this its last bit does not underflow.
		tiny = 0x1p-900
		// Times the square of this, every product is a multiple of the least positive number.
		scale = 0x1p537
	)
	switch {
	case math.Abs(c) >= tiny:
		return math.FMA(a, b, -c)
	case a == 0 || b == 0:
		return -c
	}
	return math.FMA(float64(a*scale), float64(b*scale), -float64(float64(c*scale)*scale))
}

// productDown rounds a * b down. An infinite end stands for finite members, so 0 times it is 0.
func productDown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	product := float64(a * b)
	if excess(a, b, product) < 0 {
		return below(product)
	}
	return product
}

func productUp(a, b float64) float64 { return -productDown(-a, b) }

// quotientDown rounds a / b down, for b > 0.
func quotientDown(a, b float64) float64 {
	if math.IsInf(b, 1) {
		return 0
	}
	quotient := float64(a / b)
	if excess(quotient, b, a) > 0 {
		return below(quotient)
	}
	return quotient
}

// sqrtAt encloses the root of x >= 0.
func sqrtAt(x float64) Float {
	root := math.Sqrt(x)
	switch over := excess(root, root, x); {
	case over > 0:
		return Float{below(root), root}
	case over < 0:
		return Float{root, above(root)}
	}
	return Float{root, root}
}
