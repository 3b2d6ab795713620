package farkas

import (
	"context"
	"math/big"
	"slices"
)

// tableau is the system rows * y = last column, for y >= 0. A row is kept in whole numbers with no common factor,
// which takes one chain of gcds where fractions would take one gcd for each entry.
type tableau struct {
	rows    [][]big.Int
	columns int
}

func newTableau(rows, columns int) *tableau {
	t := &tableau{make([][]big.Int, rows), columns}
	for i := range t.rows {
		t.rows[i] = make([]big.Int, columns+1)
	}
	return t
}

// solve returns a solution, or ErrNone. The right-hand side must be at least 0.
//
// It is the first phase of the simplex method: each row starts with an artificial variable, and their
// sum is driven to 0. Bland's rule rules out cycling.
func (t *tableau) solve(ctx context.Context) ([]big.Rat, error) {
	basic := make([]int, len(t.rows))
	gain := make([]big.Int, t.columns+1)
	for i, row := range t.rows {
		basic[i] = i - len(t.rows) // artificial variables sort first, so they leave first
		for j := range row {
			gain[j].Add(&gain[j], &row[j])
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
		for i, row := range append(slices.Clip(t.rows), gain) {
			if i != leaving {
				eliminate(row, t.rows[leaving], entering)
			}
		}
		basic[leaving] = entering
	}
	solution := make([]big.Rat, t.columns)
	for i, j := range basic {
		if j >= 0 {
			solution[j].SetFrac(&t.rows[i][t.columns], &t.rows[i][j])
		}
	}
	return solution, nil
}

// tightestRow is the ratio test. A column with positive gain has a positive entry, so a row exists.
func (t *tableau) tightestRow(column int, basic []int) int {
	best := -1
	var own, least big.Int
	for i, row := range t.rows {
		if row[column].Sign() <= 0 {
			continue
		}
		if best >= 0 {
			own.Mul(&row[t.columns], &t.rows[best][column])
			least.Mul(&t.rows[best][t.columns], &row[column])
		}
		if order := own.Cmp(&least); best < 0 || order < 0 || order == 0 && basic[i] < basic[best] {
			best = i
		}
	}
	return best
}

// eliminate clears one column of a row by a pivot row, whose entry there is positive.
func eliminate(row, pivot []big.Int, column int) {
	if row[column].Sign() == 0 {
		return
	}
	var keep, take, common, kept, taken big.Int
	common.GCD(nil, nil, &pivot[column], &row[column])
	keep.Quo(&pivot[column], &common)
	take.Quo(&row[column], &common)
	common.SetInt64(0)
	for j := range row {
		if row[j].Sign() == 0 && pivot[j].Sign() == 0 {
			continue
		}
		row[j].Sub(kept.Mul(&row[j], &keep), taken.Mul(&pivot[j], &take))
		if common.BitLen() != 1 && (common.Sign() == 0 || kept.Rem(&row[j], &common).Sign() != 0) {
			common.GCD(nil, nil, &common, &row[j])
		}
	}
	if common.BitLen() <= 1 {
		return
	}
	for j := range row {
		if row[j].Sign() != 0 {
			row[j].Quo(&row[j], &common)
		}
	}
}
