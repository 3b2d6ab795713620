{{- if .Values.podDisruptionBudget | default dict | dig "enabled" true -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "hyperbarrier.name" . }}-manager
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ include "hyperbarrier.labels" . | nindent 4 }}
spec:
  {{- /* Unlike minAvailable, this lets a drain take a lone replica. */}}
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{ include "hyperbarrier.selector" . | nindent 6 }}
{{- end }}
