package interval

import "math/big"

// preciseAngle is quarters*pi/2 + rest, with |rest| <= 1.
type preciseAngle struct {
	quarters *big.Int
	rest     Interval
}

func (p precision) reduce(x *big.Rat) preciseAngle {
	if x.Num().CmpAbs(x.Denom()) <= 0 {
		return preciseAngle{new(big.Int), Exactly(x).Rounded(int(p))}
	}
	// The subtraction cancels the bits before the point, and near a multiple about twice as many as x has.
	cancelled := 2 * min(Exactly(x).Bits(), maxAngleBits)
	quarter := (p + precision(cancelled)).pi().Times(exactly(1, 2))
	ratio := new(big.Rat).Quo(x, quarter.Low)
	k := floor(ratio.Add(ratio, big.NewRat(1, 2)))
	rest := Exactly(x).Plus(quarter.Times(Exactly(new(big.Rat).SetInt(k))).neg())
	return preciseAngle{k, rest.Rounded(int(p))}
}

// quadrant returns the quarters modulo 4.
func (a preciseAngle) quadrant() int64 { return int64(a.quarters.Bit(0) + 2*a.quarters.Bit(1)) }

// sine encloses the sine of the angle plus shift*pi/2. It is taken at one end of the rest, as its slope is at most 1.
func (p precision) sine(a preciseAngle, shift int64) (value Interval) {
	quarters := a.quadrant() + shift
	r := a.rest.Low
	w := new(big.Rat).Mul(r, negative(r))
	if quarters&1 == 0 {
		value = Exactly(r).Times(p.series(w, sineRatio))
	} else {
		value = p.series(w, cosineRatio)
	}
	value = value.Plus(symmetric(new(big.Rat).Sub(a.rest.High, r)))
	if quarters&2 != 0 {
		return value.neg()
	}
	return value
}

// ends reduces each end of x, unless one is too large or they are more than a turn apart.
func (p precision) ends(x Interval) (ends []preciseAngle, between multiples, ok bool) {
	const overATurn = 7
	if x.exceeds(maxAngleBits) || new(big.Rat).Sub(x.High, x.Low).Cmp(integer(overATurn)) > 0 {
		return nil, between, false
	}
	ends = append(ends, p.reduce(x.Low))
	if !x.IsExact() {
		ends = append(ends, p.reduce(x.High))
	}
	from, to := ends[0], ends[len(ends)-1]
	apart := new(big.Int).Sub(to.quarters, from.quarters).Int64()
	return ends, passed(from.quadrant(), from.quadrant()+apart, from.rest.Low.Sign() > 0, to.rest.High.Sign() < 0), true
}

// wave encloses sin(x + shift*pi/2), which is monotone between its peaks.
func (p precision) wave(x Interval, shift int64) Interval {
	bounds := symmetric(integer(1))
	ends, between, ok := p.ends(x)
	if !ok {
		return bounds
	}
	value := p.sine(ends[0], shift)
	for _, end := range ends[1:] {
		value = value.Union(p.sine(end, shift))
	}
	if between.has(1-shift) || value.High.Cmp(bounds.High) > 0 {
		value.High = bounds.High
	}
	if between.has(3-shift) || value.Low.Cmp(bounds.Low) < 0 {
		value.Low = bounds.Low
	}
	return value
}

// tangent rises between its poles, the odd multiples of pi/2.
func (p precision) tangent(x Interval) Interval {
	ends, between, ok := p.ends(x)
	if !ok || between.has(1) || between.has(3) {
		return Unknown()
	}
	at := func(a preciseAngle) Interval { return p.sine(a, 0).Over(p.sine(a, 1)) }
	value := at(ends[0])
	for _, end := range ends[1:] {
		value = value.Union(at(end))
	}
	return value
}
