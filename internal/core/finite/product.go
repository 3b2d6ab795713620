package finite

// Product guesses the traces of a block, and runs an automaton on their labels and those of the earlier traces.
type Product struct {
	Block *Block
	inner Buchi
	pairs
	arcs []Arc
}

// NewProduct quantifies the traces of a block existentially.
func NewProduct(block *Block, inner Buchi) *Product {
	return &Product{Block: block, inner: inner, pairs: newPairs(block)}
}

// Starts implements Buchi.
func (p *Product) Starts() (starts []State) {
	inner := p.inner.Starts()
	for _, tuple := range p.Block.Starts() {
		for _, state := range inner {
			if p.meter.Spend(1) {
				starts = append(starts, p.number(tuple, state))
			}
		}
	}
	return starts
}

// IsSafe implements Buchi.
func (p *Product) IsSafe(state State) bool { return p.inner.IsSafe(p.list[state].state) }

// At returns the state that has a tuple and a state of the inner automaton.
func (p *Product) At(tuple Tuple, state State) State { return p.number(tuple, state) }

// Next implements Buchi.
func (p *Product) Next(from State) []Arc {
	if from == Top {
		return stayAtTop
	}
	at := p.list[from]
	p.arcs = p.arcs[:0]
	p.Block.Moves(at.tuple, func() {
		inner := p.inner.Next(at.state)
		if len(inner) == 0 {
			return
		}
		letter := p.Block.Letter()
		for _, tuple := range p.Block.Targets() {
			for _, arc := range inner {
				p.arcs = p.appendArc(p.arcs, Arc{p.number(tuple, arc.To), arc.Accepting, letter})
			}
		}
	})
	return p.arcs
}

// pairs numbers the pairs of a tuple and a state of an inner automaton.
type pairs struct {
	meter *Meter
	size  Tuple
	list  []pair
	// dense has the numbers of the pairs whose rank is low, with 0 for a new one, and sparse has the others.
	dense  []State
	sparse map[pair]State
}

type pair struct {
	tuple Tuple
	state State
}

func newPairs(block *Block) pairs {
	return pairs{meter: block.Meter, size: block.Size, list: []pair{Top: {}}, sparse: map[pair]State{}}
}

// Tuple returns the states of the block's traces. Top has none.
func (p *pairs) Tuple(state State) Tuple { return p.list[state].tuple }

// number returns Top if the inner automaton is there, since every path of a graph goes on for ever.
func (p *pairs) number(tuple Tuple, state State) State {
	const denseRanks, stateBytes, pairBytes = 1 << 24, 4, 24
	if state == Top {
		return Top
	}
	at := pair{tuple, state}
	if rank := Tuple(state-1)*p.size + tuple; p.size <= denseRanks && rank < denseRanks {
		if missing := int(rank) + 1 - len(p.dense); missing > 0 {
			p.meter.Store(stateBytes * missing)
			p.dense = append(p.dense, make([]State, missing)...)
		}
		if p.dense[rank] == 0 {
			p.dense[rank] = p.add(at, pairBytes)
		}
		return p.dense[rank]
	}
	p.meter.Spend(2 * lookupWork)
	number, known := p.sparse[at]
	if !known {
		number = p.add(at, entryBytes)
		p.sparse[at] = number
	}
	return number
}

func (p *pairs) add(at pair, bytes int) State {
	p.meter.Store(bytes)
	p.list = append(p.list, at)
	return State(len(p.list) - 1)
}

func (p *pairs) appendArc(arcs []Arc, arc Arc) []Arc {
	const arcBytes, arcWork = 16, 2
	if len(arcs) == cap(arcs) {
		p.meter.Store(arcBytes * len(arcs) / 2)
	}
	if !p.meter.Spend(arcWork) {
		return arcs
	}
	return append(arcs, arc)
}
