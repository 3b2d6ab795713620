package controllers

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/validation"
	metavalidation "k8s.io/apimachinery/pkg/apis/meta/v1/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	"sigs.k8s.io/json"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// queueLabel names the local queue in which Kueue holds a Job.
const queueLabel = "kueue.x-k8s.io/queue-name"

// PodDefaults apply to every solver pod. Where a manifest sets the same thing, the manifest wins.
type PodDefaults struct {
	// NodeSelector and Labels are merged with the manifest's, key by key.
	NodeSelector map[string]string `json:"nodeSelector,omitempty"`
	Labels       map[string]string `json:"labels,omitempty"`
	Annotations  map[string]string `json:"annotations,omitempty"`
	// Tolerations are added to the manifest's.
	Tolerations       []corev1.Toleration `json:"tolerations,omitempty"`
	Affinity          *corev1.Affinity    `json:"affinity,omitempty"`
	PriorityClassName string              `json:"priorityClassName,omitempty"`
	// QueueName is a local queue of Kueue, in each search's namespace.
	QueueName string `json:"queueName,omitempty"`
}

// ParsePodDefaults reads a JSON object. It refuses unknown keys, and labels that no pod could have.
func ParsePodDefaults(text string) (PodDefaults, error) {
	var d PodDefaults
	unknown, err := json.UnmarshalStrict([]byte(text), &d)
	if err := errors.Join(append(unknown, err)...); err != nil {
		return PodDefaults{}, err
	}
	return d, slices.Concat(
		metavalidation.ValidateLabels(d.NodeSelector, field.NewPath("nodeSelector")),
		metavalidation.ValidateLabels(d.Labels, field.NewPath("labels")),
		metavalidation.ValidateLabels(d.queueLabels(), field.NewPath("queueName")),
		validation.ValidateAnnotations(d.Annotations, field.NewPath("annotations")),
	).ToAggregate()
}

func (d PodDefaults) queueLabels() map[string]string {
	if d.QueueName == "" {
		return nil
	}
	return map[string]string{queueLabel: d.QueueName}
}

// under returns a manifest's options, laid over the defaults.
func (d PodDefaults) under(options v1alpha1.SolverOptions) v1alpha1.SolverOptions {
	options.NodeSelector = merged(d.NodeSelector, options.NodeSelector)
	options.Labels = merged(d.Labels, d.queueLabels(), options.Labels)
	options.Tolerations = slices.Concat(options.Tolerations, d.Tolerations)
	options.PriorityClassName = cmp.Or(options.PriorityClassName, d.PriorityClassName)
	return options
}

// merged returns a new map, in which a later layer wins over an earlier one.
func merged(layers ...map[string]string) map[string]string {
	all := map[string]string{}
	for _, layer := range layers {
		maps.Copy(all, layer)
	}
	return all
}
