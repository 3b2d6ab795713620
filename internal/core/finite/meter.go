package finite

import (
	"context"
	"errors"
	"fmt"
)

// Reasons for which a system is not decided as a finite one.
var (
	ErrTooLarge  = errors.New("past a limit")
	ErrNotFinite = errors.New("not seen to be finite")
	ErrInexact   = errors.New("not exactly computable")
	ErrEmpty     = errors.New("no start or no input exists")
)

// Each of these is an ErrTooLarge too.
var (
	ErrTooLong = fmt.Errorf("%w on work", ErrTooLarge)
	ErrTooWide = fmt.Errorf("%w on memory", ErrTooLarge)
)

// Limits bound one check or search.
type Limits struct {
	// Work counts steps of a few nanoseconds each.
	Work int64
	// Bytes estimates what is stored.
	Bytes int64
}

// CheckLimits are those of the checker. The memory is a quarter of the manager's, since the collector needs room too.
var CheckLimits = Limits{Work: 1 << 32, Bytes: 512 << 20}

// smallBytes is the memory that a meter takes without asking.
const smallBytes = 48 << 20

type turnKey struct{}

// WithTurns returns a context in which a meter calls wait before it takes much memory, so that large checks can take turns.
func WithTurns(ctx context.Context, wait func() error) context.Context {
	return context.WithValue(ctx, turnKey{}, wait)
}

// Meter counts work and memory. Once it has an error, loops wind down, and what they return means nothing.
type Meter struct {
	ctx    context.Context
	limits Limits
	// Used is what has been counted so far.
	Used Limits
	// nextLook is the work at which the limit and the context are looked at again.
	nextLook int64
	err      error
}

// NewMeter starts to count.
func NewMeter(ctx context.Context, limits Limits) *Meter { return &Meter{ctx: ctx, limits: limits} }

// Err returns the first error.
func (m *Meter) Err() error { return m.err }

// Fail records an error, unless it is nil or there is one already.
func (m *Meter) Fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

// Spend accounts for some work, and reports whether to go on.
func (m *Meter) Spend(work int) bool {
	m.Used.Work += int64(work)
	if m.Used.Work >= m.nextLook {
		m.look()
	}
	return m.err == nil
}

func (m *Meter) look() {
	// Asking the context takes a lock.
	const quietWork = 1 << 14
	m.nextLook = m.Used.Work + quietWork
	m.Fail(m.ctx.Err())
	if m.Used.Work > m.limits.Work {
		m.Fail(fmt.Errorf("%w: it takes more than %d steps", ErrTooLong, m.limits.Work))
	}
}

// Store accounts for some memory and the work of filling it, and reports whether to go on.
func (m *Meter) Store(bytes int) bool {
	const bytesPerStep = 4
	wasSmall := m.Used.Bytes <= smallBytes
	m.Used.Bytes += int64(bytes)
	if wasSmall && m.Used.Bytes > smallBytes {
		if wait, isSet := m.ctx.Value(turnKey{}).(func() error); isSet {
			m.Fail(wait())
		}
	}
	if m.Used.Bytes > m.limits.Bytes && m.err == nil {
		m.err = fmt.Errorf("%w: its states take more than %d MiB", ErrTooWide, m.limits.Bytes>>20)
	}
	return m.Spend(bytes / bytesPerStep)
}

// The costs of a table.
const (
	lookupWork = 8
	entryBytes = 64
)

// names numbers strings in the order in which they come.
type names struct {
	number map[string]int32
	list   []string
}

func (n *names) intern(meter *Meter, name []byte) (number int32, isNew bool) {
	meter.Spend(lookupWork + len(name)/lookupWork)
	if number, known := n.number[string(name)]; known {
		return number, false
	}
	if n.number == nil {
		n.number = map[string]int32{}
	}
	meter.Store(entryBytes + len(name))
	number = int32(len(n.list))
	n.list = append(n.list, string(name))
	n.number[n.list[number]] = number
	return number, true
}
