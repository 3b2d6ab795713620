package sdp

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
)

// SDPA gives the status and objective in the convention of SDPA files. Their primal is this
// package's dual, and their matrix F0 is -C, so the infeasibilities swap and the sign changes.
// The objective means nothing for an infeasible problem.
func (s *Solution) SDPA() (status Status, objective float64) {
	switch s.Status {
	case PrimalInfeasible:
		return DualInfeasible, 0
	case DualInfeasible:
		return PrimalInfeasible, 0
	}
	return s.Status, 0 - s.DualObjective
}

// WriteSDPA writes p in SDPA's sparse format. The format has no free variables, so each becomes the
// difference of two linear ones. Constraints that say 0 = 0 are left out, since other solvers refuse them.
func WriteSDPA(w io.Writer, p *Problem) error {
	if err := p.validate(); err != nil {
		return err
	}
	var sizes []int
	number := make([]int, len(p.Blocks)) // of each block in the file, which has none of order 0
	for k, n := range p.Blocks {
		if n > 0 {
			sizes = append(sizes, n)
		}
		number[k] = len(sizes)
	}
	diagonal := len(sizes) + 1
	if scalars := p.Linear + 2*p.Free; scalars > 0 {
		sizes = append(sizes, -scalars)
	}
	matrices := [][]Entry{p.fileEntries(&p.Objective, -1, number, diagonal)}
	var rhs []float64
	for i := range p.Constraints {
		c := &p.Constraints[i]
		if entries := p.fileEntries(&c.Form, 1, number, diagonal); len(entries) > 0 || c.RHS != 0 {
			matrices, rhs = append(matrices, entries), append(rhs, c.RHS)
		}
	}

	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%d\n%d\n", len(rhs), len(sizes))
	writeRow(out, sizes)
	writeRow(out, rhs)
	for i, entries := range matrices {
		for _, e := range entries {
			fmt.Fprintln(out, i, e.Block, e.Row, e.Col, e.Value)
		}
	}
	return out.Flush()
}

func writeRow[T int | float64](out *bufio.Writer, row []T) {
	separator := ""
	for _, v := range row {
		fmt.Fprint(out, separator, v)
		separator = " "
	}
	fmt.Fprintln(out)
}

// fileEntries lists sign * f as a file has it: counted from 1, in the upper triangle, each place once.
func (p *Problem) fileEntries(f *Form, sign float64, number []int, diagonal int) []Entry {
	var entries []Entry
	for _, e := range f.Entries {
		entries = append(entries, Entry{number[e.Block], min(e.Row, e.Col) + 1, max(e.Row, e.Col) + 1, sign * e.Value})
	}
	for _, t := range f.Linear {
		entries = append(entries, Entry{diagonal, t.Index + 1, t.Index + 1, sign * t.Value})
	}
	for _, t := range f.Free {
		i := p.Linear + 2*t.Index + 1
		entries = append(entries, Entry{diagonal, i, i, sign * t.Value}, Entry{diagonal, i + 1, i + 1, -sign * t.Value})
	}
	return mergeEntries(entries)
}

// mergeEntries sorts entries in place, adds up those at one place and drops zeros.
func mergeEntries(entries []Entry) []Entry {
	slices.SortStableFunc(entries, compareEntries)
	merged := entries[:0]
	for _, e := range entries {
		if last := len(merged) - 1; last >= 0 && compareEntries(merged[last], e) == 0 {
			merged[last].Value += e.Value
		} else {
			merged = append(merged, e)
		}
	}
	return slices.DeleteFunc(merged, func(e Entry) bool { return e.Value == 0 })
}

func compareEntries(a, b Entry) int {
	return cmp.Or(a.Block-b.Block, a.Row-b.Row, a.Col-b.Col)
}
