// Package task says what a BarrierSearch claims and what it returns, for both the plan that asks
// and the search that answers.
package task

import (
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Result is the end of one search. It travels as JSON, and nothing in it is trusted.
type Result struct {
	Outcome v1alpha1.Outcome `json:"outcome"`
	Cause   v1alpha1.Cause   `json:"cause,omitempty"`
	// Message says what was found, or what was tried and why it failed.
	Message string `json:"message,omitempty"`
	// Degree and Barrier describe Piece.Barrier, in the user's variables.
	Degree  int    `json:"degree,omitempty"`
	Barrier string `json:"barrier,omitempty"`
	// Witnesses describe those of the piece.
	Witnesses []v1alpha1.Witness `json:"witnesses,omitempty"`
	// Warnings name the hints that failed and the premises that never hold.
	Warnings []string `json:"warnings,omitempty"`
	// Stack is where the search panicked, if it did. The outcome is then Failed.
	Stack string `json:"stack,omitempty"`
	// Remarks say where the system's sets are not what they look like. They stand whatever the verdict is.
	Remarks []string `json:"remarks,omitempty"`
	// Simulation is set when the outcome is not Found.
	Simulation Simulation `json:"simulation,omitzero"`
	// Survey is what a FiniteState task has to say in the place of a Domain task. It is nil if the task could not tell.
	Survey *Survey `json:"survey,omitempty"`
	// Undefined says where a simulated run takes a function outside its domain.
	Undefined string `json:"undefined,omitempty"`
	// TextWarnings are about how the task is written. A plan has its own, since a result outlives an edit of the text.
	TextWarnings []string `json:"textWarnings,omitempty"`
	// Elapsed is the time spent searching.
	Elapsed time.Duration `json:"elapsed,omitempty"`
	// Known is what a search that found nothing hands on.
	Known Known `json:"known,omitzero"`
	// Piece is set when the outcome is Found.
	Piece *Piece `json:"piece,omitempty"`
}

// Survey is what a verdict should warn of, beside the remarks.
type Survey struct {
	// Leaves says why runs may leave a domain that is to be proved. It is empty if none does.
	Leaves string `json:"leaves,omitempty"`
	// Vacuities name the plants with no trace, and the premises that never hold.
	Vacuities []string `json:"vacuities,omitempty"`
}

// NoTraceWarning is the warning of a Domain task that found no trace of a plant.
func NoTraceWarning(plant *model.Plant) string {
	runs := "no run"
	if plant.Name != "" {
		runs += " of " + plant.Name
	}
	return "The verdict may be vacuous: " + runs + " was found that stays in the restricted domain for ever, so there may be no trace."
}

// Piece is a part of a proof.
type Piece struct {
	// Reach is what this piece shows no trace to leave.
	Reach proof.Reach `json:"reach,omitzero"`
	// Barrier is the set that separates the pairs.
	Barrier   model.Set       `json:"barrier,omitzero"`
	Witnesses proof.Witnesses `json:"witnesses,omitempty"`
	Facts     []proof.Fact    `json:"facts,omitempty"`
	// Whole is all that a task with a goal returns.
	Whole *proof.Proof `json:"whole,omitempty"`
}

// ProofBy returns the proof, with no facts yet, of an argument for a formula or for its negation.
func ProofBy(argument *proof.Argument, negated bool) *proof.Proof {
	if negated {
		return &proof.Proof{Format: proof.Format, Negation: argument}
	}
	return &proof.Proof{Format: proof.Format, Holds: argument}
}
