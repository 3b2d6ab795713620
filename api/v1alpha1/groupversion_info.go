// Package v1alpha1 defines the HyperVerification and BarrierSearch resources.
// +kubebuilder:object:generate=true
// +groupName=hyperbarrier.dev
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// GroupVersion is the API group and version of both kinds.
var GroupVersion = schema.GroupVersion{Group: "hyperbarrier.dev", Version: "v1alpha1"}

// RetryAnnotation reruns an Inconclusive verification each time it takes a new value.
const RetryAnnotation = "hyperbarrier.dev/retry"

// AddToScheme registers both kinds.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion, &HyperVerification{}, &HyperVerificationList{}, &BarrierSearch{}, &BarrierSearchList{})
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}

// CancelAnnotation on a BarrierSearch that has no outcome stops it, with the outcome Cancelled.
const CancelAnnotation = "hyperbarrier.dev/cancel"

// TitleAnnotation on an owned BarrierSearch says in words what it looks for.
const TitleAnnotation = "hyperbarrier.dev/title"
