image:
  # The manager and the solver pods both run this image. Publish it with make docker-push.
  repository: hyperbarrier
  # The default is the chart's appVersion.
  tag: ""
  # Such as sha256:4f1c... It takes the place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
# Names of Secrets. Solver pods look for them in their own namespace.
imagePullSecrets: []

# The one namespace to serve. The default is all.
watchNamespace: ""
# The most solver Jobs at once, in all namespaces together.
maxSearches: 8
# The most in any one namespace. 0 sets no such limit.
maxSearchesPerNamespace: 0
# How long a search whose pod does not start keeps its turn.
startDeadline: 2m
# How long a finished Job stays, with its log.
jobRetention: 10m
# debug, info, warn or error.
logLevel: info

# One replica leads, and the others stand by.
replicas: 2
# The Lease that the leader holds. By default no two releases have the same, and an upgrade keeps the one in use.
leaseName: ""
podDisruptionBudget:
  # A drain takes one manager at a time. It may always take a lone one.
  enabled: true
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
  # Defaults for every solver pod. What a manifest's spec.solver says comes first.
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  labels: {}
  # Such as {linkerd.io/inject: disabled}, to stay out of a service mesh.
  annotations: {}
  # The Kueue LocalQueue of a verification that names none. Each namespace needs a queue of this name.
  queueName: ""
  networkPolicy:
    # Deny solver pods all traffic. They need none.
    enabled: false
    # The namespaces that hold verifications, which must exist. The default is watchNamespace.
    namespaces: []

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
    # By default the chart gives Prometheus a token that can only read metrics. To use Prometheus's own instead, list its
    # account in readers, and give /var/run/secrets/kubernetes.io/serviceaccount/token here. OpenShift refuses that.
    bearerTokenFile: ""
  alerts:
    enabled: false
    labels: {}
  dashboard:
    enabled: false
    labels: {grafana_dashboard: "1"}
