// Package proof defines the proof format and checks proofs in exact arithmetic.
//
// The checker derives every obligation from the problem itself. Each says that a set is empty. It
// splits that set into conjunctions of constraints, and each conjunction must contain a Fact: a
// conjunction that a polynomial identity shows to have no solution.
package proof

import (
	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
)

// Format is the version of the proof format that this program writes.
const Format = 1

// CheckerVersion changes whenever the checker does, so that stored proofs are checked again.
const CheckerVersion = "1"

// Proof settles a problem. It has exactly one of Holds, Negation and Counterexample.
type Proof struct {
	Format int `json:"format"`
	// Holds argues for the formula.
	Holds *Argument `json:"holds,omitempty"`
	// Negation argues for the negated formula, whose prefix is flipped.
	Negation *Argument `json:"negation,omitempty"`
	// Counterexample gives runs that break a formula with only forall.
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	Facts          []Fact          `json:"facts,omitempty"`
}

// Argument shows that, with the existential traces given by witnesses, an automaton for the
// violations of the body has no accepting run.
type Argument struct {
	// Automaton accepts every word that violates the body. No edge enters its start state.
	Automaton *automaton.Automaton `json:"automaton"`
	// Reach is a set over the states of trace 0 that no trace leaves.
	Reach model.Set `json:"reach,omitzero"`
	// Witnesses has one element for each existential trace, in the order of the prefix.
	Witnesses []Witness `json:"witnesses,omitempty"`
	// Invariants is empty, or has for each automaton state a set that holds whenever a run is there.
	Invariants []model.Set `json:"invariants,omitempty"`
	// Dead lists edges that no run takes.
	Dead     []int     `json:"dead,omitempty"`
	Barriers []Barrier `json:"barriers,omitempty"`
	Ranks    []Rank    `json:"ranks,omitempty"`
}

// Witness builds an existential trace from the traces quantified before it.
type Witness struct {
	// Start gives each state, from the starts of earlier traces.
	Start []model.Piecewise `json:"start"`
	// Modes has one element, or one for each state of a deterministic, complete automaton.
	Modes []Mode `json:"modes"`
}

// Mode is a witness's way of choosing inputs.
type Mode struct {
	// Inputs gives each input, from the trace's own state and the states and inputs of earlier traces.
	Inputs []model.Piecewise `json:"inputs,omitempty"`
	// Relation is a set over the states of this trace and earlier ones that holds whenever the mode
	// is used. It is what shows that the witness is a trace.
	Relation model.Set `json:"relation,omitzero"`
}

// Barrier shows that after an edge of From, a run takes no edge of Avoid for as long as it stays in
// the strongly connected components that From enters.
type Barrier struct {
	// Set is where the barrier function is at most 0: the edges of From lead into it, the edges inside
	// the components keep it, and no edge of Avoid is enabled in it.
	Set   model.Set `json:"set"`
	From  []int     `json:"from"`
	Avoid []int     `json:"avoid"`
}

// Rank shows that a run which in the end takes only edges of Within takes those of Falls finitely often.
type Rank struct {
	// Values has a function of the system's states for each automaton state.
	Values []model.Piecewise `json:"values"`
	// Within lists the edges on which the rank never rises.
	Within []int `json:"within"`
	// Falls lists edges of Within on which the rank is at least 0 and falls by at least By.
	Falls []int       `json:"falls"`
	By    poly.Number `json:"by"`
}
