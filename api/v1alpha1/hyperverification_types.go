package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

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
// +kubebuilder:validation:XValidation:rule="has(self.system) != has(self.systems)",message="give exactly one of system and systems"
type HyperVerificationSpec struct {
	Model `json:",inline"`

	// formula is one or more of "forall p." and "exists p.", then an LTL body. With systems, write "forall p in NAME.".
	// +required
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=262144
	Formula string `json:"formula"`

	// expect is the verdict that makes the object Ready: Verified (the default) or Violated.
	// +optional
	// +kubebuilder:validation:Enum=Verified;Violated
	// +kubebuilder:default=Verified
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

// HyperVerificationStatus is the verdict with its evidence.
type HyperVerificationStatus struct {
	Progress `json:",inline"`

	// verdict is Verified, Violated, Inconclusive or Invalid. It is empty while work goes on.
	// +optional
	Verdict Verdict `json:"verdict,omitempty"`

	// reason is the cause of the verdict in one word.
	// +optional
	Reason string `json:"reason,omitempty"`

	// message explains the verdict.
	// +optional
	Message string `json:"message,omitempty"`

	// method names what gave the verdict, as search.methods does.
	// +optional
	Method string `json:"method,omitempty"`

	// warnings say why the verdict may not mean what it seems to.
	// +optional
	// +listType=atomic
	Warnings []string `json:"warnings,omitempty"`

	// automaton is the size of the automaton of the negated body.
	// +optional
	Automaton AutomatonSize `json:"automaton,omitzero"`

	// searches counts the searches that the verification needs.
	// +optional
	Searches SearchCounts `json:"searches,omitzero"`

	Evidence `json:",inline"`

	// proof says where the checked proof is stored.
	// +optional
	Proof *Stored `json:"proof,omitempty"`

	// checkerVersion is the version of the checker that gave the verdict.
	// +optional
	CheckerVersion string `json:"checkerVersion,omitempty"`

	// observedRetry is the value of the retry annotation that the status describes.
	// +optional
	ObservedRetry string `json:"observedRetry,omitempty"`
}

// AutomatonSize measures an automaton.
type AutomatonSize struct {
	// states is the number of states.
	States int32 `json:"states"`
	// edges is the number of edges.
	Edges int32 `json:"edges"`
}

// SearchCounts counts searches.
type SearchCounts struct {
	// total is the number of searches wanted so far.
	Total int32 `json:"total"`
	// running is the number that have begun and not ended.
	Running int32 `json:"running"`
	// found is the number that found what they looked for.
	Found int32 `json:"found"`
}

// HyperVerification asks whether a system satisfies a HyperLTL formula.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=hv,categories=hyperbarrier
// +kubebuilder:printcolumn:name="Verdict",type=string,JSONPath=`.status.verdict`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Method",type=string,priority=1,JSONPath=`.status.method`
// +kubebuilder:printcolumn:name="Searches",type=integer,JSONPath=`.status.searches.total`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type HyperVerification struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitzero"`

	// spec is the system and the formula.
	// +required
	Spec HyperVerificationSpec `json:"spec"`

	// status is the verdict with its evidence.
	// +optional
	// +kubebuilder:default={}
	Status HyperVerificationStatus `json:"status,omitzero"`
}

// HyperVerificationList is a list of HyperVerifications.
// +kubebuilder:object:root=true
type HyperVerificationList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitzero"`
	Items           []HyperVerification `json:"items"`
}
