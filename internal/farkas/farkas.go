// Package farkas shows that constraints have no solution by exact linear programming: it looks for
// a nonnegative combination of their products that is a contradiction. It needs no margin, and for
// linear constraints it is complete.
package farkas

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// Reasons for which no fact is found.
var (
	ErrSatisfiable = errors.New("the constraints have a solution")
	ErrUndecided   = errors.New("no combination of products is a contradiction")
)

// Exact pivots are slow, so larger programs are left to floating point.
const (
	maxProducts      = 300
	maxCells         = 1 << 20
	maxProductDegree = 4
)

// Refute returns a fact about some of the cube's constraints. It looks first near the first of them,
// which should be the negated goal.
func Refute(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	if len(cube) == 0 {
		return nil, ErrSatisfiable
	}
	s := eliminate(cube)
	decided := false
	for _, group := range s.groups() {
		degree := 1
		for _, i := range group {
			degree = max(degree, s.g[i].Degree())
		}
		fact, err := s.combine(ctx, s.products(group, min(degree, maxProductDegree)))
		if fact != nil || err != nil && !errors.Is(err, ErrUndecided) {
			return fact, err
		}
		decided = degree == 1 && err == nil
	}
	if decided {
		return nil, ErrSatisfiable
	}
	return nil, ErrUndecided
}

// product is a column of the linear program: a polynomial known to be at least 0.
type product struct {
	factors []int
	value   poly.Poly
	strict  bool
	negated bool // the product is minus an equality
}

// products lists 1, the constraints, and their products of each degree up to the given one for which
// there are few enough.
func (s *system) products(group []int, degree int) []product {
	columns := []product{{value: poly.Int(1), strict: true}}
	var linear []product
	for _, i := range group {
		single := product{factors: []int{i}, value: s.g[i], strict: s.cube[i].IsStrict()}
		columns = append(columns, single)
		if s.cube[i].IsEquality() {
			columns = append(columns, product{factors: single.factors, value: s.g[i].Neg(), negated: true})
		} else if s.g[i].Degree() == 1 {
			linear = append(linear, single)
		}
	}
	layer := linear
	for d := 2; d <= degree; d++ {
		if len(layer)*(len(linear)+d-1)/d > maxProducts {
			break
		}
		var next []product
		for _, p := range layer {
			for _, q := range linear {
				if q.factors[0] >= p.factors[d-2] {
					next = append(next, product{factors: slices.Concat(p.factors, q.factors), value: p.value.Mul(q.value), strict: p.strict && q.strict})
				}
			}
		}
		columns, layer = append(columns, next...), next
	}
	return columns
}

// combine looks for weights y >= 0 under which the products sum to 0 and the strict ones weigh 1 in
// all. It returns no fact and no error if there are none.
func (s *system) combine(ctx context.Context, products []product) (*proof.Fact, error) {
	row := map[poly.Monomial]int{}
	for _, p := range products {
		for m := range p.value.Support() {
			if _, known := row[m]; !known {
				row[m] = len(row)
			}
		}
	}
	if len(row)*len(products) > maxCells {
		return nil, ErrUndecided
	}
	t := newTableau(len(row)+1, len(products))
	total := t.rows[len(row)]
	total[len(products)].SetInt64(1)
	for j, p := range products {
		for m, coefficient := range p.value.Terms() {
			t.rows[row[m]][j].Set(coefficient)
		}
		if p.strict {
			total[j].SetInt64(1)
		}
	}
	weights, err := t.solve(ctx)
	if weights == nil {
		return nil, err
	}
	return s.fact(products, weights), nil
}

// fact divides the combination by the weight of one strict product, which becomes the positive part.
func (s *system) fact(products []product, weights []big.Rat) *proof.Fact {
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
		case len(p.factors) == 1 && s.cube[p.factors[0]].IsEquality():
			identity.Multiples = append(identity.Multiples, proof.Multiple{Of: p.factors[0], By: poly.Constant(weight)})
		default:
			identity.Terms = append(identity.Terms, proof.Term{Factors: p.factors, Constant: poly.NewNumber(weight)})
		}
	}
	return s.complete(identity)
}
