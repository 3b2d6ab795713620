package sdp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// wordsPerEntry counts the numbers of a line "matrix block row column value".
const wordsPerEntry = 5

var errDense = errors.New(`the matrices are in SDPA's dense format, and only the sparse one is read: write each entry on a line as "matrix block row column value"`)

// position is where an entry of a file lies, counting from 1 as the file does. Matrix 0 is F0 = -C.
type position struct {
	matrix, block, row, col int
	line                    int
}

// compare orders positions, and takes (i, j) and (j, i) for the same.
func (p position) compare(q position) int {
	return cmp.Or(p.matrix-q.matrix, p.block-q.block, min(p.row, p.col)-min(q.row, q.col), max(p.row, p.col)-max(q.row, q.col))
}

func (in *sdpaReader) readEntries() error {
	var positions []position
	for in.nextLine() {
		if len(positions) == maxFileEntries {
			return atLine(in.line, fmt.Errorf("more than %d entries", maxFileEntries))
		}
		text, line := in.rest, in.line
		at, err := in.readEntry()
		if err != nil {
			in.rest = text
			if in.isDense(len(positions)) {
				err = errDense
			}
			return atLine(line, err)
		}
		positions = append(positions, at)
	}
	return refuseRepeats(positions)
}

func (in *sdpaReader) readEntry() (position, error) {
	at, err := in.readPosition()
	if err != nil {
		return at, err
	}
	value, err := parseNumber(in.word(), "the value")
	if err != nil {
		return at, err
	}
	if in.more() {
		return at, fmt.Errorf("%.40q follows the five numbers of an entry", in.word())
	}
	form := &in.problem.Objective
	if at.matrix == 0 {
		value = -value
	} else {
		form = &in.problem.Constraints[at.matrix-1].Form
	}
	switch block := in.blocks[at.block-1]; {
	case !block.diagonal:
		form.Entries = append(form.Entries, Entry{block.index, at.row - 1, at.col - 1, value})
	case at.row == at.col:
		form.Linear = append(form.Linear, Term{block.index + at.row - 1, value})
	default:
		return at, fmt.Errorf("entry (%d, %d) lies off the diagonal of diagonal block %d", at.row, at.col, at.block)
	}
	return at, nil
}

func (in *sdpaReader) readPosition() (at position, err error) {
	at.line = in.line
	if at.matrix, err = parseInteger(in.word(), "the matrix number", 0, len(in.problem.Constraints)); err != nil {
		return at, err
	}
	if at.block, err = parseInteger(in.word(), "the block number", 1, len(in.blocks)); err != nil {
		return at, err
	}
	order := in.blocks[at.block-1].order
	if at.row, err = parseInteger(in.word(), "the row", 1, order); err != nil {
		return at, err
	}
	at.col, err = parseInteger(in.word(), "the column", 1, order)
	return at, err
}

// isDense reads on to the end, and reports whether the file has just the numbers that the dense format would.
// A small sparse file can have as many by chance, but it starts with a good entry and has five on each line.
func (in *sdpaReader) isDense(entriesRead int) bool {
	words := wordsPerEntry * entriesRead
	looksSparse := entriesRead > 0
	for more := true; more; more = in.nextLine() {
		before := words
		for in.word() != "" {
			words++
		}
		looksSparse = looksSparse && words-before == wordsPerEntry
	}
	cells := in.problem.Linear
	for _, order := range in.problem.Blocks {
		cells += order * order
	}
	return !looksSparse && words == cells*(1+len(in.problem.Constraints))
}

// refuseRepeats names an entry that is given twice. Solvers disagree on what that means: some add the
// values, and others keep one.
func refuseRepeats(positions []position) error {
	slices.SortFunc(positions, func(p, q position) int { return cmp.Or(p.compare(q), p.line-q.line) })
	for k := 1; k < len(positions); k++ {
		first := positions[k-1]
		again := positions[k]
		if first.compare(again) != 0 {
			continue
		}
		entry := fmt.Sprintf("entry (%d, %d) of matrix %d, block %d", again.row, again.col, again.matrix, again.block)
		if first.row != again.row {
			return atLine(again.line, fmt.Errorf("%s repeats (%d, %d) of line %d: the matrices are symmetric, so give one triangle only", entry, first.row, first.col, first.line))
		}
		return atLine(again.line, fmt.Errorf("%s repeats line %d: give each entry once", entry, first.line))
	}
	return nil
}
