apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: view
  labels:
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [hyperbarrier.dev]
    resources: [hyperverifications, barriersearches]
    verbs: [get, list, watch]
