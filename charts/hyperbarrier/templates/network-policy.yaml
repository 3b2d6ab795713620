{{- $policy := .Values.solver.networkPolicy | default dict -}}
{{- if $policy.enabled -}}
{{- $namespaces := $policy.namespaces | default (compact (list .Values.watchNamespace)) -}}
{{- if not $namespaces -}}
{{- fail "solver.networkPolicy.namespaces is empty: list the namespaces that hold verifications, or set watchNamespace" -}}
{{- end -}}
{{- $source := .Files.Get "generated/network-policy.yaml" | fromYaml -}}
{{- range $namespaces }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "hyperbarrier.name" $ }}-solvers
  namespace: {{ . | quote }}
  labels: {{ include "hyperbarrier.labels" $ | nindent 4 }}
spec: {{ toYaml $source.spec | nindent 2 }}
{{- end }}
{{- end }}
