package proof

import (
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/poly"
)

// ErrTooLarge says that checking would pass a limit.
var ErrTooLarge = errors.New("the proof is past a limit")

// Limits on one fact. A few bytes of proof can describe an enormous polynomial.
const (
	maxDegree  = 256
	maxBits    = 1 << 16
	maxProduct = 1 << 20 // pairs of terms in one multiplication
	maxWork    = 1 << 25 // multiplications of short numbers
)

// budget does the polynomial arithmetic of one fact, and refuses a step before it grows too costly.
type budget struct {
	ctx   context.Context
	spent int
}

// spend accounts for count multiplications of numbers with the given lengths.
func (b *budget) spend(count, leftBits, rightBits int) error {
	const shortBits = 512
	b.spent += count * (1 + leftBits/shortBits) * (1 + rightBits/shortBits)
	if b.spent > maxWork {
		return fmt.Errorf("%w: one identity or replay takes more than %d multiplications", ErrTooLarge, maxWork)
	}
	return b.ctx.Err()
}

func (b *budget) addProduct(sum *poly.Sum, p, q poly.Poly) error {
	switch {
	case p.Degree()+q.Degree() > maxDegree:
		return fmt.Errorf("%w: a degree above %d", ErrTooLarge, maxDegree)
	case p.Bits()+q.Bits() > maxBits || sum.Bits() > maxBits:
		return fmt.Errorf("%w: numbers of more than %d bits", ErrTooLarge, maxBits)
	case p.Len()*q.Len() > maxProduct || sum.Len() > maxProduct:
		return fmt.Errorf("%w: a polynomial of more than %d terms", ErrTooLarge, maxProduct)
	}
	if err := b.spend(p.Len()*q.Len()+1, max(p.Bits(), sum.Bits()), q.Bits()); err != nil {
		return err
	}
	sum.AddProduct(p, q)
	return nil
}

func (b *budget) mul(p, q poly.Poly) (poly.Poly, error) {
	var sum poly.Sum
	err := b.addProduct(&sum, p, q)
	return sum.Poly(), err
}

// substitute is poly.Poly.Substitute within the budget.
func (b *budget) substitute(p poly.Poly, v poly.Var, value poly.Poly) (poly.Poly, error) {
	if p.DegreeIn(v) == 0 {
		return p, b.spend(p.Len()/32, 0, 0)
	}
	var sum poly.Sum
	power := poly.Int(1)
	for k, coefficient := range p.Collect(v) {
		var err error
		if k > 0 {
			if power, err = b.mul(power, value); err != nil {
				return p, err
			}
		}
		if err = b.addProduct(&sum, coefficient, power); err != nil {
			return p, err
		}
	}
	return sum.Poly(), nil
}
