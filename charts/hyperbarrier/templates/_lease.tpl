{{/*
The name of the release's Lease, or nothing for the manager's default, hyperbarrier.dev.

Old and new managers run side by side in a rolling upgrade, and would both lead if the name changed. So a Deployment
keeps the Lease that it has. It leaves the default one only while another release holds that, since then none of its own
pods leads. A new release gets a Lease of its own; for the release named hyperbarrier that is the default one, if it is free.
*/}}
{{- define "hyperbarrier.lease" -}}
{{- $flag := "--leader-election-id=" -}}
{{- $manager := printf "%s-manager" (include "hyperbarrier.name" .) -}}
{{- $deployment := lookup "apps/v1" "Deployment" .Release.Namespace $manager -}}
{{- $inUse := "" -}}
{{- range dig "spec" "template" "spec" "containers" list $deployment -}}
  {{- range .args -}}
    {{- if hasPrefix $flag . }}{{ $inUse = trimPrefix $flag . }}{{ end -}}
  {{- end -}}
{{- end -}}

{{- $holder := lookup "coordination.k8s.io/v1" "Lease" .Release.Namespace "hyperbarrier.dev" | dig "spec" "holderIdentity" "" -}}
{{- $heldByAnother := and $holder (not (hasPrefix (printf "%s-" $manager) $holder)) -}}
{{- $wantsDefault := or $deployment (eq .Release.Name "hyperbarrier") -}}
{{- $own := ternary "" $manager (and (not (empty $wantsDefault)) (not $heldByAnother)) -}}
{{- .Values.leaseName | default $inUse | default $own -}}
{{- end -}}
