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
