package sos

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

const (
	guardBits = 18 // how far below the margin the rounding errors lie
	maxBits   = 52 // all that a float has
	sliceBits = 3  // the strict part takes an eighth of the reserve
)

// draft is an identity with exact multipliers. Each Gram matrix is L*L' for a rounded factor L, plus a
// small remainder, which takes up the errors and must stay diagonally dominant.
type draft struct {
	*identity
	factored   [][]proof.Square
	remainders []remainder
	multiples  []poly.Poly
}

// remainder is the lower triangle of a symmetric matrix, in which nil stands for 0.
type remainder [][]*big.Rat

func (r remainder) add(i, j int, c *big.Rat) {
	if r[i][j] == nil {
		r[i][j] = new(big.Rat)
	}
	r[i][j].Add(r[i][j], c)
}

// reserveExponent gives the power of two that goes to the remainder, which is between 3/8 and 3/4 of the margin.
func reserveExponent(margin float64) int { return math.Ilogb(0.75 * margin) }

// roundingBits is how many binary places the factors keep.
func roundingBits(margin float64) int { return min(guardBits-reserveExponent(margin), maxBits) }

// newDraft rounds a solution of the centred program, and returns what the identity then leaves.
func newDraft(ctx context.Context, id *identity, solution *sdp.Solution, margin float64) (*draft, poly.Poly, error) {
	reserve := numeric.PowerOfTwo(reserveExponent(margin))
	bits := roundingBits(margin)
	d := &draft{identity: id}
	for _, x := range solution.Blocks {
		squares, err := roundedFactor(x, margin-numeric.Float(reserve), bits)
		if err != nil {
			return nil, poly.Poly{}, err
		}
		rest := make(remainder, x.SymmetricDim())
		for i := range rest {
			rest[i] = make([]*big.Rat, i+1)
			rest.add(i, i, reserve)
		}
		d.factored = append(d.factored, squares)
		d.remainders = append(d.remainders, rest)
	}
	values := solution.Free
	for _, m := range id.free {
		var sum poly.Sum
		for i, b := range m.basis {
			sum.Add(b.Scale(numeric.OnGrid(new(big.Rat).SetFloat64(values[i]), -bits)))
		}
		d.multiples = append(d.multiples, sum.Poly())
		values = values[len(m.basis):]
	}
	residual, err := d.residual(ctx, reserve)
	return d, residual, err
}

// round makes a solution of the centred program exact. The fact's indices are those of the region's members.
func round(ctx context.Context, id *identity, solution *sdp.Solution, margin float64, positive part) (*proof.Fact, error) {
	d, residual, err := newDraft(ctx, id, solution, margin)
	if err != nil {
		return nil, err
	}
	if err := d.absorb(ctx, direct{}, residual); err != nil {
		return nil, err
	}
	return d.fact(positive, numeric.PowerOfTwo(reserveExponent(margin)-sliceBits))
}

// roundToSlack is round for a margin so small that the solver took it for a face of the cone. It is then left over as
// a positive number, which no unknown of that face can take up, and which is itself the contradiction.
func roundToSlack(ctx context.Context, id *identity, solution *sdp.Solution, margin float64) (*proof.Fact, error) {
	d, residual, err := newDraft(ctx, id, solution, margin)
	if err != nil {
		return nil, err
	}
	one := poly.Int(1)
	slack := new(big.Rat)
	if err := d.absorb(ctx, direct{poly.One: {one, func(c *big.Rat) { slack.Add(slack, c) }}}, residual); err != nil {
		return nil, err
	}
	if slack.Sign() <= 0 {
		return nil, ErrRounding
	}
	return d.scaled(nil, slack)
}

// roundedFactor writes x + shift*I, nearly, as squares with integer rows.
func roundedFactor(x *mat.SymDense, shift float64, bits int) ([]proof.Square, error) {
	n := x.SymmetricDim()
	shifted := mat.NewSymDense(n, nil)
	shifted.CopySym(x)
	for i := range n {
		shifted.SetSym(i, i, x.At(i, i)+shift)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(shifted) {
		return nil, ErrRounding
	}
	upper := cholesky.RawU()
	weight := poly.NewNumber(numeric.PowerOfTwo(-2 * bits))
	squares := make([]proof.Square, n)
	for k := range squares {
		squares[k] = proof.Square{Weight: weight, Row: make([]int64, n)}
		for j := k; j < n; j++ {
			squares[k].Row[j] = int64(math.Round(math.Ldexp(upper.At(k, j), bits)))
		}
	}
	return squares, nil
}

// residual multiplies out the identity while each remainder is still reserve*I.
func (d *draft) residual(ctx context.Context, reserve *big.Rat) (poly.Poly, error) {
	var sum poly.Sum
	for k, m := range d.squares {
		term := proof.Term{Basis: m.basis, Squares: d.factored[k]}
		squares, err := term.SumOfSquares(ctx)
		if err != nil {
			return poly.Poly{}, rejection(ctx, err)
		}
		var diagonal poly.Sum
		for _, b := range m.basis {
			diagonal.AddProduct(b, b)
		}
		sum.AddProduct(squares.Add(diagonal.Poly().Scale(reserve)), m.g)
	}
	for k, m := range d.free {
		sum.AddProduct(d.multiples[k], m.g)
	}
	return sum.Poly(), nil
}

// fact takes slice times the positive part out of its remainder, and scales the identity so that
// this part is the bare product of strict constraints.
func (d *draft) fact(positive part, slice *big.Rat) (*proof.Fact, error) {
	for _, i := range positive.positions {
		d.remainders[positive.block].add(i, i, new(big.Rat).Neg(slice))
	}
	unit := new(big.Rat).Mul(slice, d.squares[positive.block].scale)
	return d.scaled(d.squares[positive.block].factors, unit.Mul(unit, positive.scale))
}

// scaled divides the identity by the weight of its positive part, a product of members.
func (d *draft) scaled(positive []int, unit *big.Rat) (*proof.Fact, error) {
	fact := &proof.Fact{Positive: positive}
	for k, m := range d.squares {
		small, dominant := d.remainders[k].squares()
		if !dominant {
			return nil, ErrRounding
		}
		squares := slices.Concat(d.factored[k], small)
		scale := new(big.Rat).Quo(m.scale, unit)
		for i := range squares {
			squares[i].Weight = poly.NewNumber(new(big.Rat).Mul(squares[i].Weight.Rat(), scale))
		}
		fact.Terms = append(fact.Terms, compact(proof.Term{Factors: m.factors, Basis: m.basis, Squares: squares}))
	}
	for k, m := range d.free {
		if by := d.multiples[k].Scale(new(big.Rat).Quo(m.scale, unit)); !by.IsZero() {
			fact.Multiples = append(fact.Multiples, proof.Multiple{Of: m.factors[0], By: by})
		}
	}
	return fact, nil
}

// compact stores a multiplier whose basis is just 1 as a number.
func compact(term proof.Term) proof.Term {
	if len(term.Basis) != 1 || !term.Basis[0].Equal(poly.Int(1)) {
		return term
	}
	sum := new(big.Rat)
	for _, square := range term.Squares {
		root := big.NewRat(square.Row[0], 1)
		sum.Add(sum, root.Mul(root.Mul(root, root), square.Weight.Rat()))
	}
	return proof.Term{Factors: term.Factors, Constant: poly.NewNumber(sum)}
}

// squares writes a diagonally dominant matrix as squares of one or two basis elements.
func (r remainder) squares() (squares []proof.Square, dominant bool) {
	spare := make([]*big.Rat, len(r))
	for i, row := range r {
		spare[i] = new(big.Rat).Set(row[i])
		for j, entry := range row[:i] {
			if entry == nil || entry.Sign() == 0 {
				continue
			}
			weight := new(big.Rat).Abs(entry)
			spare[i].Sub(spare[i], weight)
			spare[j].Sub(spare[j], weight)
			squares = append(squares, proof.Square{Weight: poly.NewNumber(weight), At: []int{j, i}, Row: []int64{1, int64(entry.Sign())}})
		}
	}
	for i, weight := range spare {
		if weight.Sign() < 0 {
			return nil, false
		}
		squares = append(squares, proof.Square{Weight: poly.NewNumber(weight), At: []int{i}, Row: []int64{1}})
	}
	return squares, true
}
