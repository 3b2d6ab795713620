package farkas

import (
	"context"
	"math/big"
)

// tableau is the system rows * y = last column, for y >= 0, in exact rationals.
type tableau struct {
	rows    [][]big.Rat
	columns int
}

func newTableau(rows, columns int) *tableau {
	t := &tableau{make([][]big.Rat, rows), columns}
	for i := range t.rows {
		t.rows[i] = make([]big.Rat, columns+1)
	}
	return t
}

// solve returns a solution, or ErrNone. The right-hand side must be at least 0.
//
// It is the first phase of the simplex method: each row starts with an artificial variable, and their
// sum is driven to 0. Bland's rule rules out cycling.
func (t *tableau) solve(ctx context.Context) ([]big.Rat, error) {
	basic := make([]int, len(t.rows))
	gain := make([]big.Rat, t.columns+1)
	for i, row := range t.rows {
		basic[i] = i - len(t.rows) // artificial variables sort first, so they leave first
		for j := range row {
			if row[j].Sign() != 0 {
				gain[j].Add(&gain[j], &row[j])
			}
		}
	}
	for gain[t.columns].Sign() > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		entering := 0
		for entering < t.columns && gain[entering].Sign() <= 0 {
			entering++
		}
		if entering == t.columns {
			return nil, ErrNone
		}
		leaving := t.tightestRow(entering, basic)
		t.pivot(leaving, entering, gain)
		basic[leaving] = entering
	}
	solution := make([]big.Rat, t.columns)
	for i, j := range basic {
		if j >= 0 {
			solution[j].Set(&t.rows[i][t.columns])
		}
	}
	return solution, nil
}

// tightestRow is the ratio test. A column with positive gain has a positive entry, so a row exists.
func (t *tableau) tightestRow(column int, basic []int) int {
	best := -1
	var least, ratio big.Rat
	for i, row := range t.rows {
		if row[column].Sign() <= 0 {
			continue
		}
		order := ratio.Quo(&row[t.columns], &row[column]).Cmp(&least)
		if best < 0 || order < 0 || order == 0 && basic[i] < basic[best] {
			best = i
			least.Set(&ratio)
		}
	}
	return best
}

func (t *tableau) pivot(leaving, entering int, gain []big.Rat) {
	pivot := t.rows[leaving]
	inverse := new(big.Rat).Inv(&pivot[entering])
	var support []int
	for j := range pivot {
		if pivot[j].Sign() != 0 {
			pivot[j].Mul(&pivot[j], inverse)
			support = append(support, j)
		}
	}
	var factor, product big.Rat
	eliminate := func(row []big.Rat) {
		if factor.Set(&row[entering]).Sign() == 0 {
			return
		}
		for _, j := range support {
			row[j].Sub(&row[j], product.Mul(&factor, &pivot[j]))
		}
	}
	for i, row := range t.rows {
		if i != leaving {
			eliminate(row)
		}
	}
	eliminate(gain)
}
