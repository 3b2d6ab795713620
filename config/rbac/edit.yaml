apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: edit
  labels:
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  - apiGroups: [hyperbarrier.dev]
    resources: [hyperverifications, barriersearches]
    verbs: [create, update, patch, delete, deletecollection]
