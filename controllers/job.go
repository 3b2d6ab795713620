package controllers

import (
	"context"
	"encoding/json"
	"maps"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

const (
	solverContainer = "solver"
	taskVolume      = "task"
	nonRootUser     = 65532
	// jobLifetime is how long a finished Job stays, with its log.
	jobLifetime = 10 * time.Minute
	podRetries  = 2
)

// SolverImage is what solver pods run. A manifest's author cannot change it.
type SolverImage struct {
	Name string
	// PullSecret, if set, names a Secret in each search's namespace.
	PullSecret string
}

// jobMeta names the Job by its pod settings, since a Job's spec is never written twice.
func (s SolverImage) jobMeta(bs *v1alpha1.BarrierSearch) (metav1.ObjectMeta, error) {
	settings, err := json.Marshal(bs.Spec.Solver)
	meta := childMeta(bs, s.Name+s.PullSecret+string(settings))
	labels := map[string]string{}
	maps.Copy(labels, bs.Spec.Solver.Labels)
	maps.Copy(labels, meta.Labels)
	meta.Labels = labels
	return meta, err
}

func (r *searchReconciler) startJob(ctx context.Context, bs *v1alpha1.BarrierSearch) error {
	spec, err := json.Marshal(bs.Spec)
	if err != nil {
		return err
	}
	stored, err := r.store(ctx, bs, spec)
	if err != nil {
		return err
	}
	meta, err := r.solver.jobMeta(bs)
	if err != nil {
		return err
	}
	return r.createOwned(ctx, bs, &batchv1.Job{ObjectMeta: meta, Spec: batchv1.JobSpec{
		BackoffLimit:            new(int32(podRetries)),
		TTLSecondsAfterFinished: new(int32(jobLifetime.Seconds())),
		Template: corev1.PodTemplateSpec{
			ObjectMeta: metav1.ObjectMeta{Labels: meta.Labels},
			Spec:       r.solver.podSpec(&bs.Spec, stored.ConfigMaps[0]),
		},
	}})
}

// podSpec meets Pod Security "restricted", and gives the solver no API credentials.
func (s SolverImage) podSpec(spec *v1alpha1.BarrierSearchSpec, taskConfigMap string) corev1.PodSpec {
	pod := corev1.PodSpec{
		RestartPolicy:                corev1.RestartPolicyNever,
		AutomountServiceAccountToken: new(false),
		EnableServiceLinks:           new(false),
		NodeSelector:                 spec.Solver.NodeSelector,
		Tolerations:                  spec.Solver.Tolerations,
		PriorityClassName:            spec.Solver.PriorityClassName,
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot:   new(true),
			RunAsUser:      new(int64(nonRootUser)),
			SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
		Containers: []corev1.Container{{
			Name:         solverContainer,
			Image:        s.Name,
			Args:         []string{"solve", "/" + taskVolume + "/" + dataKey},
			Resources:    spec.Solver.Resources,
			VolumeMounts: []corev1.VolumeMount{{Name: taskVolume, MountPath: "/" + taskVolume, ReadOnly: true}},
			SecurityContext: &corev1.SecurityContext{
				AllowPrivilegeEscalation: new(false),
				ReadOnlyRootFilesystem:   new(true),
				Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
			},
		}},
		Volumes: []corev1.Volume{{Name: taskVolume, VolumeSource: corev1.VolumeSource{
			ConfigMap: &corev1.ConfigMapVolumeSource{LocalObjectReference: corev1.LocalObjectReference{Name: taskConfigMap}},
		}}},
	}
	if s.PullSecret != "" {
		pod.ImagePullSecrets = []corev1.LocalObjectReference{{Name: s.PullSecret}}
	}
	return pod
}
