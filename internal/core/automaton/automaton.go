// Package automaton turns LTL formulas into Büchi and Rabin automata, and decides whether an automaton
// accepts every word of a formula.
package automaton

// Literal is an atomic proposition or its negation.
type Literal struct {
	Atom    int  `json:"atom"`
	Negated bool `json:"negated,omitempty"`
}

// Cube is a conjunction of literals. The empty cube is true.
type Cube []Literal

// Guard is a disjunction of cubes. The empty guard is false.
type Guard []Cube

// Edge reads one letter that satisfies its guard.
type Edge struct {
	From  int   `json:"from"`
	To    int   `json:"to"`
	Guard Guard `json:"guard"`
}

// Start is the initial state of every automaton.
const Start = 0

// Automaton has its acceptance on its edges. Without Rabin pairs it is a Büchi automaton.
type Automaton struct {
	States int    `json:"states"`
	Edges  []Edge `json:"edges"`
	// Accepting lists the edges of which an accepted run takes one infinitely often.
	Accepting []int `json:"accepting"`
	// Rabin lists further ways for a run to be accepted.
	Rabin []RabinPair `json:"rabin,omitempty"`
}

// RabinPair accepts a run that takes edges of Fin finitely often, and an edge of Inf infinitely often.
type RabinPair struct {
	Fin []int `json:"fin"`
	Inf []int `json:"inf"`
}

// Add appends an edge.
func (a *Automaton) Add(edge Edge, accepting bool) {
	if accepting {
		a.Accepting = append(a.Accepting, len(a.Edges))
	}
	a.Edges = append(a.Edges, edge)
}

// IsAccepting says of each edge whether it is in Accepting.
func (a *Automaton) IsAccepting() []bool { return a.Among(a.Accepting) }

// Among says of each edge whether it is in the list.
func (a *Automaton) Among(edges []int) []bool {
	among := make([]bool, len(a.Edges))
	for _, i := range edges {
		among[i] = true
	}
	return among
}

// Buchi returns a Büchi automaton for the same words, and the edge of a that each of its edges copies.
// For each Rabin pair it has one more copy of a, without Fin, into which a run may jump at any step.
func (a *Automaton) Buchi() (b *Automaton, origin []int) {
	b = &Automaton{States: a.States * (1 + len(a.Rabin))}
	add := func(i, fromCopy, toCopy int, accepting bool) {
		edge := a.Edges[i]
		b.Add(Edge{edge.From + fromCopy*a.States, edge.To + toCopy*a.States, edge.Guard}, accepting)
		origin = append(origin, i)
	}
	for i, accepting := range a.IsAccepting() {
		add(i, 0, 0, accepting)
	}
	for k, pair := range a.Rabin {
		fin, inf := a.Among(pair.Fin), a.Among(pair.Inf)
		for i := range a.Edges {
			if fin[i] {
				continue
			}
			add(i, k+1, k+1, inf[i])
			if inf[i] {
				add(i, 0, k+1, false)
			}
		}
	}
	return b, origin
}
