package sdp

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// Limits on an SDPA file, so that a few bytes of header cannot ask for all of memory.
const (
	maxFileCount   = 1 << 22 // constraints, blocks or linear variables
	maxFileOrder   = 10_000  // of one semidefinite block
	maxFileEntries = 1 << 26
	maxLineBytes   = 1 << 27
)

// ReadSDPA reads a problem in SDPA's sparse format. Diagonal blocks become linear variables, or free ones.
// An error names the line at fault.
func ReadSDPA(r io.Reader) (*Problem, error) {
	in := &sdpaReader{lines: bufio.NewScanner(r)}
	in.lines.Buffer(nil, maxLineBytes)
	err := in.readHeader()
	if err == nil {
		err = in.readEntries()
	}
	if cause := in.lines.Err(); cause != nil {
		return nil, fmt.Errorf("line %d: %w", in.line+1, cause)
	}
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", max(in.line, 1), err)
	}
	in.problem.joinSplit()
	return &in.problem, nil
}

type sdpaReader struct {
	lines   *bufio.Scanner
	line    int
	rest    []byte // what is unread of the current line
	problem Problem
	blocks  []fileBlock
}

// fileBlock says where a block of the file goes in the problem.
type fileBlock struct {
	order    int
	diagonal bool
	index    int // of the semidefinite block, or of the first linear variable
}

var separators = [256]bool{' ': true, '\t': true, '\r': true, ',': true, '(': true, ')': true, '{': true, '}': true, '=': true}

// more reports whether the current line has another word before any comment.
func (in *sdpaReader) more() bool {
	for len(in.rest) > 0 && separators[in.rest[0]] {
		in.rest = in.rest[1:]
	}
	return len(in.rest) > 0 && in.rest[0] != '"' && in.rest[0] != '*'
}

// nextLine moves to the next line that is neither blank nor a comment.
func (in *sdpaReader) nextLine() bool {
	for in.lines.Scan() {
		in.line++
		if in.rest = in.lines.Bytes(); in.more() {
			return true
		}
	}
	in.rest = nil
	return false
}

// word takes the next word of the current line, which is empty at its end.
func (in *sdpaReader) word() []byte {
	if !in.more() {
		return nil
	}
	end := 0
	for end < len(in.rest) && !separators[in.rest[end]] {
		end++
	}
	word := in.rest[:end]
	in.rest = in.rest[end:]
	return word
}

func unexpected(word []byte, want string) error {
	if len(word) == 0 {
		return fmt.Errorf("%s is missing", want)
	}
	return fmt.Errorf("%s is %.40q, which is not a valid number here", want, bytes.Clone(word))
}

func (in *sdpaReader) integer(what string, lo, hi int) (int, error) {
	word := in.word()
	v, err := strconv.Atoi(string(word))
	if err != nil {
		return 0, unexpected(word, what)
	}
	if v < lo || v > hi {
		return 0, fmt.Errorf("%s is %d, outside %d to %d", what, v, lo, hi)
	}
	return v, nil
}

func (in *sdpaReader) number(what string) (float64, error) {
	word := in.word()
	v, err := strconv.ParseFloat(string(word), 64)
	if err != nil || !finite(v) {
		return 0, unexpected(word, what)
	}
	return v, nil
}

// readHeader reads the four items that open a file. Each starts a line, the two lists may run over
// several, and the rest of an item's last line is a remark, such as "= mDIM".
func (in *sdpaReader) readHeader() error {
	in.nextLine()
	constraints, err := in.integer("the number of constraints", 0, maxFileCount)
	if err != nil {
		return err
	}
	in.nextLine()
	blocks, err := in.integer("the number of blocks", 0, maxFileCount)
	if err != nil {
		return err
	}
	if err := in.readList(blocks, in.readBlock); err != nil {
		return err
	}
	return in.readList(constraints, func() error {
		rhs, err := in.number("a coefficient of the objective")
		in.problem.Constraints = append(in.problem.Constraints, Constraint{RHS: rhs})
		return err
	})
}

func (in *sdpaReader) readList(count int, readItem func() error) error {
	for i := range count {
		if i == 0 || !in.more() {
			in.nextLine()
		}
		if err := readItem(); err != nil {
			return err
		}
	}
	return nil
}

func (in *sdpaReader) readBlock() error {
	p := &in.problem
	size, err := in.integer("a block's size", p.Linear-maxFileCount, maxFileOrder)
	switch {
	case err != nil:
		return err
	case size == 0:
		return errors.New("a block's size is 0")
	case size < 0:
		in.blocks = append(in.blocks, fileBlock{order: -size, diagonal: true, index: p.Linear})
		p.Linear -= size
	default:
		in.blocks = append(in.blocks, fileBlock{order: size, index: len(p.Blocks)})
		p.Blocks = append(p.Blocks, size)
	}
	return nil
}

func (in *sdpaReader) readEntries() error {
	for count := 0; in.nextLine(); count++ {
		if count == maxFileEntries {
			return fmt.Errorf("more than %d entries", maxFileEntries)
		}
		if err := in.readEntry(); err != nil {
			return err
		}
	}
	return nil
}

// readEntry reads a line "matrix block row column value", where matrix 0 is F0 = -C.
func (in *sdpaReader) readEntry() error {
	matrix, err := in.integer("the matrix number", 0, len(in.problem.Constraints))
	if err != nil {
		return err
	}
	number, err := in.integer("the block number", 1, len(in.blocks))
	if err != nil {
		return err
	}
	block := in.blocks[number-1]
	row, err := in.integer("the row", 1, block.order)
	if err != nil {
		return err
	}
	col, err := in.integer("the column", 1, block.order)
	if err != nil {
		return err
	}
	value, err := in.number("the value")
	if err != nil {
		return err
	}
	if in.more() {
		return fmt.Errorf("%.40q follows the five numbers of an entry", in.word())
	}
	form := &in.problem.Objective
	if matrix == 0 {
		value = -value
	} else {
		form = &in.problem.Constraints[matrix-1].Form
	}
	switch {
	case !block.diagonal:
		form.Entries = append(form.Entries, Entry{block.index, row - 1, col - 1, value})
	case row == col:
		form.Linear = append(form.Linear, Term{block.index + row - 1, value})
	default:
		return fmt.Errorf("entry (%d, %d) lies off the diagonal of diagonal block %d", row, col, number)
	}
	return nil
}
