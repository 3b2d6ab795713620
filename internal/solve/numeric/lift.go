package numeric

import (
	"context"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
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
func (r *Region) Contradiction(ctx context.Context, rows []int, degree int) (factors [][]int) {
	if degree > 1 && r.Dimension(rows) > maxMonomials {
		return nil
	}
	products := r.products(rows, degree)
	program, origin, monomials := lift(products)
	var span *trace.Span
	if degree > 1 { // the programs of degree 1 are too many and too small for a span each
		span = trace.Start(ctx, trace.Program, "linear", slog.Int("degree", degree), slog.Int("products", len(products)), slog.Int("monomials", monomials))
		if monomials > maxMonomials {
			span.EndAs("too large")
			return nil
		}
	}
	n := monomials + 1
	objective := make([]float64, n)
	low, high := slices.Repeat([]float64{-Far}, n), slices.Repeat([]float64{Far}, n)
	objective[depthColumn] = 1
	high[depthColumn] = 1
	end := simplex(objective, program, low, high)
	if end.feasible && end.x[depthColumn] > clearDepth {
		span.EndAs("no contradiction")
		return nil
	}
	for i, dual := range end.duals {
		if dual > 0 {
			factors = append(factors, products[origin[i]].factors)
		}
	}
	span.End(nil)
	return factors
}

// depthColumn is how far the strict products are above 0. The monomials have the columns after it.
const depthColumn = 0

// lift writes products as linear inequalities in their monomials, and says from which product each comes.
func lift(products []product) (program []inequality, origin []int, monomials int) {
	column := map[poly.Monomial]int{}
	for k, p := range products {
		var row inequality
		for _, t := range p.Poly {
			if len(t.vars) == 0 {
				row.constant += t.Value
				continue
			}
			if _, known := column[t.Monomial]; !known {
				column[t.Monomial] = len(column) + 1
			}
			row.add(column[t.Monomial], t.Value)
		}
		if p.Strict {
			row.add(depthColumn, -1)
		}
		program = append(program, row)
		origin = append(origin, k)
		if p.Equality {
			negated := inequality{columns: row.columns, constant: -row.constant}
			for _, weight := range row.weights {
				negated.weights = append(negated.weights, -weight)
			}
			program = append(program, negated)
			origin = append(origin, k)
		}
	}
	return program, origin, len(column)
}

// products lists the rows up to the degree, and their products with more and more linear rows while
// there are few enough.
func (r *Region) products(rows []int, degree int) (all []product) {
	var linear []product
	for _, i := range rows {
		if p := (product{r.Rows[i], []int{i}}); p.Degree() <= degree {
			all = append(all, p)
			if p.Degree() == 1 && !p.Equality {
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
		all = append(all, next...)
		layer = next
	}
	return all
}
