package finite

// Tuple numbers a state, or a label, for each trace of a block. The last trace is the lowest digit.
type Tuple uint64

// Block is some consecutive traces, which step together.
type Block struct {
	*Tower
	First, End int
	// Size is above every tuple of states.
	Size Tuple
	// The traces are in the states at, and have chosen these bundles.
	at      []int32
	chosen  []Bundle
	targets []Tuple
}

// Block returns the traces from first up to end.
func (t *Tower) Block(first, end int) *Block {
	b := &Block{Tower: t, First: first, End: end, Size: 1, at: make([]int32, end-first), chosen: make([]Bundle, end-first)}
	tuples := 1.0
	for _, g := range t.Graphs[first:end] {
		b.Size *= Tuple(len(g.Out))
		tuples *= float64(len(g.Out))
	}
	t.admit(tuples)
	return b
}

// Starts lists the tuples of starts, until the next call of it or of Targets.
func (b *Block) Starts() []Tuple {
	for k := range b.chosen {
		b.chosen[k].To = b.Graphs[b.First+k].Starts
	}
	return b.Targets()
}

// Moves makes each combination of labels that the traces have at a tuple the current one, and visits it.
func (b *Block) Moves(from Tuple, visit func()) {
	for k := len(b.at) - 1; k >= 0; k-- {
		size := Tuple(len(b.Graphs[b.First+k].Out))
		b.at[k] = int32(from % size)
		from /= size
	}
	b.choose(0, visit)
}

func (b *Block) choose(k int, visit func()) {
	if k == len(b.at) {
		visit()
		return
	}
	for _, bundle := range b.Graphs[b.First+k].Out[b.at[k]] {
		if !b.Spend(1) {
			return
		}
		b.chosen[k], b.labels[b.First+k] = bundle, bundle.Label
		b.choose(k+1, visit)
	}
}

// Targets lists the tuples to which the move that is being visited leads.
func (b *Block) Targets() []Tuple {
	b.targets = b.targets[:0]
	b.combine(0, 0)
	// A caller may drop them all. The first few are paid for by the move.
	const targetsPerStep = 2
	b.Spend(len(b.targets) / targetsPerStep)
	return b.targets
}

func (b *Block) combine(k int, digits Tuple) {
	const tupleBytes = 8
	if k == len(b.chosen) {
		if len(b.targets) == cap(b.targets) {
			b.Store(tupleBytes * len(b.targets) / 2)
		}
		b.targets = append(b.targets, digits)
		return
	}
	digits *= Tuple(len(b.Graphs[b.First+k].Out))
	for _, to := range b.chosen[k].To {
		if b.err == nil {
			b.combine(k+1, digits+Tuple(to))
		}
	}
}

// Letter numbers the current labels of the block.
func (b *Block) Letter() Tuple { return b.letter(b.First, b.End) }

// Labels is the inverse of Letter.
func (b *Block) Labels(letter Tuple) []int32 {
	return b.digits(letter, func(trace int) int { return len(b.model.views[trace].labels) })
}

// States lists the state of each trace.
func (b *Block) States(tuple Tuple) []int32 {
	return b.digits(tuple, func(trace int) int { return len(b.Graphs[trace].Out) })
}

func (b *Block) digits(tuple Tuple, base func(trace int) int) []int32 {
	digits := make([]int32, b.End-b.First)
	for k := len(digits) - 1; k >= 0; k-- {
		size := Tuple(base(b.First + k))
		digits[k] = int32(tuple % size)
		tuple /= size
	}
	return digits
}
