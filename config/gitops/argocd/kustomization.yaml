# Add this folder under "components" of the kustomization that installs Argo CD.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: argocd-cm
    behavior: merge
    files:
      - resource.customizations.health.hyperbarrier.dev_HyperVerification=health.lua
      - resource.customizations.health.hyperbarrier.dev_BarrierSearch=health.lua
