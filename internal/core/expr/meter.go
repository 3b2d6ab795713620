package expr

import (
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrTooLarge says that expressions are past a limit.
var ErrTooLarge = errors.New("the expressions are too large to enclose")

const (
	// maxWork bounds the operations on short coefficients in compiling one tape, or in bounding one set.
	maxWork = 1 << 22
	// maxPartials bounds the nodes times the variables. Their gradients then take 64 MiB.
	maxPartials = 1 << 22
	// maxNesting bounds the stack.
	maxNesting = 1 << 15
)

// meter counts work, and keeps the first error.
type meter struct {
	ctx   context.Context
	spent int
	depth int
	err   error
}

func (m *meter) spend(work int) bool {
	m.spent += work
	if m.spent > maxWork {
		m.fail(fmt.Errorf("%w: they take more than %d steps to prepare", ErrTooLarge, maxWork))
	}
	m.fail(m.ctx.Err())
	return m.err == nil
}

func (m *meter) enter() bool {
	m.depth++
	if m.depth > maxNesting {
		m.fail(fmt.Errorf("%w: they nest deeper than %d", ErrTooLarge, maxNesting))
	}
	return m.spend(1)
}

func (m *meter) leave() { m.depth-- }

func (m *meter) fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

// weight is the work of one pass over p. The product of two weights covers a multiplication.
func weight(p poly.Poly) int {
	const shortBits = 512
	words := 1 + p.Bits()/shortBits
	return (1 + p.Len()) * words * words
}
