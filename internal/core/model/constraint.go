package model

import (
	"fmt"
	"math/big"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Signs is a set of signs that a polynomial may take.
type Signs uint8

// The signs, and the unions of them that have a comparison.
const (
	Negative Signs = 1 << iota
	Zero
	Positive

	NonPositive = Negative | Zero
	NonNegative = Zero | Positive
	NonZero     = Negative | Positive
	AnySign     = Negative | Zero | Positive
)

var comparisons = [AnySign + 1]string{
	Negative: "<", NonPositive: "<=", Zero: "==", NonZero: "!=", NonNegative: ">=", Positive: ">",
}

// SignOf turns -1, 0 or 1 into a sign.
func SignOf(sign int) Signs { return 1 << (sign + 1) }

// Mirror returns the signs of -p, given those of p.
func (s Signs) Mirror() Signs { return s&Zero | s&Negative<<2 | s&Positive>>2 }

// String returns the comparison with 0 that allows just these signs.
func (s Signs) String() string { return comparisons[s] }

// Constraint says which signs a polynomial takes. The polynomial is primitive, so that the same
// condition in other units is the same constraint.
type Constraint struct {
	poly  poly.Poly
	key   string
	signs Signs
}

// NewConstraint says that p takes one of the given signs.
func NewConstraint(p poly.Poly, signs Signs) Constraint {
	primitive, sign := p.Primitive()
	if sign < 0 {
		signs = signs.Mirror()
	}
	return Constraint{primitive, primitive.String(), signs}
}

// Poly returns the primitive polynomial.
func (c Constraint) Poly() poly.Poly { return c.poly }

// Signs returns the signs that Poly may take.
func (c Constraint) Signs() Signs { return c.signs }

// Key is the same for two constraints just when Poly is.
func (c Constraint) Key() string { return c.key }

// WithSigns returns another constraint on the same polynomial.
func (c Constraint) WithSigns(signs Signs) Constraint { return Constraint{c.poly, c.key, signs} }

// Oriented returns g such that the constraint reads g >= 0, g > 0, g == 0 or g != 0.
func (c Constraint) Oriented() poly.Poly {
	if c.signs == Negative || c.signs == NonPositive {
		return c.poly.Neg()
	}
	return c.poly
}

// IsStrict reports whether the constraint reads g > 0.
func (c Constraint) IsStrict() bool { return c.signs == Negative || c.signs == Positive }

// IsEquality reports whether the constraint reads g == 0.
func (c Constraint) IsEquality() bool { return c.signs == Zero }

// String gives the stored form, such as "2*v0 - 1 <= 0".
func (c Constraint) String() string { return c.key + " " + c.signs.String() + " 0" }

// Format writes the constraint in the manifest language, with its constant on the right.
func (c Constraint) Format(name func(poly.Var) string) string {
	scaled := c.poly.Scale(c.ReadableScale())
	constant := poly.Constant(scaled.Coefficient(poly.One))
	return scaled.Sub(constant).Format(name) + " " + c.signs.String() + " " + constant.Neg().Format(name)
}

// ReadableScale is the positive factor that brings the first coefficient of Poly to 1 if that is short
// to write, and otherwise the power of ten that brings it near 1.
func (c Constraint) ReadableScale() *big.Rat {
	p := c.poly
	for _, first := range p.Terms() {
		inverse := new(big.Rat).Inv(first)
		unitLead := p.Scale(inverse).Format(func(poly.Var) string { return "" })
		ten := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(first.RatString())-1)), nil)
		decimal := new(big.Rat).SetFrac(big.NewInt(1), ten)
		if len(p.Vars()) == 1 && p.Degree() == 1 ||
			len(unitLead) <= len(p.Scale(decimal).Format(func(poly.Var) string { return "" })) {
			return inverse
		}
		return decimal
	}
	return big.NewRat(1, 1)
}

// MarshalText writes the stored form.
func (c Constraint) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads the stored form.
func (c *Constraint) UnmarshalText(text []byte) error {
	for signs := Negative; signs < AnySign; signs++ {
		if left, found := strings.CutSuffix(string(text), " "+signs.String()+" 0"); found {
			p, err := poly.Parse(left)
			*c = NewConstraint(p, signs)
			return err
		}
	}
	return fmt.Errorf("constraint %.60q does not end in a comparison with 0", text)
}
