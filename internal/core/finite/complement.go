package finite

// complement accepts the words that a Parity rejects. At some step it guesses an odd priority, below which none comes
// any more, and then accepts each time that it sees that one.
type complement struct {
	parity *Parity
	list   []guess
	number map[guess]State
	arcs   []Arc
}

type guess struct {
	tree Tree
	// least is 0 before the guess.
	least Priority
	// place is that in a guide, if there is one.
	place int32
}

func newComplement(parity *Parity) *complement {
	return &complement{parity: parity, list: []guess{Top: {}}, number: map[guess]State{}}
}

func (c *complement) state(g guess) State {
	if g.tree == Rejected {
		return Top
	}
	c.parity.Spend(lookupWork)
	number, known := c.number[g]
	if !known {
		c.parity.Store(entryBytes)
		number = State(len(c.list))
		c.number[g] = number
		c.list = append(c.list, g)
	}
	return number
}

func (c *complement) Starts() []State { return c.startsAt(c.parity.Start(nil), 0) }

func (c *complement) startsAt(first Tree, place int32) []State {
	if first == Accepted {
		return nil
	}
	return []State{c.state(guess{tree: first, place: place})}
}

func (c *complement) Next(from State) []Arc {
	if from == Top {
		return stayAtTop
	}
	to, priority := c.parity.Next(c.list[from].tree)
	return c.follow(c.list[from].least, priority, to, 0)
}

// follow lists the arcs for one edge of the Parity.
func (c *complement) follow(least, priority Priority, to Tree, place int32) []Arc {
	c.arcs = c.arcs[:0]
	if to == Accepted || priority < least {
		return nil
	}
	c.arcs = append(c.arcs, Arc{To: c.state(guess{to, least, place}), Accepting: priority == least})
	if least == 0 && priority%2 == 1 {
		c.arcs = append(c.arcs, Arc{To: c.state(guess{to, priority, place})})
	}
	return c.arcs
}
