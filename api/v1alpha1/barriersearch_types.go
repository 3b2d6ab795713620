package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// TaskKind says what a BarrierSearch looks for.
// +kubebuilder:validation:Enum=Pairs;Domain;Strategies;Invariant;Rank;Refutation;Reachability;FiniteState
type TaskKind string

const (
	// TaskPairs looks for one barrier common to all the pairs.
	TaskPairs TaskKind = "Pairs"
	// TaskDomain looks for a proof that no run leaves the domain.
	TaskDomain TaskKind = "Domain"
	// TaskStrategies proves a goal by barriers and strategies along a deterministic automaton.
	TaskStrategies TaskKind = "Strategies"
	// TaskInvariant proves a goal by one invariant for each state of its automaton.
	TaskInvariant TaskKind = "Invariant"
	// TaskRank proves a goal by invariants and ranking functions.
	TaskRank TaskKind = "Rank"
	// TaskRefutation looks for a counterexample to a goal.
	TaskRefutation TaskKind = "Refutation"
	// TaskReachability proves a goal by cells and tubes that enclose every run.
	TaskReachability TaskKind = "Reachability"
	// TaskFiniteState decides a goal over finite systems, one way or the other, by listing their states.
	TaskFiniteState TaskKind = "FiniteState"
)

// Outcome is how a BarrierSearch ended.
type Outcome string

const (
	// OutcomeFound means that the result passed the exact checker.
	OutcomeFound Outcome = "Found"
	// OutcomeNotFound means that every degree was tried in vain.
	OutcomeNotFound Outcome = "NotFound"
	// OutcomeTimedOut means that the search ran out of time.
	OutcomeTimedOut Outcome = "TimedOut"
	// OutcomeFailed means that the solver did not give a usable result.
	OutcomeFailed Outcome = "Failed"
	// OutcomeCancelled means that the search became needless.
	OutcomeCancelled Outcome = "Cancelled"
	// OutcomeInvalid means that the manifest is wrong.
	OutcomeInvalid Outcome = "Invalid"
)

// Cause names a failure that no higher degree can mend.
type Cause string

const (
	// CauseSetsOverlap means that what is to be avoided can hold at once.
	CauseSetsOverlap Cause = "SetsOverlap"
	// CauseRunCrosses means that a simulated run reaches what is to be avoided.
	CauseRunCrosses Cause = "RunCrosses"
	// CauseNoWitness means that every witness failed in simulation.
	CauseNoWitness Cause = "NoWitness"
)

// Timing says at which steps a pair's conditions are read.
// +kubebuilder:validation:Enum=Always;Later;AfterStart;AtStart
type Timing string

const (
	// TimingAlways reads from at any step, and avoid at that step and all later ones.
	TimingAlways Timing = "Always"
	// TimingLater reads from at any step, and avoid at the later ones.
	TimingLater Timing = "Later"
	// TimingAfterStart reads from at the first step, and avoid at the later ones.
	TimingAfterStart Timing = "AfterStart"
	// TimingAtStart reads both at the first step.
	TimingAtStart Timing = "AtStart"
)

// Pair claims that once from has held, avoid never does.
type Pair struct {
	// from is a condition on the traces' states and inputs.
	// +required
	From string `json:"from"`

	// avoid is a condition on the traces' states and inputs.
	// +required
	Avoid string `json:"avoid"`

	// while limits the claim to runs on which it holds at every step between from and avoid. The default is true.
	// +optional
	While string `json:"while,omitempty"`

	// timing is Always (the default), Later, AfterStart or AtStart.
	// +optional
	Timing Timing `json:"timing,omitempty"`
}

// Goal is a whole formula.
type Goal struct {
	// formula is one or more of "forall p." and "exists p.", then an LTL body.
	// +required
	// +kubebuilder:validation:MaxLength=262144
	Formula string `json:"formula"`

	// negate asks for a proof that the formula fails. It has no effect on a Refutation or FiniteState task.
	// +optional
	Negate bool `json:"negate,omitempty"`
}

// Premise is a condition on which a formula makes a claim.
type Premise struct {
	// condition is about the traces' states and inputs.
	// +required
	Condition string `json:"condition"`

	// atStart says that it is read at the first step alone.
	// +optional
	AtStart bool `json:"atStart,omitempty"`
}

// DomainUse says whether a search may rely on the domain under the policy Prove.
// +kubebuilder:validation:Enum=Prove;Assume;Ignore
type DomainUse string

const (
	// DomainUseProve relies on the domain if the search itself can show that runs stay inside.
	DomainUseProve DomainUse = "Prove"
	// DomainUseAssume relies on the domain, and leaves its proof to a Domain task.
	DomainUseAssume DomainUse = "Assume"
	// DomainUseIgnore does not rely on the domain after the first step.
	DomainUseIgnore DomainUse = "Ignore"
)

// BarrierSearchSpec is one self-contained task.
// +kubebuilder:validation:XValidation:rule="self.task != 'Pairs' || has(self.pairs) && size(self.pairs) > 0 && has(self.quantifiers)",message="a Pairs task needs quantifiers and at least one pair"
// +kubebuilder:validation:XValidation:rule="self.task == 'Pairs' || has(self.goal) == (self.task != 'Domain')",message="any task but Pairs and Domain needs a goal, and a Domain task takes none"
// +kubebuilder:validation:XValidation:rule="has(self.system) != has(self.systems)",message="give exactly one of system and systems"
type BarrierSearchSpec struct {
	Model `json:",inline"`

	// task is Pairs (the default), Domain, Strategies, Invariant, Rank, Refutation, Reachability or FiniteState.
	// +optional
	// +kubebuilder:default=Pairs
	Task TaskKind `json:"task,omitempty"`

	// quantifiers name the traces, such as "forall p. exists q." or, with systems, "forall p in new.". Pairs and premises need them.
	// +optional
	// +kubebuilder:validation:MaxLength=262144
	Quantifiers string `json:"quantifiers,omitempty"`

	// pairs share one barrier. A Pairs task needs at least one.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=256
	Pairs []Pair `json:"pairs,omitempty"`

	// goal is what any task but Pairs and Domain is about. Pairs may name the formula that they come
	// from, so that its functions are numbered as in the whole proof.
	// +optional
	Goal *Goal `json:"goal,omitempty"`

	// premises make a Domain task warn of each one that never holds.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=8
	Premises []Premise `json:"premises,omitempty"`

	// domainUse is Prove (the default), Assume or Ignore. Only a Pairs task reads it.
	// +optional
	DomainUse DomainUse `json:"domainUse,omitempty"`

	// search bounds the search.
	// +optional
	Search SearchOptions `json:"search,omitzero"`

	// hints are guesses that may shorten the search.
	// +optional
	Hints Hints `json:"hints,omitzero"`

	// known is what earlier searches have found, as the operator hands it on. It is not trusted, and only spares work. Leave it out.
	// +optional
	// +kubebuilder:validation:MaxLength=131072
	Known string `json:"known,omitempty"`

	// solver places the solver pod.
	// +optional
	Solver SolverOptions `json:"solver,omitzero"`

	// suspend stops new work.
	// +optional
	Suspend bool `json:"suspend,omitempty"`
}

// BarrierSearchStatus is how the search ended.
type BarrierSearchStatus struct {
	Progress `json:",inline"`

	// outcome is Found, NotFound, TimedOut, Failed, Cancelled or Invalid. It is empty while work goes on.
	// +optional
	Outcome Outcome `json:"outcome,omitempty"`

	// cause is SetsOverlap, RunCrosses or NoWitness if the outcome is NotFound and no higher degree can change that.
	// +optional
	Cause Cause `json:"cause,omitempty"`

	// message says what was found, or what was tried.
	// +optional
	Message string `json:"message,omitempty"`

	// degree is the highest degree of a barrier function.
	// +optional
	Degree int32 `json:"degree,omitempty"`

	// barrier is the set where the barrier functions are at most 0, in the user's variables.
	// +optional
	Barrier string `json:"barrier,omitempty"`

	// witnesses say what the existential traces do, in the user's variables.
	// +optional
	// +listType=atomic
	Witnesses []Witness `json:"witnesses,omitempty"`

	// warnings name the hints that failed and the premises that never hold.
	// +optional
	// +listType=atomic
	Warnings []string `json:"warnings,omitempty"`

	// time is how long the solver searched.
	// +optional
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:Pattern=`^([0-9]{1,5}(\.[0-9]+)?(ns|us|µs|ms|s|m|h)){1,4}$`
	Time *metav1.Duration `json:"time,omitempty"`

	// reruns counts the Jobs that gave no usable result: it arrived damaged, was rejected, or the solver crashed.
	// +optional
	Reruns int32 `json:"reruns,omitempty"`

	// evictions counts the pods that a node evicted for want of memory or another resource.
	// +optional
	Evictions int32 `json:"evictions,omitempty"`

	// result says where the result is stored.
	// +optional
	Result *Stored `json:"result,omitempty"`
}

// BarrierSearch is one search, which runs in a pod.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=bs,categories=hyperbarrier
// +kubebuilder:printcolumn:name="Task",type=string,JSONPath=`.spec.task`
// +kubebuilder:printcolumn:name="Outcome",type=string,JSONPath=`.status.outcome`
// +kubebuilder:printcolumn:name="Degree",type=integer,JSONPath=`.status.degree`
// +kubebuilder:printcolumn:name="Time",type=string,JSONPath=`.status.time`
// +kubebuilder:printcolumn:name="Reason",type=string,priority=1,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Title",type=string,priority=1,JSONPath=`.metadata.annotations.hyperbarrier\.dev/title`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type BarrierSearch struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitzero"`

	// spec is the task. Only solver and suspend may change.
	// +required
	// +kubebuilder:validation:XValidation:rule="has(self.system) ? has(oldSelf.system) && self.system == oldSelf.system : !has(oldSelf.system)",message="system is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.systems) ? has(oldSelf.systems) && self.systems == oldSelf.systems : !has(oldSelf.systems)",message="systems is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.constants) ? has(oldSelf.constants) && self.constants == oldSelf.constants : !has(oldSelf.constants)",message="constants is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.predicates) ? has(oldSelf.predicates) && self.predicates == oldSelf.predicates : !has(oldSelf.predicates)",message="predicates is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.task) ? has(oldSelf.task) && self.task == oldSelf.task : !has(oldSelf.task)",message="task is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.quantifiers) ? has(oldSelf.quantifiers) && self.quantifiers == oldSelf.quantifiers : !has(oldSelf.quantifiers)",message="quantifiers is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.pairs) ? has(oldSelf.pairs) && self.pairs == oldSelf.pairs : !has(oldSelf.pairs)",message="pairs is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.goal) ? has(oldSelf.goal) && self.goal == oldSelf.goal : !has(oldSelf.goal)",message="goal is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.premises) ? has(oldSelf.premises) && self.premises == oldSelf.premises : !has(oldSelf.premises)",message="premises is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.domainUse) ? has(oldSelf.domainUse) && self.domainUse == oldSelf.domainUse : !has(oldSelf.domainUse)",message="domainUse is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.search) ? has(oldSelf.search) && self.search == oldSelf.search : !has(oldSelf.search)",message="search is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.hints) ? has(oldSelf.hints) && self.hints == oldSelf.hints : !has(oldSelf.hints)",message="hints is immutable"
	// +kubebuilder:validation:XValidation:rule="has(self.known) ? has(oldSelf.known) && self.known == oldSelf.known : !has(oldSelf.known)",message="known is immutable"
	Spec BarrierSearchSpec `json:"spec"`

	// status is how the search ended.
	// +optional
	// +kubebuilder:default={}
	Status BarrierSearchStatus `json:"status,omitzero"`
}

// BarrierSearchList is a list of BarrierSearches.
// +kubebuilder:object:root=true
type BarrierSearchList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitzero"`
	Items           []BarrierSearch `json:"items"`
}
