package v1alpha1

// Model is what both kinds say about the system. Names and numbers stand inside strings, so that
// no tool rounds them.
type Model struct {
	// constants are definitions such as "dt = 0.1". Each may use the others.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:items:MaxLength=262144
	Constants []string `json:"constants,omitempty"`

	// system is the discrete-time system. Give either this or systems.
	// +optional
	System System `json:"system,omitzero"`

	// systems are named systems, in place of system. Each quantifier then says which it ranges over, as in
	// "forall p in new. exists q in old.".
	// +optional
	// +kubebuilder:validation:MinProperties=1
	// +kubebuilder:validation:MaxProperties=8
	Systems map[string]System `json:"systems,omitempty"`

	// predicates are named conditions. One about a single trace is used as name[p]; one that names
	// traces itself is used bare.
	// +optional
	// +kubebuilder:validation:MaxProperties=1000
	Predicates map[string]string `json:"predicates,omitempty"`
}

// DomainPolicy says what a system's domain means.
// +kubebuilder:validation:Enum=Prove;Restrict
type DomainPolicy string

const (
	// DomainProve makes every run a trace, and the domain a claim that a proof must show before using.
	DomainProve DomainPolicy = "Prove"
	// DomainRestrict makes the traces the runs that stay in the domain for ever.
	DomainRestrict DomainPolicy = "Restrict"
)

// System is a discrete-time system.
type System struct {
	// dynamics has one equation for each state, such as "x' = A*x + w" or "dx/dt = v".
	// +required
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=10000
	// +kubebuilder:validation:items:MaxLength=262144
	Dynamics []string `json:"dynamics"`

	// definitions name numbers or vectors over the states and inputs, such as "u = -K*x", and functions, such as
	// "sat(z) = min(max(z, -1), 1)". Each may use the others.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:items:MaxLength=262144
	Definitions []string `json:"definitions,omitempty"`

	// sampling is the method and period by which differential equations step: "Euler(0.1)" or "RK4(dt)".
	// +optional
	// +kubebuilder:validation:MaxLength=262144
	Sampling string `json:"sampling,omitempty"`

	// inputs is the set from which each step takes its input. Its names, other than constants, are the inputs.
	// +optional
	// +kubebuilder:validation:MaxLength=262144
	Inputs string `json:"inputs,omitempty"`

	// domain is a set of states. The default is everything.
	// +optional
	// +kubebuilder:validation:MaxLength=262144
	Domain string `json:"domain,omitempty"`

	// domainPolicy is Prove (the default) or Restrict.
	// +optional
	// +kubebuilder:default=Prove
	DomainPolicy DomainPolicy `json:"domainPolicy,omitempty"`

	// initial is a set of states. Runs start where both it and the domain hold.
	// +optional
	// +kubebuilder:validation:MaxLength=262144
	Initial string `json:"initial,omitempty"`
}

// Hints are guesses that are checked like any other candidate.
type Hints struct {
	// starts give initial states of existential traces, such as "s[q] = 1.6 + 0.8*s[p]".
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:items:MaxLength=262144
	Starts []string `json:"starts,omitempty"`

	// inputs give inputs of existential traces, such as "w[q] = 0.8*w[p]".
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:items:MaxLength=262144
	Inputs []string `json:"inputs,omitempty"`

	// invariants are conditions on the traces' states that may help a proof.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:items:MaxLength=262144
	Invariants []string `json:"invariants,omitempty"`
}
