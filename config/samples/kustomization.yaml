# A suite: apply it with kubectl apply --server-side -k, or point Flux or Argo CD at it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs: {app.kubernetes.io/part-of: hyperbarrier-samples}
resources:
  - room-robustness.yaml
  - room-robustness-tight.yaml
  - vehicle-opacity.yaml
  - noninterference.yaml
  - pendulum-controller.yaml
