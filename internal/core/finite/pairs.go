package finite

import "math/bits"

const arcBytes = 16

// pairs numbers the pairs of a tuple and a state of an inner automaton. Most of the time of a check is spent in waiting
// for its tables, so a look-up reads one place of memory, where a map reads several.
type pairs struct {
	meter *Meter
	size  Tuple
	list  []pair
	// dense has the numbers of the pairs whose rank is low, and sparse is an open hash table of the others. 0 is no number.
	dense  []State
	sparse []slot
	filled int
}

type pair struct {
	tuple Tuple
	state State
}

type slot struct {
	tuple         Tuple
	state, number State
}

func newPairs(block *Block) pairs {
	return pairs{meter: block.Meter, size: block.Size, list: []pair{Top: {}}}
}

// Tuple returns the states of the block's traces. Top has none.
func (p *pairs) Tuple(state State) Tuple { return p.list[state].tuple }

// number returns Top if the inner automaton is there, since every path of a graph goes on for ever.
func (p *pairs) number(tuple Tuple, state State) State {
	const denseRanks, stateBytes, pairBytes = 1 << 22, 4, 24
	if state == Top {
		return Top
	}
	var number *State
	if rank := Tuple(state-1)*p.size + tuple; p.size <= denseRanks && rank < denseRanks {
		if missing := int(rank) + 1 - len(p.dense); missing > 0 {
			p.meter.Store(stateBytes * missing)
			p.dense = append(p.dense, make([]State, missing)...)
		}
		number = &p.dense[rank]
	} else {
		p.meter.Spend(lookupWork)
		p.makeRoom()
		own := p.find(tuple, state)
		if own.number == 0 {
			own.tuple, own.state = tuple, state
			p.filled++
		}
		number = &own.number
	}
	if *number == 0 {
		p.meter.Store(pairBytes)
		*number = State(len(p.list))
		p.list = append(p.list, pair{tuple, state})
	}
	return *number
}

// find returns the slot that has a pair, or else the free one for it. It hashes by Fibonacci's method.
func (p *pairs) find(tuple Tuple, state State) *slot {
	const golden = 0x9e3779b97f4a7c15
	mask := uint64(len(p.sparse) - 1)
	k := (uint64(tuple)*golden + uint64(state)) * golden >> bits.LeadingZeros64(mask)
	for ; ; k = (k + 1) & mask {
		if own := &p.sparse[k]; own.number == 0 || own.tuple == tuple && own.state == state {
			return own
		}
		p.meter.Used.Work++
	}
}

// makeRoom keeps a third of the slots free.
func (p *pairs) makeRoom() {
	const slotBytes, fewestSlots = 16, 64
	if 3*p.filled < 2*len(p.sparse) {
		return
	}
	old := p.sparse
	p.sparse = make([]slot, max(2*len(old), fewestSlots))
	p.meter.Store(slotBytes * (len(p.sparse) - len(old)))
	for _, own := range old {
		if own.number != 0 {
			*p.find(own.tuple, own.state) = own
		}
	}
}

func (p *pairs) appendArc(arcs []Arc, arc Arc) []Arc {
	const arcWork = 2
	if len(arcs) == cap(arcs) {
		p.meter.Store(arcBytes * len(arcs) / 2)
	}
	if !p.meter.Spend(arcWork) {
		return arcs
	}
	return append(arcs, arc)
}
