// Package automaton turns LTL formulas into Büchi automata, and decides whether an automaton accepts
// every word of a formula.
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

// Automaton is a Büchi automaton with acceptance on its edges.
type Automaton struct {
	States int    `json:"states"`
	Edges  []Edge `json:"edges"`
	// Accepting lists the edges of which an accepted run takes one infinitely often.
	Accepting []int `json:"accepting"`
}

// Add appends an edge.
func (a *Automaton) Add(edge Edge, accepting bool) {
	if accepting {
		a.Accepting = append(a.Accepting, len(a.Edges))
	}
	a.Edges = append(a.Edges, edge)
}

// IsAccepting says of each edge whether it is accepting.
func (a *Automaton) IsAccepting() []bool {
	accepting := make([]bool, len(a.Edges))
	for _, i := range a.Accepting {
		accepting[i] = true
	}
	return accepting
}
