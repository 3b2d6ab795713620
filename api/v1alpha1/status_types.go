package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// The types of condition.
const (
	// ConditionComplete is True once there is a verdict or an outcome.
	ConditionComplete = "Complete"
	// ConditionVerified is True for Verified, False for Violated, and otherwise Unknown.
	ConditionVerified = "Verified"
	// ConditionReady is True if the result is as expected, and False if it is not or if work is blocked.
	ConditionReady = "Ready"
	// ConditionReconciling is present while work goes on.
	ConditionReconciling = "Reconciling"
	// ConditionStalled is present when the result is not as expected.
	ConditionStalled = "Stalled"
	// ConditionSuspended is present when the object is suspended before its result.
	ConditionSuspended = "Suspended"
	// ConditionDegraded is present while the manager meets an error after the result, which stands.
	ConditionDegraded = "Degraded"
)

// Progress is what the status of both kinds has.
type Progress struct {
	// observedGeneration is the generation that the status describes, or -1 before the first.
	// +optional
	// +kubebuilder:default=-1
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// conditions are Complete, Ready and, for a verification, Verified; and Reconciling, Stalled, Suspended or Degraded where they hold.
	// +optional
	// +listType=map
	// +listMapKey=type
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}

// Stored says where a document is kept: gzipped, and split over the key "data" of some ConfigMaps.
type Stored struct {
	// configMaps are in the object's namespace, in the order of their parts.
	// +required
	// +listType=atomic
	ConfigMaps []string `json:"configMaps"`

	// sha256 is the digest of the joined parts.
	// +required
	SHA256 string `json:"sha256"`
}
