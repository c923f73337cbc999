{{- if not .Values.auth.existingSecret }}
{{- $name := include "wellfront.name" . }}
{{- $earlier := (lookup "v1" "Secret" .Release.Namespace $name).data | default dict }}
{{- if not (or .Values.nats.bundled .Values.auth.natsPassword) }}
{{- fail "An external NATS needs auth.natsPassword or auth.existingSecret." }}
{{- end }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ quote $name }}
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
data:
  token: {{ .Values.auth.token | b64enc | default (get $earlier "token") | default (randAlphaNum 48 | b64enc) | quote }}
  nats-password: {{ .Values.auth.natsPassword | b64enc | default (get $earlier "nats-password") | default (randAlphaNum 48 | b64enc) | quote }}
{{- end }}
