image:
  # The manager and the solver pods both run this image. Publish it with make docker-push.
  repository: hyperbarrier
  # The default is the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
# Names of Secrets. Solver pods look for them in their own namespace.
imagePullSecrets: []

# The one namespace to serve. The default is all.
watchNamespace: ""
# The most solver Jobs at once, in all namespaces together.
maxSearches: 8
# How long a finished Job stays, with its log.
jobRetention: 10m

# One replica leads, and the others stand by.
replicas: 2
resources:
  requests: {cpu: 100m, memory: 128Mi}
  limits: {memory: 2Gi}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""
podLabels: {}
podAnnotations: {}

solver:
  # Another image for solver pods alone.
  image: ""
  # What a pod requests unless its manifest says.
  requests: {cpu: 100m, memory: 128Mi}
  # The default and the most for a pod. A resource that is not listed cannot be had.
  limits: {cpu: "2", memory: 4Gi}

crds:
  # Turn this off for all but one release in a cluster. The CRDs outlive the release.
  install: true
rbac:
  # Add the two kinds to the built-in view, edit and admin roles.
  aggregate: true

metrics:
  enabled: true
  # A Secret with tls.crt, tls.key and ca.crt. The default is a self-signed certificate.
  certificateSecret: ""
  # Service accounts that may read the metrics, such as {name: prometheus, namespace: monitoring}.
  readers: []
  serviceMonitor:
    enabled: false
    labels: {}
  alerts:
    enabled: false
    labels: {}
  dashboard:
    enabled: false
    labels: {grafana_dashboard: "1"}
