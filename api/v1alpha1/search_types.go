package v1alpha1

import (
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// Method is a way to a verdict.
// +kubebuilder:validation:Enum=PairBarriers;CommonBarrier;Strategies;Rabin;Invariants;Ranks;Counterexample;Negation;Reachability;FiniteState
type Method string

const (
	// MethodPairBarriers finds a separate barrier for each pair of a cut. It needs a prefix with only forall.
	MethodPairBarriers Method = "PairBarriers"
	// MethodCommonBarrier finds one barrier and one witness for all the pairs of a cut, under any prefix.
	MethodCommonBarrier Method = "CommonBarrier"
	// MethodStrategies finds barriers and strategies along a deterministic Büchi automaton, under forall* exists*.
	MethodStrategies Method = "Strategies"
	// MethodRabin is MethodStrategies for a formula that needs a Rabin automaton.
	MethodRabin Method = "Rabin"
	// MethodInvariants finds one invariant for each state of the automaton.
	MethodInvariants Method = "Invariants"
	// MethodRanks finds invariants, and ranking functions for the accepting loops that they leave.
	MethodRanks Method = "Ranks"
	// MethodCounterexample finds concrete runs that violate a formula with only forall.
	MethodCounterexample Method = "Counterexample"
	// MethodNegation runs the methods of proof on the negated formula. If none of those is listed, it uses them all.
	MethodNegation Method = "Negation"
	// MethodReachability encloses every run in cells and tubes.
	MethodReachability Method = "Reachability"
	// MethodFiniteState proves or refutes a formula over systems with finitely many starts, inputs and reachable states.
	MethodFiniteState Method = "FiniteState"
)

// SearchOptions bound the search.
// +kubebuilder:validation:XValidation:rule="!has(self.minDegree) || !has(self.maxDegree) || self.minDegree <= self.maxDegree",message="maxDegree is below minDegree"
type SearchOptions struct {
	// minDegree is the lowest degree of barrier to try. The default is 1.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=20
	MinDegree int32 `json:"minDegree,omitempty"`

	// maxDegree is the highest degree of barrier to try. The default is 6.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=20
	MaxDegree int32 `json:"maxDegree,omitempty"`

	// timeout is how long each search may run. The default is 5m.
	// +optional
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:Pattern=`^([0-9]{1,5}(\.[0-9]+)?(ns|us|µs|ms|s|m|h)){1,4}$`
	Timeout *metav1.Duration `json:"timeout,omitempty"`

	// parallelism is how many searches of one verification may run at once. The default is 4.
	// +optional
	// +kubebuilder:validation:Minimum=1
	Parallelism int32 `json:"parallelism,omitempty"`

	// methods are the ways to a verdict that may be tried. The default is all of them.
	// +optional
	// +listType=set
	// +kubebuilder:validation:MaxItems=16
	Methods []Method `json:"methods,omitempty"`
}

// SolverOptions place the solver pods.
type SolverOptions struct {
	// resources are those of the solver's container. The operator's settings give the defaults, and cap them.
	// +optional
	Resources corev1.ResourceRequirements `json:"resources,omitzero"`

	// nodeSelector is copied to the pods.
	// +optional
	// +kubebuilder:validation:MaxProperties=64
	NodeSelector map[string]string `json:"nodeSelector,omitempty"`

	// tolerations are copied to the pods.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=64
	Tolerations []corev1.Toleration `json:"tolerations,omitempty"`

	// priorityClassName is copied to the pods.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	PriorityClassName string `json:"priorityClassName,omitempty"`

	// labels are put on the Jobs and their pods.
	// +optional
	// +kubebuilder:validation:MaxProperties=64
	Labels map[string]string `json:"labels,omitempty"`
}
