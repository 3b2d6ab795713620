package controllers

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
)

const (
	solverContainer = "solver"
	taskVolume      = "task"
	podRetries      = 3

	// kindLabel holds the kind of task of a Job or pod.
	kindLabel = "hyperbarrier.dev/kind"
	// searchAnnotation names the search of a Job or pod, and familyAnnotation holds its familyUID.
	searchAnnotation = "hyperbarrier.dev/search"
	familyAnnotation = "hyperbarrier.dev/family"
	// settingsAnnotation is a digest of the operator's settings under which a Job was made.
	settingsAnnotation = "hyperbarrier.dev/settings"
)

// Solver is what solver pods run.
type Solver struct {
	Image      string
	PullPolicy corev1.PullPolicy
	// PullSecrets name Secrets in each search's namespace.
	PullSecrets []string
	// Requests serve a pod that asks for none. Limits are both the default and the most that a pod may
	// have, and a resource that they do not list cannot be had.
	Requests, Limits corev1.ResourceList
	// Defaults lie under what a manifest says of its pods.
	Defaults PodDefaults `json:",omitzero"`
}

// resources returns what a pod gets of what its author asks for.
func (s Solver) resources(asked corev1.ResourceRequirements) corev1.ResourceRequirements {
	given := corev1.ResourceRequirements{Requests: corev1.ResourceList{}, Limits: corev1.ResourceList{}}
	for name, most := range s.Limits {
		if limit, set := asked.Limits[name]; set && limit.Sign() > 0 && limit.Cmp(most) < 0 {
			most = limit
		}
		request, set := asked.Requests[name]
		if !set {
			request, set = s.Requests[name]
		}
		if !set || request.Cmp(most) > 0 {
			request = most
		}
		given.Requests[name], given.Limits[name] = request, most
	}
	return given
}

func digestOf[T Solver | v1alpha1.SolverOptions](settings T) string {
	text, _ := json.Marshal(settings) // both are plain data
	return store.Digest(text)[:16]
}

// jobMeta names the Job by the author's pod settings and the attempt, since a Job's spec is never written twice.
func (s Solver) jobMeta(bs *v1alpha1.BarrierSearch) metav1.ObjectMeta {
	inherited := metav1.ObjectMeta{}
	inherit(&inherited, bs)
	meta := childMeta(bs, fmt.Sprint(digestOf(bs.Spec.Solver), inherited.Labels, bs.Status.Reruns+bs.Status.Evictions))
	meta.Labels[kindLabel] = string(bs.Spec.Task)
	meta.Labels = merged(s.Defaults.under(bs.Spec.Solver).Labels, inherited.Labels, meta.Labels)
	meta.Annotations = merged(meta.Annotations, map[string]string{searchAnnotation: bs.Name, familyAnnotation: string(familyUID(bs)), settingsAnnotation: digestOf(s)})
	return meta
}

// storeTask keeps what defines the task where its pod can mount it.
func (c cluster) storeTask(ctx context.Context, bs *v1alpha1.BarrierSearch) (*v1alpha1.Stored, error) {
	spec := bs.Spec
	spec.Solver, spec.Suspend = v1alpha1.SolverOptions{}, false
	document, err := json.Marshal(spec)
	if err != nil {
		return nil, err
	}
	return c.store(ctx, bs, document)
}

func (c cluster) createJob(ctx context.Context, bs *v1alpha1.BarrierSearch, solver Solver) error {
	stored, err := c.storeTask(ctx, bs)
	if err != nil {
		return fmt.Errorf("storing the task: %w", err)
	}
	if err := c.createOwned(ctx, bs, solver.job(bs, stored)); err != nil {
		return fmt.Errorf("making the Job: %w", err)
	}
	return nil
}

func (s Solver) job(bs *v1alpha1.BarrierSearch, task *v1alpha1.Stored) *batchv1.Job {
	meta := s.jobMeta(bs)
	return &batchv1.Job{ObjectMeta: meta, Spec: batchv1.JobSpec{
		BackoffLimit: new(int32(podRetries)),
		// A drain or a preemption says nothing about the search.
		PodFailurePolicy: &batchv1.PodFailurePolicy{Rules: []batchv1.PodFailurePolicyRule{{
			Action:          batchv1.PodFailurePolicyActionIgnore,
			OnPodConditions: []batchv1.PodFailurePolicyOnPodConditionsPattern{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue}},
		}}},
		Template: corev1.PodTemplateSpec{
			ObjectMeta: metav1.ObjectMeta{Labels: meta.Labels, Annotations: merged(s.Defaults.Annotations, map[string]string{searchAnnotation: bs.Name})},
			Spec:       s.podSpec(s.Defaults.under(bs.Spec.Solver), task),
		},
	}}
}

// podSpec meets Pod Security "restricted", and gives the solver no API credentials.
func (s Solver) podSpec(options v1alpha1.SolverOptions, task *v1alpha1.Stored) corev1.PodSpec {
	container := corev1.Container{
		Name: solverContainer, Image: s.Image, ImagePullPolicy: s.PullPolicy, Args: []string{"solve"},
		Resources:    s.resources(options.Resources),
		VolumeMounts: []corev1.VolumeMount{{Name: taskVolume, MountPath: "/" + taskVolume, ReadOnly: true}},
		SecurityContext: &corev1.SecurityContext{
			AllowPrivilegeEscalation: new(false),
			ReadOnlyRootFilesystem:   new(true),
			Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
		},
	}
	if memory, limited := container.Resources.Limits[corev1.ResourceMemory]; limited {
		// The collector works harder near the limit, which is better than being killed at it.
		container.Env = []corev1.EnvVar{{Name: "GOMEMLIMIT", Value: strconv.FormatInt(memory.Value()/10*9, 10)}}
	}
	var parts []corev1.VolumeProjection
	for k, name := range task.ConfigMaps {
		container.Args = append(container.Args, fmt.Sprintf("/%s/%d", taskVolume, k))
		parts = append(parts, corev1.VolumeProjection{ConfigMap: &corev1.ConfigMapProjection{
			LocalObjectReference: corev1.LocalObjectReference{Name: name}, Items: []corev1.KeyToPath{{Key: store.Key, Path: strconv.Itoa(k)}},
		}})
	}
	pod := corev1.PodSpec{
		RestartPolicy:                corev1.RestartPolicyNever,
		AutomountServiceAccountToken: new(false),
		EnableServiceLinks:           new(false),
		NodeSelector:                 options.NodeSelector,
		Tolerations:                  options.Tolerations,
		Affinity:                     s.Defaults.Affinity.DeepCopy(),
		PriorityClassName:            options.PriorityClassName,
		SecurityContext: &corev1.PodSecurityContext{
			// The image names its user, and OpenShift refuses a pod that names one too.
			RunAsNonRoot:   new(true),
			SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
		Containers: []corev1.Container{container},
		Volumes:    []corev1.Volume{{Name: taskVolume, VolumeSource: corev1.VolumeSource{Projected: &corev1.ProjectedVolumeSource{Sources: parts}}}},
	}
	for _, name := range s.PullSecrets {
		pod.ImagePullSecrets = append(pod.ImagePullSecrets, corev1.LocalObjectReference{Name: name})
	}
	return pod
}
