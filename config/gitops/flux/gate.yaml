# The release is applied only once every verdict of the suite is as expected.
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: proofs
  namespace: flux-system
spec:
  sourceRef: {kind: GitRepository, name: flux-system}
  path: ./suite
  targetNamespace: plant
  interval: 10m
  timeout: 30m
  prune: true
  wait: true
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: release
  namespace: flux-system
spec:
  dependsOn:
    - name: proofs
  sourceRef: {kind: GitRepository, name: flux-system}
  path: ./release
  interval: 10m
  prune: true
