package finite

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const numberBytes, indexBytes = 16, 8

// Factor is the values that some states or inputs take together in a set, whatever the others are.
type Factor struct {
	// Indices are those of Coordinate.Index, in rising order.
	Indices []int
	Points  [][]Number
}

// Plant is a plant whose starts and inputs are listed, and are not empty.
type Plant struct {
	*model.Plant
	Starts, Inputs []Factor
	// reads lists, for each state, what its law reads.
	reads [][]int
	// confined lists the states that a restricted domain reads.
	confined []int
	// confines has the conjuncts of that domain, and confinesRead what each reads.
	confines     []model.Set
	confinesRead [][]int
	// factorOf gives each input, by its Coordinate.Index, its place in Inputs.
	factorOf []int
	// part is the same for two states or inputs that a law or a set links. Different parts run independently.
	part partition
}

// partition is a union-find forest.
type partition []int

func newPartition(size int) partition {
	p := make(partition, size)
	for i := range p {
		p[i] = i
	}
	return p
}

func (p partition) find(i int) int {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

func (p partition) join(members []int) {
	for _, i := range members {
		p[p.find(i)] = p.find(members[0])
	}
}

// Indices lists the states and inputs of one trace that some variables read.
func (p *program) Indices(trace int, vars []poly.Var) (indices []int) {
	for _, leaf := range p.system.Leaves(vars) {
		if at := p.system.Coordinate(leaf); at.Trace == trace {
			indices = append(indices, at.Index)
		}
	}
	return indices
}

// readsOf lists the Indices of each of some sets or functions. Through one term, each may read all the states.
func readsOf[T interface{ Vars() []poly.Var }](p *program, readers []T) [][]int {
	reads := make([][]int, len(readers))
	for k := 0; k < len(readers) && p.err == nil; k++ {
		reads[k] = p.Indices(0, readers[k].Vars())
		p.Store(indexBytes * cap(reads[k]))
	}
	return reads
}

// Points lists the points of a set over the states or inputs of trace 0 that it reads, as a product.
func Points(meter *Meter, system *model.System, set model.Set) ([]Factor, error) {
	factors := newProgram(meter, system).factors(set, set.Vars())
	return factors, meter.err
}

// factors does so over the given variables, among which must be all that the set reads.
func (p *program) factors(set model.Set, vars []poly.Var) (factors []Factor) {
	linked := newPartition(p.system.Width())
	conjuncts := set.Conjuncts()
	reads := readsOf(p, conjuncts)
	for _, indices := range reads {
		linked.join(indices)
	}
	// The last group has the conjuncts that read nothing.
	groups := make([]struct {
		indices   []int
		conjuncts []model.Set
	}, len(linked)+1)
	for _, i := range p.Indices(0, vars) {
		groups[linked.find(i)].indices = append(groups[linked.find(i)].indices, i)
	}
	for k, conjunct := range conjuncts {
		at := len(linked)
		if len(reads[k]) > 0 {
			at = linked.find(reads[k][0])
		}
		groups[at].conjuncts = append(groups[at].conjuncts, conjunct)
	}
	for _, group := range groups {
		if len(group.indices)+len(group.conjuncts) > 0 && p.err == nil {
			factors = append(factors, Factor{group.indices, p.points(model.And(group.conjuncts...), group.indices)})
		}
	}
	return factors
}

func (m *Model) newPlant(plant *model.Plant) (*Plant, error) {
	p := &Plant{Plant: plant, part: newPartition(m.system.Width()), confined: m.Indices(0, plant.Confines().Vars())}
	if p.Inputs = m.factors(m.narrowed(plant, plant.InputSet, m.system.InputVars(0)), m.system.InputVars(0)); m.err != nil {
		return nil, fmt.Errorf("%s.inputs: %w", plant.Field(), m.err)
	}
	if p.Starts = m.factors(m.narrowed(plant, plant.Starts(), m.system.StateVars(0)), m.system.StateVars(0)); m.err != nil {
		return nil, fmt.Errorf("%s.initial: %w", plant.Field(), m.err)
	}
	// The factors of the starts also link what one conjunct of the domain reads.
	for _, factor := range slices.Concat(p.Starts, p.Inputs) {
		if len(factor.Points) == 0 {
			return nil, fmt.Errorf("%s: %w", plant.Field(), ErrEmpty)
		}
		p.part.join(factor.Indices)
	}
	p.factorOf = make([]int, m.system.Width())
	for k, factor := range p.Inputs {
		for _, i := range factor.Indices {
			p.factorOf[i] = k
		}
	}
	p.confines = plant.Confines().Conjuncts()
	p.reads, p.confinesRead = readsOf(m.program, plant.Dynamics), readsOf(m.program, p.confines)
	for i, reads := range p.reads {
		p.part.join(append([]int{i}, reads...))
	}
	return p, m.err
}

// Cone lists, in rising order, the states on which the values of some states and inputs can ever depend.
func (p *Plant) Cone(indices []int) (states []int) {
	tracked := make([]bool, len(p.reads))
	for queue := [][]int{indices}; len(queue) > 0; queue = queue[1:] {
		for _, i := range queue[0] {
			if i < len(tracked) && !tracked[i] {
				tracked[i] = true
				states = append(states, i)
				queue = append(queue, p.reads[i])
			}
		}
	}
	slices.Sort(states)
	return states
}

// AreLinked reports whether two states or inputs belong to one part.
func (p *Plant) AreLinked(i, j int) bool { return p.part.find(i) == p.part.find(j) }

// confinedBy splits the states that a restricted domain reads: those in the parts of some states and inputs, and the others by part.
func (p *Plant) confinedBy(indices []int) (linked []int, others [][]int) {
	byPart := make([][]int, len(p.part))
	for _, i := range p.confined {
		byPart[p.part.find(i)] = append(byPart[p.part.find(i)], i)
	}
	for _, i := range indices {
		linked = append(linked, byPart[p.part.find(i)]...)
		byPart[p.part.find(i)] = nil
	}
	return linked, slices.DeleteFunc(byPart, func(states []int) bool { return states == nil })
}
