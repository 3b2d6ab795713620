// Package farkas shows that constraints have no solution by exact linear programming: it looks for
// a nonnegative combination of their products that is a contradiction. It needs no margin, and for
// linear constraints it is complete.
package farkas

import (
	"context"
	"errors"
	"log/slog"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// ErrNone says that no fact was found.
var ErrNone = errors.New("no combination of products is a contradiction")

const (
	// maxCells bounds the program, since exact pivots are slow.
	maxCells = 1 << 18
	// tracedCells is the size from which a program leaves a span. Smaller ones are many, and take microseconds.
	tracedCells = 1 << 8
)

// product is a column of the linear program: a polynomial known to be at least 0.
type product struct {
	factors []int
	value   poly.Poly
	strict  bool
	negated bool // the product is minus an equality
}

// ProveEmpty looks for a contradiction among 1 and the given products of the system's constraints. An
// equality must stand alone.
func ProveEmpty(ctx context.Context, s *reduce.System, factors [][]int) (*proof.Fact, error) {
	products := []product{{value: poly.Int(1), strict: true}}
	for _, own := range factors {
		p := product{factors: own, value: poly.Int(1), strict: !slices.ContainsFunc(own, func(i int) bool { return !s.Cube[i].IsStrict() })}
		for _, i := range own {
			p.value = p.value.Mul(s.G[i])
		}
		products = append(products, p)
		if s.Cube[own[0]].IsEquality() {
			products = append(products, product{factors: own, value: p.value.Neg(), negated: true})
		}
	}
	weights, err := combine(ctx, products)
	if err != nil {
		return nil, err
	}
	return fact(s, products, weights), nil
}

// combine looks for weights y >= 0 under which the products sum to 0 and the strict ones weigh 1 in all.
func combine(ctx context.Context, products []product) ([]big.Rat, error) {
	row := map[poly.Monomial]int{}
	for _, p := range products {
		for m := range p.value.Support() {
			if _, known := row[m]; !known {
				row[m] = len(row)
			}
		}
	}
	if len(row)*len(products) > maxCells {
		return nil, ErrNone
	}
	var span *trace.Span
	if len(row)*len(products) >= tracedCells {
		span = trace.Start(ctx, trace.Program, "exact linear", slog.Int("products", len(products)), slog.Int("monomials", len(row)))
	}
	t := newTableau(len(row)+1, len(products))
	total := t.rows[len(row)]
	total[len(products)].SetInt64(1)
	// Each column is multiplied by the common denominator of its coefficients.
	units := make([]big.Rat, len(products))
	for j, p := range products {
		unit := units[j].SetInt(p.value.Denominator())
		for m, coefficient := range p.value.Terms() {
			t.rows[row[m]][j].Set(coefficient.Mul(coefficient, unit).Num())
		}
		if p.strict {
			total[j].Set(unit.Num())
		}
	}
	weights, err := t.solve(ctx)
	for j := range weights {
		weights[j].Mul(&weights[j], &units[j])
	}
	span.End(err)
	return weights, err
}

// fact divides the combination by the weight of one strict product, which becomes the positive part.
func fact(s *reduce.System, products []product, weights []big.Rat) *proof.Fact {
	var identity proof.Fact
	lead := 0
	for !products[lead].strict || weights[lead].Sign() == 0 {
		lead++
	}
	for j, p := range products {
		if weights[j].Sign() == 0 {
			continue
		}
		weight := new(big.Rat).Quo(&weights[j], &weights[lead])
		if p.negated {
			weight.Neg(weight)
		}
		switch {
		case j == lead:
			identity.Positive = p.factors
		case len(p.factors) == 1 && s.Cube[p.factors[0]].IsEquality():
			identity.Multiples = append(identity.Multiples, proof.Multiple{Of: p.factors[0], By: poly.Constant(weight)})
		default:
			identity.Terms = append(identity.Terms, proof.Term{Factors: p.factors, Constant: poly.NewNumber(weight)})
		}
	}
	return s.Complete(identity)
}
