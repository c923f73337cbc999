{{- if .Values.networkPolicy.enabled }}
{{- $name := include "wellfront.name" . }}
{{- $oidc := .Values.oidc | default dict }}
{{- $all := include "wellfront.ports" . | fromYaml }}
# The release's pods reach each other, DNS, NATS and the OIDC issuer, and nothing else.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ quote $name }}
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels:
      {{- include "wellfront.selector" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              {{- include "wellfront.selector" . | nindent 14 }}
    {{- range $key, $peers := dict "port" .Values.networkPolicy.clients "metrics" .Values.networkPolicy.monitoring }}
    {{- if $peers }}
    - from: {{ toJson $peers }}
      ports:
        {{- range $all }}
        - port: {{ get . $key }}
        {{- end }}
    {{- end }}
    {{- end }}
    {{- if and .Values.nats.bundled .Values.simulator.keda.enabled }}
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: {{ .Values.simulator.keda.namespace | quote }}}
      ports: [{port: 8222}]
    {{- end }}
  egress:
    - to:
        - podSelector:
            matchLabels:
              {{- include "wellfront.selector" . | nindent 14 }}
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    {{- if not .Values.nats.bundled }}
    {{- range .Values.networkPolicy.natsEgress }}
    - {{ toJson . }}
    {{- end }}
    {{- end }}
    {{- if $oidc.issuer }}
    {{- range .Values.networkPolicy.oidcEgress }}
    - {{ toJson . }}
    {{- else }}
    - ports:
        {{- range compact (list $oidc.issuer $oidc.jwksUrl) }}
        - port: {{ include "wellfront.portOfUrl" . }}
        {{- end }}
    {{- end }}
    {{- end }}
{{- end }}
