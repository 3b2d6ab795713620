{{- $manager := list (dict "name" (printf "%s-manager" (include "hyperbarrier.name" .)) "namespace" .Release.Namespace) -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "hyperbarrier.name" . }}-manager
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ include "hyperbarrier.labels" . | nindent 4 }}
{{- include "hyperbarrier.role" (dict "root" . "file" "role" "namespace" .Values.watchNamespace "accounts" $manager) }}
{{- include "hyperbarrier.role" (dict "root" . "file" "leader-election" "namespace" .Release.Namespace "accounts" $manager) }}
{{- if .Values.metrics.enabled }}
{{- include "hyperbarrier.role" (dict "root" . "file" "metrics-reviewer" "accounts" $manager) }}
{{- $readers := .Values.metrics.readers | default list }}
{{- with include "hyperbarrier.scraper" . }}
{{- $readers = append $readers (dict "name" . "namespace" $.Release.Namespace) }}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ . }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{ include "hyperbarrier.labels" $ | nindent 4 }}
automountServiceAccountToken: false
---
apiVersion: v1
kind: Secret
type: kubernetes.io/service-account-token
metadata:
  name: {{ . }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{ include "hyperbarrier.labels" $ | nindent 4 }}
  annotations: {kubernetes.io/service-account.name: {{ . }}}
{{- end }}
{{- include "hyperbarrier.role" (dict "root" . "file" "metrics-reader" "accounts" $readers) }}
{{- end }}
{{- if .Values.rbac.aggregate }}
{{- include "hyperbarrier.role" (dict "root" . "file" "view") }}
{{- include "hyperbarrier.role" (dict "root" . "file" "edit") }}
{{- end }}
