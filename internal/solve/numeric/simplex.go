package numeric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// pivotTolerance is the least rate that is not rounding error.
	pivotTolerance = 1e-9
	// rowTolerance is the miss that a solution may have, which leaves it well within Tolerance.
	rowTolerance = Tolerance / 10
	// perturbation makes the prices unequal, against cycling.
	perturbation = 1e-11
	// A program takes a few pivots for each variable. Many more mean that it cycles all the same.
	leastPivots, pivotsPerVariable = 200, 20
)

// inequality is constant + sum of weights[k]*x[columns[k]] >= 0.
type inequality struct {
	columns  []int
	weights  []float64
	constant float64
}

func (q *inequality) add(column int, weight float64) {
	// A long row may name a column twice, which costs less than looking for it.
	const short = 32
	if len(q.columns) < short {
		if k := slices.Index(q.columns, column); k >= 0 {
			q.weights[k] += weight
			return
		}
	}
	q.columns = append(q.columns, column)
	q.weights = append(q.weights, weight)
}

func (q *inequality) slope(x []float64) (sum float64) {
	for k, column := range q.columns {
		sum += q.weights[k] * x[column]
	}
	return sum
}

// vertex is the end of a linear program.
type vertex struct {
	x []float64
	// duals says what one unit of slack in each row is worth. If there is no solution, they are the
	// weights of a contradiction.
	duals    []float64
	feasible bool
}

// simplex maximises a linear objective within a box, by the dual simplex method. Most programs have few
// variables, many rows and many ties, where gonum's primal method is slow and often gives up.
func simplex(objective []float64, rows []inequality, low, high []float64) vertex {
	if isWide(len(objective), rows) {
		return wideSimplex(objective, rows, low, high)
	}
	return narrowSimplex(objective, rows, low, high)
}

func narrowSimplex(objective []float64, rows []inequality, low, high []float64) vertex {
	b := newBasis(objective, rows, low, high)
	b.takeBounds()
	duals := make([]float64, len(rows)+len(b.box))
	end := vertex{x: b.x, duals: duals[:len(rows)]}
	rates := make([]float64, len(objective))
	for range leastPivots + pivotsPerVariable*len(objective) {
		b.refresh()
		entering, shortfall := b.mostViolated()
		if entering < 0 {
			for k, i := range b.basic {
				duals[i] = b.prices[k]
			}
			end.feasible = true
			break
		}
		leaving := b.ratioTest(entering, rates)
		if leaving < 0 {
			for k, i := range b.basic {
				duals[i] = max(-rates[k], 0)
			}
			duals[entering] = 1
			break
		}
		b.pivot(entering, leaving, rates)
		floats.AddScaled(b.x, shortfall, b.edges[leaving])
	}
	return end
}

// basis is a vertex x at which the basic rows are 0. Going along edges[k] raises only the k-th of them, at the
// rate 1, and lowers the objective at the rate prices[k].
type basis struct {
	// The rows of the box are numbered after the others: each variable's lower bound, and then its upper one.
	rows, box []inequality
	x, prices []float64
	basic     []int
	edges     [][]float64
}

func (b *basis) row(i int) *inequality {
	if i < len(b.rows) {
		return &b.rows[i]
	}
	return &b.box[i-len(b.rows)]
}

// newBasis starts at the best corner of the box.
func newBasis(objective []float64, rows []inequality, low, high []float64) basis {
	n := len(objective)
	b := basis{rows: rows, box: make([]inequality, 0, 2*n), x: make([]float64, n), prices: make([]float64, n), basic: make([]int, n), edges: make([][]float64, n)}
	storage := make([]float64, n*n)
	columns := make([]int, n)
	plus, minus := []float64{1}, []float64{-1}
	for j := range n {
		columns[j] = j
		b.edges[j] = storage[j*n : (j+1)*n]
		b.basic[j] = len(rows) + len(b.box)
		b.box = append(b.box, inequality{columns[j : j+1], plus, -low[j]}, inequality{columns[j : j+1], minus, high[j]})
		if objective[j] > 0 {
			b.x[j] = high[j]
			b.basic[j]++
			b.edges[j][j] = -1
		} else {
			b.x[j] = low[j]
			b.edges[j][j] = 1
		}
		b.prices[j] = math.Abs(objective[j]) + tieBreak(j)
	}
	return b
}

// tieBreak is a small price that differs for each variable.
func tieBreak(j int) float64 {
	turns := float64(j) * math.Phi
	return perturbation * (1 + (turns - math.Floor(turns)))
}

// takeBounds lets a row that bounds one variable more tightly than the box take the box's place, which saves a pivot.
func (b *basis) takeBounds() {
	for i, q := range b.rows {
		if len(q.columns) != 1 {
			continue
		}
		j, weight := q.columns[0], q.weights[0]
		rate := weight * b.edges[j][j]
		if rate > pivotTolerance && q.constant+weight*b.x[j] < 0 {
			b.x[j] = -q.constant / weight
			b.basic[j] = i
			b.prices[j] /= rate
			b.edges[j][j] = 1 / weight
		}
	}
}

// refresh undoes the rounding errors that have moved x off the basic rows.
func (b *basis) refresh() {
	for k, i := range b.basic {
		if drift := b.row(i).constant + b.row(i).slope(b.x); drift != 0 {
			floats.AddScaled(b.x, -drift, b.edges[k])
		}
	}
}

// mostViolated returns the row that x misses most, or -1.
func (b *basis) mostViolated() (worst int, shortfall float64) {
	worst = -1
	shortfall = rowTolerance
	for i := range len(b.rows) + len(b.box) {
		q := b.row(i)
		if lack := -q.constant - q.slope(b.x); lack > shortfall {
			worst, shortfall = i, lack
		}
	}
	return worst, shortfall
}

// ratioTest sets the rate at which each edge raises a row, and returns the edge that does so at the least price, or -1.
func (b *basis) ratioTest(entering int, rates []float64) (leaving int) {
	leaving = -1
	q := b.row(entering)
	for k, edge := range b.edges {
		rates[k] = q.slope(edge)
		if rates[k] > pivotTolerance && (leaving < 0 || b.prices[k]*rates[leaving] < b.prices[leaving]*rates[k]) {
			leaving = k
		}
	}
	return leaving
}

func (b *basis) pivot(entering, leaving int, rates []float64) {
	floats.Scale(1/rates[leaving], b.edges[leaving])
	b.prices[leaving] /= rates[leaving]
	for k, rate := range rates {
		if k != leaving && rate != 0 {
			floats.AddScaled(b.edges[k], -rate, b.edges[leaving])
			b.prices[k] = max(b.prices[k]-rate*b.prices[leaving], 0)
		}
	}
	b.basic[leaving] = entering
}
