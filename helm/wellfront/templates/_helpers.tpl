{{- define "wellfront.name" -}}
{{ .Release.Name | trunc 50 | trimSuffix "-" }}
{{- end }}

{{- define "wellfront.selector" -}}
app.kubernetes.io/name: wellfront
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "wellfront.labels" -}}
{{ include "wellfront.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "wellfront.image" -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}

{{- define "wellfront.secret" -}}
{{ .Values.auth.existingSecret | default (include "wellfront.name" .) }}
{{- end }}

{{- define "wellfront.ports" -}}
trajectory: {port: 50051, metrics: 9101}
gridmap: {port: 50052, metrics: 9102}
simulator: {port: 50053, metrics: 9103}
optimizer: {port: 50054, metrics: 9104}
gateway: {port: 8080, metrics: 9105}
{{- end }}

{{- define "wellfront.pod" -}}
automountServiceAccountToken: false
# Service links would set WELLFRONT_* variables of their own.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  seccompProfile: {type: RuntimeDefault}
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- end }}

{{- define "wellfront.container" -}}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{/* What any client of the services needs. */}}
{{- define "wellfront.clientEnv" -}}
- name: WELLFRONT_TOKEN
  valueFrom: {secretKeyRef: {name: {{ include "wellfront.secret" . | quote }}, key: token}}
{{- if .Values.tls.secretName }}
- {name: WELLFRONT_TLS_CA, value: /tls/ca.crt}
{{- end }}
{{- end }}

{{/* NATS's max_file_store in MiB. What the object store leaves of it is for the queues. */}}
{{- define "wellfront.natsStoreMb" -}}
{{- $volume := .Values.nats.persistence }}
{{- $objects := int .Values.limits.objectStoreMb }}
{{- $unit := get (dict "Mi" 1 "Gi" 1024 "Ti" 1048576) (regexFind "[MGT]i" $volume.size) }}
{{- $size := mul (regexFind "[0-9]+" $volume.size | atoi) $unit }}
{{- $most := div (mul $size 8) 10 }}
{{- if le $objects $most }}
{{- div (mul $size 9) 10 }}
{{- else if $volume.existingClaim }}
{{- /* The chart does not know the size of such a volume. */}}
{{- div (mul $objects 9) 8 }}
{{- else }}
{{- fail (printf "limits.objectStoreMb: %d MiB does not fit the %s volume of NATS. Lower it to %d, or raise nats.persistence.size." $objects $volume.size $most) }}
{{- end }}
{{- end }}

{{/* Takes the values under `oidc`. */}}
{{- define "wellfront.oidcEnv" -}}
- {name: WELLFRONT_OIDC_ISSUER, value: {{ quote .issuer }}}
- {name: WELLFRONT_OIDC_AUDIENCE, value: {{ required "oidc.issuer needs oidc.audience." .audience | quote }}}
{{- range $name, $value := dict "JWKS_URL" .jwksUrl "ROLES_CLAIM" .rolesClaim "GROUPS_CLAIM" .groupsClaim }}
{{- if $value }}
- {name: WELLFRONT_OIDC_{{ $name }}, value: {{ quote $value }}}
{{- end }}
{{- end }}
{{- if .caSecret }}
- {name: WELLFRONT_OIDC_CA, value: /oidc/ca.crt}
{{- end }}
{{- end }}

{{- define "wellfront.portOfUrl" -}}
{{- $url := urlParse . }}
{{- regexFind ":[0-9]+$" $url.host | trimPrefix ":" | default (eq $url.scheme "http" | ternary 80 443) }}
{{- end }}
