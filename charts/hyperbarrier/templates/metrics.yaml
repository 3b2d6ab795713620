{{- if .Values.metrics.enabled -}}
{{- $name := include "hyperbarrier.name" . -}}
{{- $labels := include "hyperbarrier.labels" . | fromYaml -}}
{{- $metrics := .Values.metrics -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-metrics
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ toYaml $labels | nindent 4 }}
spec:
  selector: {{ include "hyperbarrier.selector" . | nindent 4 }}
  ports:
    - {name: metrics, port: 8443, targetPort: metrics}
{{- if $metrics.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) $labels $metrics.serviceMonitor.labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{ include "hyperbarrier.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
      scheme: https
      {{- with include "hyperbarrier.scraper" . }}
      authorization:
        credentials: {name: {{ . }}, key: token}
      {{- else }}
      bearerTokenFile: {{ $metrics.serviceMonitor.bearerTokenFile | quote }}
      {{- end }}
      tlsConfig:
        {{- with $metrics.certificateSecret }}
        serverName: {{ $name }}-metrics.{{ $.Release.Namespace }}.svc
        ca:
          secret: {name: {{ . | quote }}, key: ca.crt}
        {{- else }}
        insecureSkipVerify: true
        {{- end }}
{{- end }}
{{- if $metrics.alerts.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) $labels $metrics.alerts.labels | toYaml | nindent 4 }}
spec: {{ .Files.Get "generated/alerts.yaml" | fromYaml | toYaml | nindent 2 }}
{{- end }}
{{- if $metrics.dashboard.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboard
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) $labels $metrics.dashboard.labels | toYaml | nindent 4 }}
data:
  hyperbarrier.json: {{ .Files.Get "generated/grafana.json" | toJson }}
{{- end }}
{{- end }}
