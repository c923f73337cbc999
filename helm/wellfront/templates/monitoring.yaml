{{- define "wellfront.monitoringMetadata" -}}
name: {{ include "wellfront.name" . | quote }}
labels:
  {{- merge (dict) .Values.monitoring.labels (include "wellfront.labels" . | fromYaml) | toYaml | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.serviceMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "wellfront.monitoringMetadata" . | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "wellfront.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
{{- end }}
{{- if .Values.monitoring.rules }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "wellfront.monitoringMetadata" . | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yml" | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "wellfront.monitoringMetadata" . | nindent 2 }}
    grafana_dashboard: "1"
data:
  wellfront.json: {{ .Files.Get "files/dashboard.json" | toJson }}
{{- end }}
