package proof

import (
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrTooLarge says that checking would pass a limit.
var ErrTooLarge = errors.New("the proof is past a limit")

// Limits on one fact. A few bytes of proof can describe an enormous polynomial.
const (
	maxDegree  = 256
	maxBits    = 1 << 16
	maxProduct = 1 << 20 // pairs of terms in one multiplication
	maxVolume  = 1 << 29 // bits of all the numbers of one polynomial
	maxWork    = 1 << 25 // multiplications of short numbers
)

const bitsPerMiB = 8 << 20

// budget does the polynomial arithmetic of one fact, and refuses a step before it grows too costly.
type budget struct {
	ctx   context.Context
	spent int
}

// spend accounts for count multiplications of numbers with the given lengths.
func (b *budget) spend(count, leftBits, rightBits int) error {
	// Up to this length, a multiplication costs little more than allocating its result.
	const shortBits = 512
	b.spent += count * (1 + leftBits/shortBits) * (1 + rightBits/shortBits)
	if b.spent > maxWork {
		return fmt.Errorf("%w: one identity or replay takes more than %d multiplications", ErrTooLarge, maxWork)
	}
	return b.ctx.Err()
}

// admit refuses a polynomial that would have too many terms, or numbers that are too long.
func admit(terms, bits int) error {
	switch {
	case bits > maxBits:
		return fmt.Errorf("%w: numbers of more than %d bits", ErrTooLarge, maxBits)
	case terms > maxProduct:
		return fmt.Errorf("%w: a polynomial of more than %d terms", ErrTooLarge, maxProduct)
	case terms*bits > maxVolume:
		return fmt.Errorf("%w: a polynomial of more than %d MiB", ErrTooLarge, maxVolume/bitsPerMiB)
	}
	return nil
}

func (b *budget) addProduct(sum *poly.Sum, p, q poly.Poly) error {
	if p.Degree()+q.Degree() > maxDegree {
		return fmt.Errorf("%w: a degree above %d", ErrTooLarge, maxDegree)
	}
	pairs := p.Len() * q.Len()
	pBits := p.Bits()
	qBits := q.Bits()
	if err := admit(pairs+sum.Len(), pBits+qBits+sum.Bits()); err != nil {
		return err
	}
	if err := b.spend(pairs+1, max(pBits, sum.Bits()), qBits); err != nil {
		return err
	}
	// A new factor in the common denominator multiplies every term so far.
	if rescaled := sum.AddProduct(p, q); rescaled {
		return b.spend(sum.Len(), sum.Bits(), pBits+qBits)
	}
	return nil
}

func (b *budget) mul(p, q poly.Poly) (poly.Poly, error) {
	var sum poly.Sum
	err := b.addProduct(&sum, p, q)
	return sum.Poly(), err
}

// looksPerMultiplication prices the terms that are only looked through.
const looksPerMultiplication = 32

// rewrite makes a change within the budget.
func (b *budget) rewrite(r *poly.Rewriting, change Change) error {
	if err := r.SubstituteBy(change.Var, change.Value, b.substitute); err != nil {
		return err
	}
	looked := r.Looked
	r.Looked = 0
	return b.spend(1+looked/(2*looksPerMultiplication), 0, 0)
}

// substitute is poly.Poly.Substitute within the budget.
func (b *budget) substitute(p poly.Poly, v poly.Var, value poly.Poly) (poly.Poly, error) {
	if p.DegreeIn(v) == 0 {
		return p, b.spend(1+p.Len()/looksPerMultiplication, 0, 0)
	}
	var sum poly.Sum
	parts := p.Collect(v)
	power := poly.Int(1)
	for _, coefficient := range parts[1:] {
		var err error
		if power, err = b.mul(power, value); err != nil {
			return p, err
		}
		if err = b.addProduct(&sum, coefficient, power); err != nil {
			return p, err
		}
	}
	return b.add(parts[0], sum.Poly())
}

// total is poly.Total within the budget.
func (b *budget) total(summands []poly.Poly) (poly.Poly, error) {
	if len(summands) == 1 {
		return summands[0], nil
	}
	var sum poly.Sum
	for _, p := range summands {
		if err := b.addProduct(&sum, p, poly.Int(1)); err != nil {
			return p, err
		}
	}
	return sum.Poly(), nil
}

func (b *budget) add(p, q poly.Poly) (poly.Poly, error) {
	if err := admit(p.Len()+q.Len(), p.Bits()+q.Bits()); err != nil {
		return p, err
	}
	return p.Add(q), b.spend(p.Len()+q.Len(), p.Bits(), q.Bits())
}
