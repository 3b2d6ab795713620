package v1alpha1

// Verdict is the answer to a HyperVerification.
type Verdict string

const (
	// Verified means that a proof of the formula passed the exact checker.
	Verified Verdict = "Verified"
	// Violated means that a refutation of the formula passed the exact checker.
	Violated Verdict = "Violated"
	// Inconclusive means that neither was found.
	Inconclusive Verdict = "Inconclusive"
	// Invalid means that the manifest is wrong.
	Invalid Verdict = "Invalid"
)

// HyperVerificationSpec is a system and a HyperLTL formula about it.
type HyperVerificationSpec struct {
	Model `json:",inline"`

	// formula is one or more of "forall p." and "exists p.", then an LTL body.
	// +required
	Formula string `json:"formula"`

	// expect is the verdict that makes the object Ready: Verified (the default) or Violated.
	// +optional
	// +kubebuilder:validation:Enum=Verified;Violated
	Expect Verdict `json:"expect,omitempty"`

	// search bounds the search.
	// +optional
	Search SearchOptions `json:"search,omitzero"`

	// hints are guesses that may shorten the search.
	// +optional
	Hints Hints `json:"hints,omitzero"`

	// solver places the solver pods.
	// +optional
	Solver SolverOptions `json:"solver,omitzero"`

	// suspend stops new work.
	// +optional
	Suspend bool `json:"suspend,omitempty"`
}
