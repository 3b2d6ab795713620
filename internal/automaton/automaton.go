// Package automaton turns LTL formulas into ω-automata, and decides whether an automaton accepts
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

// RabinPair accepts a run that takes the edges of Fin finitely often and some edge of Inf
// infinitely often. Both hold indexes into Automaton.Edges.
type RabinPair struct {
	Fin []int `json:"fin,omitempty"`
	Inf []int `json:"inf"`
}

// Start is the initial state of every automaton.
const Start = 0

// Automaton is an ω-automaton with acceptance on its edges. It accepts a run that some pair
// accepts, so a Büchi automaton has one pair, with no Fin.
type Automaton struct {
	States     int         `json:"states"`
	Edges      []Edge      `json:"edges"`
	Acceptance []RabinPair `json:"acceptance"`
}
