package falsify

import (
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// ErrNone says that simulation found no violation.
var ErrNone = errors.New("no simulated run violates the formula")

// MissError says why Find has no counterexample.
type MissError struct {
	// Closest is the least robust of the longest runs. It may seem to violate the formula, and then could not be made exact.
	Closest Candidate
	// Approach is nil unless one bound keeps that run from a violation.
	Approach *simulate.Approach
}

// IsClear reports whether a run violates the formula in floating point, and by more than touching a boundary.
func (m *MissError) IsClear() bool { return m.Closest.Scenario != nil && m.Closest.isClear() }

// IsNarrow reports whether a run all but violates it.
func (m *MissError) IsNarrow() bool {
	const sliver = 1e-4
	return m.Closest.Scenario != nil && m.Closest.Robustness < sliver
}

func (m *MissError) Error() string {
	if m.IsClear() {
		return fmt.Sprintf("a run seems to violate the formula over %d steps, but could not be shown to do so exactly and for ever", m.Closest.Horizon)
	}
	return ErrNone.Error()
}

// Is makes it an ErrNone unless it is clear.
func (m *MissError) Is(target error) bool { return target == ErrNone && !m.IsClear() }

// note keeps the least robust of the longest runs. A short one may seem never to do what it has only not done yet.
func (m *MissError) note(c Candidate) {
	if c.Horizon > m.Closest.Horizon || c.Horizon == m.Closest.Horizon && c.Robustness <= m.Closest.Robustness {
		m.Closest = c
	}
}

func (m *MissError) measure(machine *simulate.Machine) {
	if m.Closest.Scenario == nil {
		return
	}
	if approach, found := machine.Approach(m.Closest.Scenario, m.Closest.Horizon); found {
		m.Approach = &approach
	}
}
