package finite

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Machine steps some states of one trace: all that its labels and its part of a restricted domain depend on.
// It writes their values as a string.
type Machine struct {
	*program
	Plant *Plant
	// Tracked lists those states.
	Tracked []int
	laws    []*node
	domain  *node
	view    *view
	// Scratch space.
	values     []Number
	name, next []byte
}

func (m *Model) newMachine(trace int, needed []int, seen *view) *Machine {
	plant := m.PlantOf(trace)
	machine := &Machine{program: m.program, Plant: plant, Tracked: plant.Cone(needed), view: seen}
	for _, i := range machine.Tracked {
		machine.laws = append(machine.laws, m.function(plant.Dynamics[i], trace))
	}
	var confines []model.Set
	m.Spend(len(plant.confines))
	for k, conjunct := range plant.confines {
		if m.err == nil && !slices.ContainsFunc(plant.confinesRead[k], func(i int) bool { return !machine.tracks(i) }) {
			confines = append(confines, conjunct)
		}
	}
	machine.domain = m.set(model.And(confines...), trace)
	return machine
}

func (m *Machine) tracks(index int) bool {
	_, found := slices.BinarySearch(m.Tracked, index)
	return found
}

// Values returns those of the tracked states.
func (m *Machine) Values(state string) []Number { return m.read(nil, []byte(state)) }

// Labels lists the values that each label so far stands for.
func (m *Machine) Labels() [][]Number { return m.view.labels }

// Point returns the states and inputs that a visit is about. Only those that have been read are set.
func (m *Machine) Point() []Number { return m.point }

func (m *Machine) put(factor Factor, point int) {
	for k, i := range factor.Indices {
		m.point[i] = factor.Points[point][k]
	}
}

func (m *Machine) state() []byte {
	m.next = m.next[:0]
	for _, i := range m.Tracked {
		m.next = m.write(m.next, m.point[i])
	}
	return m.next
}

// starts visits each combination of the factors that have a tracked state.
func (m *Machine) starts(factors []Factor, visit func(state []byte)) {
	switch {
	case !m.Spend(1):
	case len(factors) == 0:
		visit(m.state())
	case !slices.ContainsFunc(factors[0].Indices, m.tracks):
		m.starts(factors[1:], visit)
	default:
		for point := range factors[0].Points {
			m.put(factors[0], point)
			m.starts(factors[1:], visit)
		}
	}
}

// enter makes a state the current one, and reports whether it lies in the restricted domain.
func (m *Machine) enter(state string) bool {
	m.values = m.read(m.values[:0], []byte(state))
	for k, i := range m.Tracked {
		m.point[i] = m.values[k]
	}
	m.forget()
	inside := m.evaluate(m.domain)
	if !inside.isExact() {
		m.Fail(fmt.Errorf("%s.domain is %w", m.Plant.Field(), ErrInexact))
	}
	return inside == one
}

// step returns the label and the next state, for the current states and inputs.
func (m *Machine) step() (label int32, next []byte) {
	m.name, m.values = m.name[:0], m.values[:0]
	for _, part := range m.view.parts {
		m.values = append(m.values, m.evaluate(part))
		m.name = m.write(m.name, part.value)
	}
	label, isNew := m.view.names.intern(m.Meter, m.name)
	if isNew {
		m.Store(numberBytes * len(m.values))
		m.view.labels = append(m.view.labels, slices.Clone(m.values))
	}
	m.next = m.next[:0]
	for k, law := range m.laws {
		value := m.evaluate(law)
		if !value.isExact() {
			m.Fail(fmt.Errorf("the next value of %s is %w", m.system.States[m.Tracked[k]], ErrInexact))
		}
		m.next = m.write(m.next, value)
	}
	m.Spend(len(m.laws) + len(m.values))
	return label, m.next
}

// Steps visits the label and the next state under every input. A state outside a restricted domain has none.
// A factor of the inputs is tried at its other points only if it was read, so that a choice costs only where it is made.
func (m *Machine) Steps(state string, visit func(label int32, next []byte)) {
	if !m.enter(state) {
		return
	}
	type choice struct{ factor, point int }
	var trail []choice
	inputs := m.Plant.Inputs
	m.choose = func(index int) {
		const choicesPerStep = 8
		m.Used.Work += int64(len(trail) / choicesPerStep)
		factor := m.Plant.factorOf[index]
		if !slices.ContainsFunc(trail, func(c choice) bool { return c.factor == factor }) {
			trail = append(trail, choice{factor, 0})
			m.put(inputs[factor], 0)
		}
	}
	defer func() { m.choose = nil }()
	for m.err == nil {
		visit(m.step())
		last := len(trail) - 1
		for last >= 0 && trail[last].point+1 == len(inputs[trail[last].factor].Points) {
			last--
		}
		if last < 0 {
			return
		}
		trail = trail[:last+1]
		trail[last].point++
		m.put(inputs[trail[last].factor], trail[last].point)
		m.forgetInputs()
	}
}
