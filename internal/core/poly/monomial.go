package poly

import (
	"cmp"
	"iter"
	"strings"
)

// Var numbers a variable.
type Var int

// MaxVar and MaxExponent are the largest values that a Monomial can hold.
const (
	MaxVar      = 1<<24 - 1
	MaxExponent = 1<<16 - 1
)

// Monomial is a product of powers of variables. It is comparable, so it can key a map.
// Each power takes five bytes, three for the variable and two for the exponent, in rising order of variable.
type Monomial string

// One is the empty product.
const One Monomial = ""

const powerBytes = 5

// Power returns v to the given exponent.
func Power(v Var, exponent int) Monomial {
	if exponent == 0 {
		return One
	}
	return Monomial(appendPower(nil, v, exponent))
}

func appendPower(b []byte, v Var, exponent int) []byte {
	if v < 0 || v > MaxVar || exponent > MaxExponent {
		// Wrapping round would change the polynomial. Callers bound their input long before this.
		panic("poly: variable or exponent out of range")
	}
	return append(b, byte(v>>16), byte(v>>8), byte(v), byte(exponent>>8), byte(exponent))
}

func (m Monomial) first() (Var, int) {
	return Var(m[0])<<16 | Var(m[1])<<8 | Var(m[2]), int(m[3])<<8 | int(m[4])
}

// Powers yields each variable with its exponent, in rising order of variable.
func (m Monomial) Powers() iter.Seq2[Var, int] {
	return func(yield func(Var, int) bool) {
		for rest := m; rest != One; rest = rest[powerBytes:] {
			if !yield(rest.first()) {
				return
			}
		}
	}
}

// Degree returns the sum of the exponents.
func (m Monomial) Degree() int {
	degree := 0
	for i := powerBytes - 1; i < len(m); i += powerBytes {
		degree += int(m[i-1])<<8 | int(m[i])
	}
	return degree
}

// Exponent returns the exponent of v, which is 0 if v does not occur.
func (m Monomial) Exponent(v Var) int {
	for u, exponent := range m.Powers() {
		if u == v {
			return exponent
		}
	}
	return 0
}

// Without returns m with the power of v removed.
func (m Monomial) Without(v Var) Monomial {
	for i := 0; i < len(m); i += powerBytes {
		if u, _ := m[i:].first(); u == v {
			return m[:i] + m[i+powerBytes:]
		}
	}
	return m
}

// Mul returns the product of m and n.
func (m Monomial) Mul(n Monomial) Monomial {
	if m == One || n == One {
		return m + n
	}
	const usualPowers = 16 // a product with no more is built on the stack
	var buffer [usualPowers * powerBytes]byte
	product := buffer[:0]
	for m != One && n != One {
		u, a := m.first()
		v, b := n.first()
		switch {
		case u < v:
			product = append(product, m[:powerBytes]...)
			m = m[powerBytes:]
		case v < u:
			product = append(product, n[:powerBytes]...)
			n = n[powerBytes:]
		default:
			product = appendPower(product, u, a+b)
			m = m[powerBytes:]
			n = n[powerBytes:]
		}
	}
	return Monomial(append(append(product, m...), n...))
}

// Over returns m divided by n, if n divides it.
func (m Monomial) Over(n Monomial) (quotient Monomial, divides bool) {
	var rest []byte
	for v, exponent := range m.Powers() {
		if left := exponent - n.Exponent(v); left > 0 {
			rest = appendPower(rest, v, left)
		}
	}
	quotient = Monomial(rest)
	return quotient, quotient.Degree()+n.Degree() == m.Degree()
}

// Divisors lists the monomials that divide m.
func (m Monomial) Divisors() []Monomial {
	divisors := []Monomial{One}
	for v, exponent := range m.Powers() {
		for _, divisor := range divisors {
			for k := range exponent {
				divisors = append(divisors, divisor.Mul(Power(v, k+1)))
			}
		}
	}
	return divisors
}

// Halves splits m into two factors that are as alike as can be. The second has the higher degree, if either does.
func (m Monomial) Halves() (low, high Monomial) {
	for v, exponent := range m.Powers() {
		share := exponent / 2
		if exponent%2 == 1 && low.Degree() < high.Degree() {
			share++
		}
		low = low.Mul(Power(v, share))
		high = high.Mul(Power(v, exponent-share))
	}
	return low, high
}

// Compare orders monomials as they are printed: higher degree first, then the higher power of the
// lowest variable.
func (m Monomial) Compare(n Monomial) int {
	if c := cmp.Compare(n.Degree(), m.Degree()); c != 0 {
		return c
	}
	for ; m != One && n != One; m, n = m[powerBytes:], n[powerBytes:] {
		u, a := m.first()
		v, b := n.first()
		if c := cmp.Or(cmp.Compare(u, v), cmp.Compare(b, a)); c != 0 {
			return c
		}
	}
	return strings.Compare(string(m), string(n))
}

// Monomials lists every monomial in vars of at most the given degree, by rising degree.
func Monomials(vars []Var, degree int) []Monomial {
	all := []Monomial{One}
	// lowest[i] is the first variable that may still extend all[i], so that none is listed twice.
	lowest := []int{0}
	for from := 0; degree > 0; degree-- {
		to := len(all)
		for i := from; i < to; i++ {
			for j := lowest[i]; j < len(vars); j++ {
				all = append(all, all[i].Mul(Power(vars[j], 1)))
				lowest = append(lowest, j)
			}
		}
		from = to
	}
	return all
}
