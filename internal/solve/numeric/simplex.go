package numeric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const pivotTolerance = 1e-9

// inequality is constant + sum of weights[k]*x[columns[k]] >= 0.
type inequality struct {
	columns  []int
	weights  []float64
	constant float64
}

func (q *inequality) add(column int, weight float64) {
	if k := slices.Index(q.columns, column); k >= 0 {
		q.weights[k] += weight
		return
	}
	q.columns, q.weights = append(q.columns, column), append(q.weights, weight)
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

// simplex maximises a linear objective within a box, by the dual simplex method. Its programs have few
// variables, many rows and many ties, where gonum's primal method is slow and often gives up.
func simplex(objective []float64, rows []inequality, low, high []float64) vertex {
	n, count := len(objective), len(rows)
	// The vertex is where the basic rows are 0. Going along edges[k] raises only the k-th, at the rate
	// 1, and lowers the objective at the rate prices[k].
	x, basic, prices, edges := make([]float64, n), make([]int, n), make([]float64, n), make([][]float64, n)
	storage, rates := make([]float64, n*n), make([]float64, n)
	columns, signs, box := make([]int, n), []float64{1, -1}, make([]inequality, 0, 2*n)
	row := func(i int) *inequality {
		if i < count {
			return &rows[i]
		}
		return &box[i-count]
	}
	for j := range n {
		columns[j], edges[j] = j, storage[j*n:(j+1)*n]
		box = append(box, inequality{columns[j : j+1], signs[:1], -low[j]}, inequality{columns[j : j+1], signs[1:], high[j]})
		if x[j], basic[j], edges[j][j] = low[j], count+2*j, 1; objective[j] > 0 {
			x[j], basic[j], edges[j][j] = high[j], count+2*j+1, -1
		}
		prices[j] = math.Abs(objective[j]) + 1e-11*(1+math.Mod(float64(j)*math.Phi, 1)) // unequal, against cycling
	}
	// A row that bounds one variable more tightly than the box takes the box's place, which saves a pivot.
	for i, q := range rows {
		if len(q.columns) != 1 {
			continue
		}
		if j, weight := q.columns[0], q.weights[0]; weight*edges[j][j] > pivotTolerance && q.constant+weight*x[j] < 0 {
			x[j], basic[j], prices[j], edges[j][j] = -q.constant/weight, i, prices[j]/(weight*edges[j][j]), 1/weight
		}
	}
	duals := make([]float64, count+2*n)
	for range 20*n + 200 {
		for k, i := range basic {
			if drift := row(i).constant + row(i).slope(x); drift != 0 {
				floats.AddScaled(x, -drift, edges[k]) // undoes rounding errors
			}
		}
		entering, shortfall := -1, Tolerance/10
		for i := range duals {
			if lack := -row(i).constant - row(i).slope(x); lack > shortfall {
				entering, shortfall = i, lack
			}
		}
		if entering < 0 {
			for k, i := range basic {
				duals[i] = prices[k]
			}
			return vertex{x, duals[:count], true}
		}
		leaving := -1
		for k := range edges {
			rates[k] = row(entering).slope(edges[k])
			if rates[k] > pivotTolerance && (leaving < 0 || prices[k]*rates[leaving] < prices[leaving]*rates[k]) {
				leaving = k
			}
		}
		if leaving < 0 {
			for k, i := range basic {
				duals[i] = max(-rates[k], 0)
			}
			duals[entering] = 1
			break
		}
		floats.Scale(1/rates[leaving], edges[leaving])
		prices[leaving] /= rates[leaving]
		for k, rate := range rates {
			if k != leaving && rate != 0 {
				floats.AddScaled(edges[k], -rate, edges[leaving])
				prices[k] = max(prices[k]-rate*prices[leaving], 0)
			}
		}
		basic[leaving] = entering
		floats.AddScaled(x, shortfall, edges[leaving])
	}
	return vertex{x, duals[:count], false}
}
