{{- define "hyperbarrier.name" -}}
{{- ternary .Release.Name (printf "%s-hyperbarrier" .Release.Name) (contains "hyperbarrier" .Release.Name) | trunc 44 | trimSuffix "-" -}}
{{- end -}}

{{- define "hyperbarrier.selector" -}}
app.kubernetes.io/name: hyperbarrier
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "hyperbarrier.labels" -}}
{{ include "hyperbarrier.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{- define "hyperbarrier.image" -}}
{{- with .Values.image -}}
{{ .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.Chart.AppVersion }}{{ end }}
{{- end -}}
{{- end -}}

{{/* The defaults for solver pods as JSON, or nothing. The kubelet reads $$ in an argument as $. */}}
{{- define "hyperbarrier.solverDefaults" -}}
{{- $defaults := dict -}}
{{- range $field := list "nodeSelector" "tolerations" "affinity" "priorityClassName" "labels" "annotations" "queueName" -}}
{{- with get $.Values.solver $field }}{{ $_ := set $defaults $field . }}{{ end -}}
{{- end -}}
{{- with $defaults }}{{ toJson . | replace "$" "$$" }}{{ end -}}
{{- end -}}

{{/* The account whose token the ServiceMonitor hands to Prometheus, or nothing. */}}
{{- define "hyperbarrier.scraper" -}}
{{- with .Values.metrics.serviceMonitor -}}
{{- if and .enabled (not .bearerTokenFile) }}{{ include "hyperbarrier.name" $ }}-scraper{{ end -}}
{{- end -}}
{{- end -}}

{{/* A map of quantities as a flag's value: cpu=2,memory=4Gi */}}
{{- define "hyperbarrier.quantities" -}}
{{- $pairs := list -}}
{{- range $name, $amount := . }}{{ $pairs = append $pairs (printf "%s=%v" $name $amount) }}{{ end -}}
{{- join "," $pairs -}}
{{- end -}}

{{/* A role from generated/roles, bound to some service accounts. With a namespace it is a Role. */}}
{{- define "hyperbarrier.role" -}}
{{- $source := .root.Files.Get (printf "generated/roles/%s.yaml" .file) | fromYaml -}}
{{- $name := printf "%s-%s" (include "hyperbarrier.name" .root) $source.metadata.name -}}
{{- $kind := ternary "Role" "ClusterRole" (not (empty .namespace)) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  name: {{ $name }}
  {{- with .namespace }}
  namespace: {{ . | quote }}
  {{- end }}
  labels:
    {{- include "hyperbarrier.labels" .root | nindent 4 }}
    {{- with $source.metadata.labels }}{{ toYaml . | nindent 4 }}{{ end }}
rules: {{ toYaml $source.rules | nindent 2 }}
{{- if .accounts }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  name: {{ $name }}
  {{- with .namespace }}
  namespace: {{ . | quote }}
  {{- end }}
  labels: {{ include "hyperbarrier.labels" .root | nindent 4 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ $name }}}
subjects:
  {{- range .accounts }}
  - {kind: ServiceAccount, name: {{ .name | quote }}, namespace: {{ .namespace | quote }}}
  {{- end }}
{{- end }}
{{- end -}}
