package finite

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

const (
	// maxBits bounds the length of a computed number.
	maxBits = 1 << 14
	// termBits is the precision to which a function is enclosed.
	termBits = 256
)

// Number is a short fraction in lowest terms, or else an enclosure, which is exact for a long fraction.
// Two short ones cannot overflow 64 bits in a sum or a product.
type Number struct {
	num, den int32
	wide     *interval.Interval
}

// The values of a condition are numbers too.
var (
	zero    = Number{num: 0, den: 1}
	one     = Number{num: 1, den: 1}
	unknown = Number{wide: &interval.Interval{}}
)

func truth(holds bool) Number {
	if holds {
		return one
	}
	return zero
}

// fraction takes a positive denominator.
func fraction(num, den int64) Number {
	if den != 1 {
		divisor, rest := den, max(num, -num)
		for rest != 0 {
			divisor, rest = rest, divisor%rest
		}
		num, den = num/divisor, den/divisor
	}
	if max(num, -num, den) > math.MaxInt32 {
		return exactly(big.NewRat(num, den))
	}
	return Number{num: int32(num), den: int32(den)}
}

func exactly(c *big.Rat) Number { return enclosed(interval.Exactly(c)) }

func enclosed(x interval.Interval) Number {
	const shortBits = 31
	switch {
	case x.IsUnknown():
		return unknown
	case x.IsExact() && x.Bits() <= shortBits:
		return Number{num: int32(x.Low.Num().Int64()), den: int32(x.Low.Denom().Int64())}
	}
	return Number{wide: &x}
}

func (x Number) interval() interval.Interval {
	if x.wide != nil {
		return *x.wide
	}
	return interval.Exactly(big.NewRat(int64(x.num), int64(x.den)))
}

func (x Number) isExact() bool { return x.wide == nil || x.wide.IsExact() }

// Rat returns the value of an exact number.
func (x Number) Rat() *big.Rat { return x.interval().Low }

// IsTrue reports whether the value of a condition is known to be true.
func (x Number) IsTrue() bool { return x == one }

// IsFalse reports whether it is known to be false.
func (x Number) IsFalse() bool { return x == zero }

// admitBits refuses numbers that would be too long, and reports whether to go on.
func (m *Meter) admitBits(bits int) bool {
	if bits > maxBits {
		m.Fail(fmt.Errorf("%w: its numbers grow beyond %d bits", ErrTooLarge, maxBits))
	}
	return m.err == nil
}

// slowly applies an operation on intervals, within the limits.
func (m *Meter) slowly(operation func(x, y interval.Interval) interval.Interval, x, y Number) Number {
	const allocationWork, bitsPerWord, workPerWord = 100, 64, 40
	a, b := x.interval(), y.interval()
	bits := a.Bits() + b.Bits()
	words := bits / bitsPerWord
	if !m.admitBits(bits) || !m.Spend(allocationWork+words*(workPerWord+words)) {
		return unknown
	}
	return enclosed(operation(a, b))
}

func (m *Meter) plus(x, y Number) Number {
	if x == unknown || y == unknown {
		return unknown
	}
	if x.wide != nil || y.wide != nil {
		return m.slowly(interval.Interval.Plus, x, y)
	}
	return fraction(int64(x.num)*int64(y.den)+int64(y.num)*int64(x.den), int64(x.den)*int64(y.den))
}

func (m *Meter) times(x, y Number) Number {
	if x.wide != nil || y.wide != nil {
		return m.slowly(interval.Interval.Times, x, y)
	}
	return fraction(int64(x.num)*int64(y.num), int64(x.den)*int64(y.den))
}

func (m *Meter) over(x, y Number) Number {
	if x.wide != nil || y.wide != nil || y.num <= 0 {
		return m.slowly(interval.Interval.Over, x, y)
	}
	return fraction(int64(x.num)*int64(y.den), int64(x.den)*int64(y.num))
}

func (m *Meter) call(f interval.Function, x Number) Number {
	if f == interval.Floor && x.wide == nil {
		whole := x.num / x.den
		if x.num%x.den < 0 {
			whole--
		}
		return Number{num: whole, den: 1}
	}
	const seriesWork = 1 << 15
	if f != interval.Floor {
		m.Spend(seriesWork)
	}
	return m.slowly(func(a, _ interval.Interval) interval.Interval { return f.Enclose(a, termBits) }, x, zero)
}

// compare says whether x - y has one of the signs. An enclosure may leave that unknown.
func (m *Meter) compare(x, y Number, signs model.Signs) Number {
	if x.wide == nil && y.wide == nil {
		return truth(signs&model.SignOf(cmp.Compare(int64(x.num)*int64(y.den), int64(y.num)*int64(x.den))) != 0)
	}
	if x == unknown {
		return unknown
	}
	difference := m.plus(x, m.times(y, Number{num: -1, den: 1})).interval()
	if difference.IsUnknown() {
		return unknown
	}
	var possible model.Signs
	for sign := difference.Low.Sign(); sign <= difference.High.Sign(); sign++ {
		possible |= model.SignOf(sign)
	}
	if possible&signs != 0 && possible&^signs != 0 {
		return unknown
	}
	return truth(possible&signs != 0)
}

// codec writes lists of numbers as short strings, which are equal just when the lists are.
type codec struct {
	meter *Meter
	names names
	wide  []Number
}

// A number is written as a numerator with a bit that says whether a denominator follows. The denominator 0 makes the
// numerator a place in the list of enclosures.
func (c *codec) write(text []byte, x Number) []byte {
	if x.wide != nil {
		name := fmt.Append(nil, x.wide.Low, x.wide.High)
		c.meter.Spend(lookupWork * len(name))
		place, isNew := c.names.intern(c.meter, name)
		if isNew {
			c.meter.Store(2*entryBytes + len(name))
			c.wide = append(c.wide, x)
		}
		x = Number{num: place}
	}
	if x.den == 1 {
		return binary.AppendVarint(text, int64(x.num)<<1)
	}
	return binary.AppendVarint(binary.AppendVarint(text, int64(x.num)<<1|1), int64(x.den))
}

func (c *codec) read(numbers []Number, text []byte) []Number {
	next := func() int64 {
		value, length := binary.Varint(text)
		text = text[length:]
		return value
	}
	for len(text) > 0 {
		first := next()
		x := Number{num: int32(first >> 1), den: 1}
		if first&1 == 1 {
			x.den = int32(next())
		}
		if x.den == 0 {
			x = c.wide[x.num]
		}
		numbers = append(numbers, x)
	}
	return numbers
}
