package interval

import "math"

// Slope encloses the derivative of f on x, given value = f.Range(x). It fails unless f is smooth on x:
// inside its domain, with no jump of floor from one member to another, and with x > 0 for sqrt.
func (f Function) Slope(x, value Float) (Float, bool) {
	switch f {
	case Sin:
		return wave(x, 1), true
	case Cos:
		return wave(x, 2), true
	case Tan:
		return one.Plus(value.Pow(2)), value.IsBounded()
	case Atan:
		return one.Over(one.Plus(x.Pow(2))), true
	case Exp:
		return value, true
	case Log:
		return one.Over(x), x.Low > 0
	case Sqrt:
		return Point(0.5).Over(value), x.Low > 0
	case Tanh:
		return one.Minus(value.Pow(2)), true
	case Floor:
		return Float{}, value.Low == value.High
	}
	return Entire(), false
}

// Series encloses the Taylor coefficients up to an order: element k holds the k-th derivative of f at t, over k!,
// for every t in x. It fails where Slope does.
func (f Function) Series(x Float, order int) ([]Float, bool) {
	value := f.Range(x)
	slope, smooth := f.Slope(x, value)
	if !smooth || order < 0 {
		return nil, false
	}
	c := []Float{value, slope}
	for len(c) <= order {
		c = append(c, f.nextCoefficient(x, c))
	}
	return c[:order+1], true
}

// nextCoefficient continues c, which has at least the value and the slope.
func (f Function) nextCoefficient(x Float, c []Float) Float {
	k := len(c)
	switch {
	case f == Sin || f == Cos:
		return c[k-2].Over(whole(-k * (k - 1)))
	case f == Exp:
		return c[k-1].Over(whole(k))
	// Each coefficient of a logarithm or a root is a power of x, so its factors have their extremes together.
	case f == Log:
		return c[k-1].Over(x).Times(whole(1 - k)).Over(whole(k))
	case f == Sqrt:
		return c[k-1].Over(x).Times(whole(3 - 2*k)).Over(whole(2 * k))
	case f == Atan && k == 2:
		return turning(x, func(x Float) Float {
			return atanCoefficient(x, k).within(x.Neg().Over(one.Plus(x.Pow(2)).Pow(2)))
		})
	case f == Atan:
		return atanCoefficient(x, k)
	case f == Tan && k == 2:
		return c[0].Plus(c[0].Pow(3))
	case f == Tan: // tan' = 1 + tan^2
		return squareCoefficient(c).Over(whole(k))
	case f == Tanh && k == 2:
		return turning(c[0], func(y Float) Float { return y.Times(y.Pow(2).Minus(one)) })
	case f == Tanh:
		// tanh' = 1 - tanh^2. Also tanh(t) is the sum of 1/(t - i*j*pi/2) over all odd j, and the sum of 1/j^2 is pi^2/4.
		bound := two.Over(Pi()).Pow(k - 1)
		return squareCoefficient(c).Over(whole(-k)).within(bound.Times(unit))
	}
	return Float{} // floor is constant on x
}

// squareCoefficient returns the last coefficient of the square of a series.
func squareCoefficient(c []Float) (sum Float) {
	i, j := 0, len(c)-1
	for ; i < j; i, j = i+1, j-1 {
		sum = sum.Plus(c[i].Times(c[j]).Times(two))
	}
	if i == j {
		sum = sum.Plus(c[i].Pow(2))
	}
	return sum
}

// atanCoefficient is sin(k*(atan(x) + pi/2)) / (k * (1 + x^2)^(k/2)).
func atanCoefficient(x Float, k int) Float {
	size := Sqrt.Range(one.Over(one.Plus(x.Pow(2)))).Pow(k)
	return wave(Atan.Range(x).Times(whole(k)), int64(k)).Times(size).Over(whole(k))
}

// turning encloses a function that turns only at 1/sqrt(3) and its negative, as x/(1 + x^2)^2 and y^3 - y do.
func turning(x Float, g func(Float) Float) Float {
	low := Float{x.Low, max(x.Low, -math.MaxFloat64)}
	high := Float{min(x.High, math.MaxFloat64), x.High}
	value := g(low).Hull(g(high))
	turn := one.Over(sqrtAt(3))
	for _, at := range []Float{turn, turn.Neg()} {
		if common, meets := x.Meet(at); meets {
			value = value.Hull(g(common))
		}
	}
	return value
}
