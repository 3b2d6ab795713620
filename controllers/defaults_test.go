package controllers

import (
	"maps"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestManifestIsLaidOverTheOperatorsDefaults(t *testing.T) {
	defaults, err := ParsePodDefaults(`{"nodeSelector":{"pool":"batch","os":"linux"},"tolerations":[{"key":"spot"}],"affinity":{"nodeAffinity":{}},
		"priorityClassName":"low","labels":{"team":"ops","cost":"shared","app.kubernetes.io/managed-by":"me"},
		"annotations":{"sidecar.istio.io/inject":"false","hyperbarrier.dev/search":"other"},"queueName":"common"}`)
	if err != nil {
		t.Fatal(err)
	}
	solver, bs := Solver{Defaults: defaults}, &v1alpha1.BarrierSearch{ObjectMeta: metav1.ObjectMeta{Name: "search"}}
	job := solver.job(bs, &v1alpha1.Stored{})
	template := job.Spec.Template
	if job.Labels[queueLabel] != "common" || template.Labels[managedByLabel] != managedBy || template.Spec.PriorityClassName != "low" || template.Spec.Affinity == nil {
		t.Errorf("with the defaults alone, the Job is %+v", job)
	}
	if !maps.Equal(template.Annotations, map[string]string{"sidecar.istio.io/inject": "false", searchAnnotation: bs.Name}) {
		t.Errorf("the pod's annotations are %v", template.Annotations)
	}
	if security := template.Spec.SecurityContext; security.RunAsUser != nil || !*security.RunAsNonRoot {
		t.Errorf("the pod names a user, or may run as root: %+v", security)
	}

	bs.Labels = map[string]string{queueLabel: "own"}
	bs.Spec.Solver = v1alpha1.SolverOptions{
		NodeSelector: map[string]string{"pool": "large"}, Tolerations: []corev1.Toleration{{Key: "large"}}, PriorityClassName: "high", Labels: map[string]string{"team": "a"},
	}
	template = solver.job(bs, &v1alpha1.Stored{}).Spec.Template
	if l := template.Labels; l[queueLabel] != "own" || l["team"] != "a" || l["cost"] != "shared" {
		t.Errorf("the pod's labels are %v", l)
	}
	if s := template.Spec; !maps.Equal(s.NodeSelector, map[string]string{"pool": "large", "os": "linux"}) || len(s.Tolerations) != 2 || s.PriorityClassName != "high" {
		t.Errorf("the pod is placed by %v, %v and %s", s.NodeSelector, s.Tolerations, s.PriorityClassName)
	}
}
