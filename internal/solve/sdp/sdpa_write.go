package sdp

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// WriteSDPA writes a problem in SDPA's sparse format, as ReadSDPA reads it. That format has no free
// variables, so each becomes the difference of two linear ones. Constraints with no coefficient are left out.
func WriteSDPA(w io.Writer, p *Problem) error {
	// Blocks of order 1 join the linear variables in one diagonal block, which comes last.
	var orders []int
	number := make([]int, len(p.Blocks))
	scalars := p.Linear + 2*p.Free
	for k, n := range p.Blocks {
		number[k] = len(orders)
		if n == 1 {
			number[k] = scalars
			scalars++
		} else if n > 1 {
			orders = append(orders, n)
		}
	}
	diagonal := len(orders)
	if scalars > 0 {
		orders = append(orders, -scalars)
	}
	entriesOf := func(f *Form) (entries []Entry) {
		for _, e := range f.Entries {
			if p.Blocks[e.Block] == 1 {
				entries = append(entries, Entry{diagonal, number[e.Block], number[e.Block], e.Value})
			} else {
				entries = append(entries, Entry{number[e.Block], min(e.Row, e.Col), max(e.Row, e.Col), e.Value})
			}
		}
		for _, t := range f.Linear {
			entries = append(entries, Entry{diagonal, t.Index, t.Index, t.Value})
		}
		for _, t := range f.Free {
			plus := p.Linear + 2*t.Index
			entries = append(entries, Entry{diagonal, plus, plus, t.Value}, Entry{diagonal, plus + 1, plus + 1, -t.Value})
		}
		return summed(entries)
	}
	matrices := [][]Entry{entriesOf(&p.Objective)}
	rhs := []float64{}
	for i := range p.Constraints {
		if entries := entriesOf(&p.Constraints[i].Form); len(entries) > 0 {
			matrices = append(matrices, entries)
			rhs = append(rhs, p.Constraints[i].RHS)
		}
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%d\n%d\n", len(rhs), len(orders))
	for _, n := range orders {
		fmt.Fprintf(out, "%d ", n)
	}
	fmt.Fprintln(out)
	for _, value := range rhs {
		fmt.Fprintf(out, "%v ", value)
	}
	fmt.Fprintln(out)
	for i, entries := range matrices {
		for _, e := range entries {
			if i == 0 {
				e.Value = -e.Value // F0 is -C
			}
			fmt.Fprintln(out, i, e.Block+1, e.Row+1, e.Col+1, strconv.FormatFloat(e.Value, 'g', -1, 64))
		}
	}
	return out.Flush()
}

// summed adds up the repeats among entries, and drops those that come to 0.
func summed(entries []Entry) (sums []Entry) {
	compare := func(a, b Entry) int { return cmp.Or(a.Block-b.Block, a.Row-b.Row, a.Col-b.Col) }
	slices.SortFunc(entries, compare)
	for _, e := range entries {
		if last := len(sums) - 1; last >= 0 && compare(sums[last], e) == 0 {
			sums[last].Value += e.Value
		} else {
			sums = append(sums, e)
		}
	}
	return slices.DeleteFunc(sums, func(e Entry) bool { return e.Value == 0 })
}
