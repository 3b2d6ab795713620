package covers

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// stretch is some steps of a plan that take one control.
type stretch struct{ first, steps, control int }

// stretches also cuts a plan where its period begins.
func stretches(plan *cover.Plan) (all []stretch) {
	for step := range plan.Steps + plan.Period {
		if step == 0 || step == plan.Steps || plan.Control(step) != plan.Control(step-1) {
			all = append(all, stretch{first: step, control: plan.Control(step)})
		}
		all[len(all)-1].steps++
	}
	return all
}

// WriteTable writes a tabled controller as CSV, with a row for each stretch of each leaf's plan.
func (l *Layout) WriteTable(out io.Writer) error {
	name := l.setting.Problem.Name
	trees := append(slices.Clone(l.Pieces), l.Grid)
	var bounded []poly.Poly
	header := []string{"leaf", "kind"}
	for _, tree := range trees {
		for _, coordinate := range tree.Coordinates {
			if !slices.ContainsFunc(bounded, coordinate.Equal) {
				bounded = append(bounded, coordinate)
				header = append(header, "min "+coordinate.Format(name), "max "+coordinate.Format(name))
			}
		}
	}
	header = append(header, "first step", "steps")
	for _, v := range l.Tabled() {
		header = append(header, name(v))
	}
	rows := [][]string{append(header, "then")}
	number := 0
	for k, tree := range trees {
		kind := "start"
		if k == len(l.Pieces) {
			kind = "cell"
		}
		for _, leaf := range tree.Leaves {
			number++
			rows = append(rows, l.rows(leaf.Plan, append([]string{strconv.Itoa(number), kind}, tree.bounds(leaf, bounded)...))...)
		}
	}
	return csv.NewWriter(out).WriteAll(rows)
}

// bounds has two fields for each column, which are empty if the tree lacks that coordinate.
func (t Tree) bounds(leaf Leaf, columns []poly.Poly) []string {
	fields := make([]string, 2*len(columns))
	for k, side := range leaf.Box {
		column := slices.IndexFunc(columns, t.Coordinates[k].Equal)
		fields[2*column] = strconv.FormatFloat(side.Low, 'g', -1, 64)
		fields[2*column+1] = strconv.FormatFloat(side.High, 'g', -1, 64)
	}
	return fields
}

func (l *Layout) rows(plan *cover.Plan, leaf []string) (rows [][]string) {
	all := stretches(plan)
	for k, own := range all {
		row := append(slices.Clone(leaf), strconv.Itoa(own.first), strconv.Itoa(own.steps))
		for _, value := range l.Controls[own.control] {
			row = append(row, value.Format(l.setting.Problem.Name))
		}
		then := "done"
		switch {
		case k < len(all)-1:
			then = "next row"
		case plan.Period > 0:
			then = fmt.Sprint("repeat from step ", plan.Steps)
		case len(l.Grid.Leaves) > 0:
			then = "find the cell"
		}
		rows = append(rows, append(row, then))
	}
	return rows
}
