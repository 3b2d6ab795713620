package finite

// Complement guesses the traces of a premise, and accepts if they satisfy it and a Parity rejects. At some step it
// guesses an odd priority, below which none comes any more, and then accepts each time that it sees that one.
type Complement struct {
	premise Premise
	parity  *Parity
	// guide is nil if every run of the Parity's automaton is kept.
	guide *guided
	pairs
	guesses []guess
	numbers map[guess]State
	arcs    []Arc
}

// guess is a state of a Complement, less its tuple.
type guess struct {
	assumed State
	verdict Verdict
	// least is 0 before it is guessed.
	least Priority
	place int32
}

func newComplement(premise Premise, inner Buchi) *Complement {
	return &Complement{
		premise: premise, parity: premise.Determinise(inner, premise.End), pairs: newPairs(premise.Block),
		guesses: []guess{Top: {}}, numbers: map[guess]State{},
	}
}

func (c *Complement) state(g guess) State {
	if g.verdict.Tree == Rejected && g.assumed == Top {
		return Top
	}
	c.meter.Spend(lookupWork)
	number, known := c.numbers[g]
	if !known {
		c.meter.Store(2 * entryBytes)
		number = State(len(c.guesses))
		c.numbers[g] = number
		c.guesses = append(c.guesses, g)
	}
	return number
}

// IsSafe implements Buchi.
func (c *Complement) IsSafe(State) bool { return false }

// Starts implements Buchi.
func (c *Complement) Starts() (starts []State) {
	first := guess{assumed: c.premise.Start(), verdict: Verdict{Tree: c.parity.Start(nil)}}
	for k, tuple := range c.premise.Starts() {
		if c.guide != nil {
			first.place = c.guide.placeAt(c.guide.Starts, k)
			first.verdict.Tree = c.parity.Start(c.guide.keeps(first.place))
		}
		if c.meter.Spend(1) && first.verdict.Tree != Accepted {
			starts = append(starts, c.number(tuple, c.state(first)))
		}
	}
	return starts
}

// Next implements Buchi.
func (c *Complement) Next(from State) []Arc {
	if from == Top {
		return stayAtTop
	}
	at := c.guesses[c.list[from].state]
	c.arcs = c.arcs[:0]
	step := 0
	c.premise.Steps(c.Tuple(from), at.assumed, func(edges []Arc) {
		targets := c.premise.Targets()
		for _, edge := range edges {
			if c.guide == nil {
				to, priority := c.parity.Next(at.verdict.Tree)
				c.follow(at, edge, to, priority, targets)
				continue
			}
			for k := 0; k < len(targets) && c.meter.err == nil; k++ {
				next := at
				next.place = c.guide.placeAt(c.guide.Places[at.place].Next, step)
				step++
				to, priority := c.parity.nextKeeping(at.verdict.Tree, c.guide.keeps(next.place))
				c.follow(next, edge, to, priority, targets[k:k+1])
			}
		}
	})
	return c.arcs
}

// follow adds the arcs for an edge of the premise and one of the Parity.
func (c *Complement) follow(g guess, edge Arc, to Tree, priority Priority, targets []Tuple) {
	if to == Accepted {
		return
	}
	g.assumed = edge.To
	g.verdict, priority = c.parity.Follow(g.verdict, to, priority, edge.Accepting)
	add := func(accepting bool) {
		state, letter := c.state(g), c.premise.Letter()
		for k := 0; k < len(targets) && c.meter.err == nil; k++ {
			c.arcs = c.appendArc(c.arcs, Arc{c.number(targets[k], state), accepting, letter})
		}
	}
	if priority >= g.least {
		add(priority == g.least)
	}
	if g.least == 0 && priority%2 == 1 {
		g.least = priority
		add(false)
	}
}
