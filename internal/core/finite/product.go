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
				if p.meter.err != nil {
					return
				}
				p.arcs = p.appendArc(p.arcs, Arc{p.number(tuple, arc.To), arc.Accepting, letter})
			}
		}
	})
	return p.arcs
}
