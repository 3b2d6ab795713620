package poly

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// Limits on stored text, which bound the cost of reading it.
const (
	maxStoredDigits = 20000
	maxStoredDegree = 256
	maxSwelling     = 1024 // bits held for each byte of text
)

// bitsPerDigit is log2(10), rounded up.
const bitsPerDigit = 4

// String gives the stored form, such as "3/2*v0^2*v1 - v2 + 1".
func (p Poly) String() string {
	return p.format(func(v Var) string { return "v" + strconv.Itoa(int(v)) }, (*big.Rat).RatString)
}

// Format writes p exactly in the manifest language, with the given names.
func (p Poly) Format(name func(Var) string) string { return p.format(name, FormatNumber) }

// FormatNumber writes c as a decimal if it has one that ends, and otherwise as a fraction.
func FormatNumber(c *big.Rat) string {
	if digits, exact := c.FloatPrec(); exact {
		return c.FloatString(digits)
	}
	return c.RatString()
}

func (p Poly) format(name func(Var) string, number func(*big.Rat) string) string {
	if p.IsZero() {
		return "0"
	}
	var text strings.Builder
	for monomial, coefficient := range p.Terms() {
		switch negative := coefficient.Sign() < 0; {
		case negative && text.Len() == 0:
			text.WriteString("-")
		case negative:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		}
		var factors []string
		if magnitude := number(coefficient.Abs(coefficient)); magnitude != "1" || monomial == One {
			factors = append(factors, magnitude)
		}
		for v, exponent := range monomial.Powers() {
			factor := name(v)
			if exponent > 1 {
				factor += "^" + strconv.Itoa(exponent)
			}
			factors = append(factors, factor)
		}
		text.WriteString(strings.Join(factors, "*"))
	}
	return text.String()
}

// MarshalText writes the stored form.
func (p Poly) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the stored form.
func (p *Poly) UnmarshalText(text []byte) (err error) {
	*p, err = Parse(string(text))
	return err
}

// Parse reads the form that String writes.
func Parse(text string) (Poly, error) {
	var sum Sum
	for word := range strings.SplitSeq(strings.ReplaceAll(text, " - ", " + -"), " + ") {
		t, err := parseTerm(word)
		if err != nil {
			return Poly{}, fmt.Errorf("term %.40q of a polynomial: %w", word, err)
		}
		sum.Add(t)
		if sum.denominator.BitLen() > bitsPerDigit*maxStoredDigits {
			return Poly{}, fmt.Errorf("a polynomial's common denominator has more than %d digits", maxStoredDigits)
		}
		// Every term is held over the common denominator.
		if sum.Len()*sum.Bits() > maxSwelling*len(text) {
			return Poly{}, errors.New("a polynomial has too many unrelated denominators for its length")
		}
	}
	return sum.Poly(), nil
}

func parseTerm(text string) (Poly, error) {
	text, negative := strings.CutPrefix(text, "-")
	factors := strings.Split(text, "*")
	coefficient := big.NewRat(1, 1)
	monomial := One
	if !strings.HasPrefix(text, "v") {
		var err error
		if coefficient, err = ParseNumber(factors[0]); err != nil {
			return Poly{}, err
		}
		factors = factors[1:]
	}
	for _, factor := range factors {
		power, err := parsePower(factor)
		if err != nil {
			return Poly{}, err
		}
		monomial = monomial.Mul(power)
		if monomial.Degree() > maxStoredDegree {
			return Poly{}, fmt.Errorf("the degree is above %d", maxStoredDegree)
		}
	}
	if negative {
		coefficient.Neg(coefficient)
	}
	return Term(coefficient, monomial), nil
}

func parsePower(text string) (Monomial, error) {
	base, power, raised := strings.Cut(text, "^")
	if !raised {
		power = "1"
	}
	index, named := strings.CutPrefix(base, "v")
	v, badIndex := strconv.ParseUint(index, 10, 24)
	exponent, badExponent := strconv.ParseUint(power, 10, 16)
	if !named || badIndex != nil || badExponent != nil || exponent > maxStoredDegree {
		return One, fmt.Errorf("want a variable such as v3 or v3^2, of degree at most %d", maxStoredDegree)
	}
	return Power(Var(v), int(exponent)), nil
}

// ParseNumber reads an integer or a fraction of integers. Unlike big.Rat it takes no exponent, with
// which a few bytes could name an enormous number.
func ParseNumber(text string) (*big.Rat, error) {
	if len(text) > 2*maxStoredDigits {
		return nil, fmt.Errorf("a number has more than %d digits", maxStoredDigits)
	}
	top, bottom, fraction := strings.Cut(text, "/")
	if !fraction {
		bottom = "1"
	}
	numerator, goodTop := new(big.Int).SetString(top, 10)
	denominator, goodBottom := new(big.Int).SetString(bottom, 10)
	if !goodTop || !goodBottom || denominator.Sign() <= 0 {
		return nil, errors.New("want an integer or a fraction such as -3/2")
	}
	return new(big.Rat).SetFrac(numerator, denominator), nil
}

// Number is an immutable rational that is stored as ParseNumber reads it. The zero value is 0.
type Number struct{ value *big.Rat }

// NewNumber returns a copy of c.
func NewNumber(c *big.Rat) Number { return Number{new(big.Rat).Set(c)} }

// Rat returns a fresh copy of the value.
func (n Number) Rat() *big.Rat {
	if n.value == nil {
		return new(big.Rat)
	}
	return new(big.Rat).Set(n.value)
}

// IsZero reports whether n is 0.
func (n Number) IsZero() bool { return n.value == nil || n.value.Sign() == 0 }

// MarshalText writes the stored form.
func (n Number) MarshalText() ([]byte, error) { return []byte(n.Rat().RatString()), nil }

// UnmarshalText reads the stored form.
func (n *Number) UnmarshalText(text []byte) (err error) {
	if n.value, err = ParseNumber(string(text)); err != nil {
		return fmt.Errorf("number %.40q: %w", text, err)
	}
	return nil
}
