{{- /* Under helm upgrade --reuse-values any value that an older chart lacked is absent, so none may be required. */ -}}
{{- $certificate := and .Values.metrics.enabled .Values.metrics.certificateSecret -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "hyperbarrier.name" . }}-manager
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ include "hyperbarrier.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{ include "hyperbarrier.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{ merge (include "hyperbarrier.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{ toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "hyperbarrier.name" . }}-manager
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      {{- range $field := list "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with get $.Values $field }}
      {{ $field }}: {{ toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{ include "hyperbarrier.selector" . | nindent 14 }}
      {{- with .Values.imagePullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ . | quote }}
        {{- end }}
      {{- end }}
      containers:
        - name: manager
          image: {{ include "hyperbarrier.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - manager
            - --leader-elect
            {{- with include "hyperbarrier.lease" . }}
            - --leader-election-id={{ . }}
            {{- end }}
            {{- with .Values.logLevel }}
            - --log-level={{ . }}
            {{- end }}
            - --max-searches={{ int .Values.maxSearches }}
            {{- with .Values.maxSearchesPerNamespace }}
            - --max-searches-per-namespace={{ int . }}
            {{- end }}
            {{- with .Values.startDeadline }}
            - --start-deadline={{ . }}
            {{- end }}
            - --job-retention={{ .Values.jobRetention }}
            - --solver-image={{ .Values.solver.image | default (include "hyperbarrier.image" .) }}
            - --solver-pull-policy={{ .Values.image.pullPolicy }}
            - --solver-requests={{ include "hyperbarrier.quantities" .Values.solver.requests }}
            - --solver-limits={{ include "hyperbarrier.quantities" .Values.solver.limits }}
            {{- with include "hyperbarrier.solverDefaults" . }}
            - {{ printf "--solver-defaults=%s" . | quote }}
            {{- end }}
            {{- range .Values.imagePullSecrets }}
            - --solver-pull-secret={{ . }}
            {{- end }}
            {{- with .Values.watchNamespace }}
            - --watch-namespace={{ . }}
            {{- end }}
            {{- if $certificate }}
            - --metrics-cert-dir=/certificate
            {{- end }}
          {{- if .Values.metrics.enabled }}
            - --metrics-bind-address=:8443
          ports:
            - {name: metrics, containerPort: 8443}
          {{- end }}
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
            timeoutSeconds: 5
          resources: {{ toYaml .Values.resources | nindent 12 }}
      {{- if $certificate }}
          volumeMounts:
            - {name: certificate, mountPath: /certificate, readOnly: true}
      volumes:
        - name: certificate
          secret: {secretName: {{ $certificate | quote }}}
      {{- end }}
