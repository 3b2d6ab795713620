package v1alpha1

// Evidence is a checked proof in the user's variables. After a proof of the negation, it is about the
// negated formula. What is long is left to the stored proof.
type Evidence struct {
	// barriers are those of the proof.
	// +optional
	// +listType=atomic
	Barriers []Barrier `json:"barriers,omitempty"`

	// witnesses say what the existential traces do.
	// +optional
	// +listType=atomic
	Witnesses []Witness `json:"witnesses,omitempty"`

	// invariants are sets that hold in the states of the automaton.
	// +optional
	// +listType=atomic
	Invariants []Invariant `json:"invariants,omitempty"`

	// ranks show that runs leave the loops of the automaton.
	// +optional
	// +listType=atomic
	Ranks []Rank `json:"ranks,omitempty"`

	// cover sums up the cells and tubes that enclose the runs.
	// +optional
	Cover *Cover `json:"cover,omitempty"`

	// finiteState sums up a proof that lists the states of the systems.
	// +optional
	FiniteState *FiniteState `json:"finiteState,omitempty"`

	// counterexample is runs that violate the formula.
	// +optional
	Counterexample *Counterexample `json:"counterexample,omitempty"`
}

// Barrier is a set that runs enter on one condition, never leave, and in which another never holds.
type Barrier struct {
	// from is the condition on which runs enter the set.
	From string `json:"from"`
	// avoid is the condition that never holds in the set.
	Avoid string `json:"avoid"`
	// set is where the barrier functions are at most 0.
	Set string `json:"set"`
	// degree is the highest degree of a barrier function.
	Degree int32 `json:"degree"`
}

// Witness is what one existential trace does, always or in one state of the automaton.
type Witness struct {
	// trace is the name of the trace.
	Trace string `json:"trace"`
	// when names the state of the automaton, by the letters that lead to it. It is empty if the witness has one mode.
	// +optional
	When string `json:"when,omitempty"`
	// foresees says what the witness knows of the future of other traces. Such a witness is no controller.
	// +optional
	// +listType=atomic
	Foresees []string `json:"foresees,omitempty"`
	// starts give the initial states, as hints would.
	// +optional
	// +listType=atomic
	Starts []string `json:"starts,omitempty"`
	// inputs give the inputs of each step, as hints would.
	// +optional
	// +listType=atomic
	Inputs []string `json:"inputs,omitempty"`
	// tabled says that the inputs come from a table in the proof. hyperbarrier check --controller writes it as CSV.
	// +optional
	Tabled bool `json:"tabled,omitempty"`
	// keeps is a condition that the witness keeps, and that makes its inputs and states legal.
	// +optional
	Keeps string `json:"keeps,omitempty"`
}

// Invariant is a set that holds in one state of the automaton.
type Invariant struct {
	// when names the state, by the letters that lead to it.
	When string `json:"when"`
	// set is a condition on the traces' states.
	Set string `json:"set"`
}

// Rank is a function that never rises, and cannot fall for ever.
type Rank struct {
	// falls is the condition of the steps on which it falls.
	Falls string `json:"falls"`
	// values are the function, or one for each state of the automaton's loop.
	// +listType=atomic
	Values []string `json:"values"`
	// by is the least amount by which it falls.
	By string `json:"by"`
}

// Cover is sets of states that enclose every run for as long as it could violate the formula.
type Cover struct {
	// states are those that the cover tracks.
	// +optional
	// +listType=atomic
	States []string `json:"states,omitempty"`
	// tubes counts the pieces of the initial set, each of which is followed step by step.
	Tubes int32 `json:"tubes"`
	// cells counts the boxes in which the tubes end, and from which runs come back to such boxes.
	// +optional
	Cells int32 `json:"cells,omitempty"`
	// longestPlan is the most steps for which one tube or cell is followed.
	LongestPlan int32 `json:"longestPlan"`
	// within bounds each state over all the cells. On its way from one cell to the next, a run may leave these bounds.
	// +optional
	// +listType=atomic
	Within []string `json:"within,omitempty"`
	// rest is a set in which the cover ends, since invariants and ranks take over there.
	// +optional
	Rest string `json:"rest,omitempty"`
}

// FiniteState is a proof that fixes the runs of some first traces, and goes through all runs of the others.
type FiniteState struct {
	// claim says what was shown of the traces.
	Claim string `json:"claim"`
	// traces has a header, and a line for each trace with no fixed run: its states, its transitions, and the variables that matter.
	// +optional
	// +listType=atomic
	Traces []string `json:"traces,omitempty"`
	// runs has a header, and a line of states and inputs for each step of the fixed runs. Long runs are shortened.
	// +optional
	// +listType=atomic
	Runs []string `json:"runs,omitempty"`
	// then says how the runs go on after the table.
	// +optional
	Then string `json:"then,omitempty"`
}

// Counterexample shows runs that violate a formula.
type Counterexample struct {
	// step is the step at which, or from which, the formula fails. Steps count from 0.
	Step int32 `json:"step"`
	// failure names the atoms that make it fail.
	Failure string `json:"failure"`
	// table has a header, and a line of states and inputs for each step. Long runs are shortened.
	// +listType=atomic
	Table []string `json:"table"`
	// then says how the runs go on after the table.
	Then string `json:"then"`
}
