package interval

import "math"

// The first 33 bits of pi/2, the next 33, and the rest. Up to 2^20 times, the first two have exact multiples.
const (
	quarterHead = 0x1.921fb544p0
	quarterNext = 0x1.0b4611a6p-34
)

var quarterTail = near(math.Pi/2 - quarterHead - quarterNext)

// maxAngle keeps the rounding errors of a reduction under 0.01.
const maxAngle = 0x1p40

// angle is quarters*pi/2 + rest, with |rest| <= 0.8.
type angle struct {
	quarters int64
	rest     Float
}

func reduce(x float64) angle {
	k := Point(math.Round(float64(x * (2 / math.Pi))))
	rest := Point(x).Minus(k.Times(Point(quarterHead))).Minus(k.Times(Point(quarterNext))).Minus(k.Times(quarterTail))
	return angle{int64(k.Low), rest}
}

// sine encloses the sine of the angle plus shift*pi/2.
func (a angle) sine(shift int64) (value Float) {
	quarters := a.quarters + shift
	w := a.rest.Pow(2).Neg()
	if quarters&1 == 0 {
		value = a.rest.Times(sineSeries.at(w))
	} else {
		value = cosineSeries.at(w)
	}
	if quarters&2 != 0 {
		return value.Neg()
	}
	return value
}

// multiples are the numbers k*pi/2 for k from first to last.
type multiples struct{ first, last int64 }

// passed returns the multiples that may lie between two angles, given the nearest to each and on which side it lies.
func passed(from, to int64, startsAfter, endsBefore bool) multiples {
	if startsAfter {
		from++
	}
	if endsBefore {
		to--
	}
	return multiples{from, to}
}

// has reports whether some k equals the residue modulo 4.
func (m multiples) has(residue int64) bool { return m.first+(residue-m.first)&3 <= m.last }

// arc reduces both ends of x, unless one is too large.
func arc(x Float) (from, to angle, between multiples, ok bool) {
	if x.Low < -maxAngle || x.High > maxAngle {
		return from, to, between, false
	}
	from = reduce(x.Low)
	to = from
	if x.High != x.Low {
		to = reduce(x.High)
	}
	return from, to, passed(from.quarters, to.quarters, from.rest.Low > 0, to.rest.High < 0), true
}

// wave encloses sin(x + shift*pi/2), which is monotone between its peaks.
func wave(x Float, shift int64) Float {
	from, to, between, ok := arc(x)
	peak, trough := between.has(1-shift), between.has(3-shift)
	if !ok || peak && trough {
		return unit
	}
	value := from.sine(shift)
	if to != from {
		value = value.Hull(to.sine(shift))
	}
	if peak {
		value.High = 1
	}
	if trough {
		value.Low = -1
	}
	return value.within(unit)
}

// tangent rises between its poles, the odd multiples of pi/2.
func tangent(x Float) Float {
	from, to, between, ok := arc(x)
	if !ok || between.has(1) || between.has(3) {
		return Entire()
	}
	return Float{from.sine(0).Over(from.sine(1)).Low, to.sine(0).Over(to.sine(1)).High}
}
