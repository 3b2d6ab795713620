package sdp

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// Limits on an SDPA file, so that a few bytes of header cannot ask for all of memory.
const (
	maxFileCount   = 1 << 22 // constraints, blocks or linear variables
	maxFileOrder   = 10_000  // of one semidefinite block
	maxFileEntries = 1 << 26
)

// ReadSDPA reads a problem in SDPA's sparse format. Diagonal blocks become linear variables, or free ones.
// An error names the line at fault.
func ReadSDPA(r io.Reader) (*Problem, error) {
	in := &sdpaReader{scanner: newScanner(r)}
	err := in.readHeader()
	if err == nil {
		err = in.readEntries()
	} else {
		err = atLine(max(in.line, 1), err)
	}
	if cause := in.lines.Err(); cause != nil {
		return nil, atLine(in.line+1, cause)
	}
	if err != nil {
		return nil, err
	}
	in.problem.joinSplit()
	return &in.problem, nil
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

type sdpaReader struct {
	scanner
	problem Problem
	blocks  []fileBlock
}

// fileBlock says where a block of the file goes in the problem.
type fileBlock struct {
	order    int
	diagonal bool
	index    int // of the semidefinite block, or of the first linear variable
}

// readHeader reads the four items that open a file. Each starts a line, the two lists may run over
// several, and the rest of an item's last line is a remark, such as "= mDIM".
func (in *sdpaReader) readHeader() error {
	constraints, err := in.readCount("the number of constraints")
	if err != nil {
		return err
	}
	blocks, err := in.readCount("the number of blocks")
	if err != nil {
		return err
	}
	if err := in.readList("block sizes", blocks, in.addBlock); err != nil {
		return err
	}
	return in.readList("coefficients of the objective", constraints, in.addConstraint)
}

func (in *sdpaReader) readCount(what string) (int, error) {
	in.nextLine()
	return parseInteger(withoutRemark(in.word()), what, 0, maxFileCount)
}

// gluedRemark matches a number with a remark right after it, as in "2*vars" or "2vars", but not "2*3" or "2x3".
var gluedRemark = regexp.MustCompile(`^([-+]?[\d.]+(?:[eEdD][-+]?\d+)?)(?:[*#%;:/]+(?:$|[^\d.+-])|\pL\pL)`)

func withoutRemark(word string) string {
	if match := gluedRemark.FindStringSubmatch(word); match != nil {
		return match[1]
	}
	return word
}

func (in *sdpaReader) readList(what string, count int, add func(word string) error) error {
	if count == 0 {
		return nil
	}
	in.nextLine()
	first := in.line
	for i := range count {
		if !in.more() {
			in.nextLine()
		}
		word := in.word()
		number := word
		if i == count-1 {
			number = withoutRemark(word)
		}
		if err := add(number); err != nil || number != word {
			return err
		}
	}
	// A number is no remark. Either the list is too long, or it was too short and has run into the next item.
	if strings.HasPrefix(strings.TrimLeft(in.rest, " \t)}"), "=") || !isNumber(in.word()) {
		return nil
	}
	if in.line > first {
		return fmt.Errorf("the %s, from line %d on, end in the middle of this line: the header asks for %d", what, first, count)
	}
	return fmt.Errorf("there are more %s than the %d that the header asks for", what, count)
}

func (in *sdpaReader) addBlock(word string) error {
	p := &in.problem
	size, err := parseInteger(word, "a block's size", p.Linear-maxFileCount, maxFileOrder)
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

func (in *sdpaReader) addConstraint(word string) error {
	rhs, err := parseNumber(word, "a coefficient of the objective")
	in.problem.Constraints = append(in.problem.Constraints, Constraint{RHS: rhs})
	return err
}
