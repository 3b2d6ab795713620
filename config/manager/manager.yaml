apiVersion: v1
kind: Namespace
metadata:
  name: system
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: manager
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: hyperbarrier
  template:
    metadata:
      labels:
        app.kubernetes.io/name: hyperbarrier
    spec:
      serviceAccountName: manager
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: manager
          image: hyperbarrier:dev
          args: [manager, --leader-elect, "--metrics-bind-address=:8443"]
          ports:
            - {name: metrics, containerPort: 8443}
          # With these the manager finds its own image, which the solver pods run.
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: POD_NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          livenessProbe:
            httpGet: {path: /healthz, port: 8081}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: 8081}
            periodSeconds: 2
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 2Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: manager
spec:
  # Unlike minAvailable, this lets a drain take a lone replica.
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: hyperbarrier
---
apiVersion: v1
kind: Service
metadata:
  name: metrics
  labels:
    app.kubernetes.io/name: hyperbarrier
spec:
  selector:
    app.kubernetes.io/name: hyperbarrier
  ports:
    - {name: metrics, port: 8443, targetPort: metrics}
