package numeric

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Limits on the linear program over products.
const (
	maxProducts  = 4000
	maxMonomials = 260
)

type product struct {
	Constraint
	factors []int
}

// Contradiction looks for products of the given rows, up to a degree, that seem to have no solution even
// if each monomial is a variable of its own. It returns the factors of the few that show it.
func (r *Region) Contradiction(rows []int, degree int) (factors [][]int) {
	products, column := r.products(rows, degree), map[poly.Monomial]int{}
	const depth = 0 // the column of how far the strict products are above 0
	var program []inequality
	var origin []int
	for k, p := range products {
		var row inequality
		for _, t := range p.Poly {
			if len(t.vars) == 0 {
				row.constant += t.value
				continue
			}
			if _, known := column[t.monomial]; !known {
				column[t.monomial] = len(column) + 1
			}
			row.add(column[t.monomial], t.value)
		}
		if p.Strict {
			row.add(depth, -1)
		}
		if program, origin = append(program, row), append(origin, k); p.Equality {
			negated := inequality{columns: row.columns, constant: -row.constant}
			for _, weight := range row.weights {
				negated.weights = append(negated.weights, -weight)
			}
			program, origin = append(program, negated), append(origin, k)
		}
	}
	if degree > 1 && len(column) > maxMonomials {
		return nil
	}
	n := len(column) + 1
	objective, low, high := make([]float64, n), slices.Repeat([]float64{-Far}, n), slices.Repeat([]float64{Far}, n)
	objective[depth], high[depth] = 1, 1
	end := simplex(objective, program, low, high)
	if end.feasible && end.x[depth] > clearDepth {
		return nil
	}
	for i, dual := range end.duals {
		if dual > 0 {
			factors = append(factors, products[origin[i]].factors)
		}
	}
	return factors
}

// products lists the rows up to the degree, and their products with more and more linear rows while
// there are few enough.
func (r *Region) products(rows []int, degree int) (all []product) {
	var linear []product
	for _, i := range rows {
		if p := (product{r.Rows[i], []int{i}}); p.Degree() <= degree {
			if all = append(all, p); p.Degree() == 1 && !p.Equality {
				linear = append(linear, p)
			}
		}
	}
	for layer := all; len(layer) > 0; {
		var next []product
		for _, p := range layer {
			last := p.factors[len(p.factors)-1]
			for _, q := range linear {
				// Linear factors come in rising order, so that no product is listed twice.
				if p.Equality || p.Degree() >= degree || r.Rows[last].Degree() == 1 && q.factors[0] < last {
					continue
				}
				if len(all)+len(next) >= maxProducts {
					return all
				}
				next = append(next, product{Constraint{Poly: p.mul(q.Poly), Strict: p.Strict && q.Strict}, slices.Concat(p.factors, q.factors)})
			}
		}
		all, layer = append(all, next...), next
	}
	return all
}
