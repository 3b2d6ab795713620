package numeric

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const variablesPerRow, noRow = 4, -1

// isWide reports whether a program has many variables, and few rows that are more than bounds.
func isWide(variables int, rows []inequality) bool {
	const many = 24
	general := 0
	for _, q := range rows {
		if len(q.columns) > 1 {
			general++
		}
	}
	return variables > many && variablesPerRow*general < variables
}

// end is a lower or an upper bound of a variable, and the row that gives it, if any.
type end struct {
	value, weight float64
	row           int
}

// column is a variable of a wide program: one of its own, or the slack of a general row.
type column struct {
	low, high end
	// Unless it is basic, it is at one of its ends.
	isBasic, isHigh bool
}

func (c *column) at(isHigh bool) end {
	if isHigh {
		return c.high
	}
	return c.low
}

// tableau has an equation for each general row: the sum of rows[r][j]*x[j] is sides[r].
type tableau struct {
	columns []column
	// prices says what raising each column gains.
	prices, sides []float64
	rows          [][]float64
	basic         []int
}

// wideSimplex is simplex with bounded variables and a long-step ratio test. A pivot costs rows times variables, where
// the other's costs variables squared, and it may move many variables from one end to the other.
func wideSimplex(objective []float64, rows []inequality, low, high []float64) vertex {
	result := vertex{x: make([]float64, len(objective)), duals: make([]float64, len(rows))}
	t := newTableau(objective, rows, low, high)
	for i, q := range rows {
		if len(q.columns) == 0 && q.constant < -rowTolerance {
			result.duals[i] = 1
			return result
		}
	}
	for _, c := range t.columns {
		if c.low.value > c.high.value+rowTolerance {
			result.charge(c.low, 1)
			result.charge(c.high, 1)
			return result
		}
	}
	for range leastPivots + pivotsPerVariable*len(t.rows) {
		x := t.values()
		copy(result.x, x)
		r, isOver, excess := t.mostViolated(x)
		if r < 0 {
			t.chargeAll(&result, t.prices)
			result.feasible = true
			break
		}
		entering := t.longStep(r, isOver, excess)
		if entering < 0 {
			t.chargeAll(&result, t.rows[r])
			result.charge(t.columns[t.basic[r]].at(isOver), 1)
			break
		}
		t.pivot(r, entering, isOver)
	}
	return result
}

func (v *vertex) charge(e end, amount float64) {
	if e.row != noRow {
		v.duals[e.row] += math.Abs(amount / e.weight)
	}
}

// chargeAll gives the row behind the present end of each column its share.
func (t *tableau) chargeAll(v *vertex, amounts []float64) {
	for j, c := range t.columns {
		if !c.isBasic {
			v.charge(c.at(c.isHigh), amounts[j])
		}
	}
}

// newTableau starts at the best corner of the bounds.
func newTableau(objective []float64, rows []inequality, low, high []float64) *tableau {
	room := len(objective) + len(objective)/variablesPerRow
	t := &tableau{columns: make([]column, 0, room), prices: make([]float64, 0, room)}
	for j, slope := range objective {
		t.columns = append(t.columns, column{low: end{low[j], 1, noRow}, high: end{high[j], 1, noRow}, isHigh: slope > 0})
		if slope > 0 {
			t.prices = append(t.prices, slope+tieBreak(j))
		} else {
			t.prices = append(t.prices, slope-tieBreak(j))
		}
	}
	var general []inequality
	for i, q := range rows {
		switch {
		case len(q.columns) > 1:
			general = append(general, q)
			t.basic = append(t.basic, len(t.columns))
			t.columns = append(t.columns, column{low: end{0, 1, i}, high: end{math.Inf(1), 1, noRow}, isBasic: true})
			t.prices = append(t.prices, 0)
		case len(q.columns) == 1:
			t.columns[q.columns[0]].tighten(end{-q.constant / q.weights[0], q.weights[0], i})
		}
	}
	for r, q := range general {
		row := make([]float64, len(t.columns))
		for k, j := range q.columns {
			row[j] -= q.weights[k]
		}
		row[t.basic[r]] = 1
		t.rows, t.sides = append(t.rows, row), append(t.sides, q.constant)
	}
	return t
}

func (c *column) tighten(e end) {
	switch {
	case e.weight > 0 && e.value > c.low.value:
		c.low = e
	case e.weight < 0 && e.value < c.high.value:
		c.high = e
	}
}

func (t *tableau) values() []float64 {
	x := make([]float64, len(t.columns))
	for j, c := range t.columns {
		if !c.isBasic {
			x[j] = c.at(c.isHigh).value
		}
	}
	// A basic column is 0 in every row but its own.
	for r, j := range t.basic {
		x[j] = t.sides[r] - floats.Dot(t.rows[r], x)
	}
	return x
}

// mostViolated returns the row whose basic column lies furthest outside its ends, or -1.
func (t *tableau) mostViolated(x []float64) (row int, isOver bool, excess float64) {
	row, excess = -1, rowTolerance
	for r, j := range t.basic {
		over, under := x[j]-t.columns[j].high.value, t.columns[j].low.value-x[j]
		if max(over, under) > excess {
			row, isOver, excess = r, over > under, max(over, under)
		}
	}
	return row, isOver, excess
}

// longStep mends a row by the cheapest columns. Those that do not suffice go to their other end, and it returns the first that does, or -1.
func (t *tableau) longStep(r int, isOver bool, excess float64) (entering int) {
	type helper struct {
		column     int
		rate, cost float64
	}
	var helpers []helper
	for j, c := range t.columns {
		rate := t.rows[r][j]
		if c.isHigh == isOver {
			rate = -rate
		}
		if !c.isBasic && rate > pivotTolerance {
			helpers = append(helpers, helper{j, rate, math.Abs(t.prices[j]) / rate})
		}
	}
	slices.SortFunc(helpers, func(a, b helper) int { return cmp.Compare(a.cost, b.cost) })
	for _, h := range helpers {
		c := &t.columns[h.column]
		if excess -= h.rate * (c.high.value - c.low.value); excess <= rowTolerance {
			return h.column
		}
		c.isHigh = !c.isHigh
	}
	return -1
}

func (t *tableau) pivot(r, entering int, isOver bool) {
	leaving := &t.columns[t.basic[r]]
	leaving.isBasic, leaving.isHigh = false, isOver
	t.basic[r] = entering
	t.columns[entering].isBasic = true
	t.sides[r] /= t.rows[r][entering]
	floats.Scale(1/t.rows[r][entering], t.rows[r])
	t.rows[r][entering] = 1
	for k, row := range t.rows {
		if factor := row[entering]; k != r && factor != 0 {
			floats.AddScaled(row, -factor, t.rows[r])
			t.sides[k] -= factor * t.sides[r]
		}
	}
	floats.AddScaled(t.prices, -t.prices[entering], t.rows[r])
}
