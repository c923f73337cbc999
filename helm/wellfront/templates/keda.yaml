{{- $keda := .Values.simulator.keda }}
{{- if $keda.enabled }}
{{- $name := include "wellfront.name" . }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}-simulator
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
spec:
  scaleTargetRef: {name: {{ $name }}-simulator}
  minReplicaCount: {{ int $keda.minReplicas }}
  maxReplicaCount: {{ int $keda.maxReplicas }}
  cooldownPeriod: {{ int $keda.cooldownSeconds }}
  pollingInterval: 10
  triggers:
    # It counts waiting and running jobs. The optimizer creates the consumer, so zero simulators is fine.
    - type: nats-jetstream
      metadata:
        {{- if .Values.nats.bundled }}
        natsServerMonitoringEndpoint: "{{ $name }}-nats.{{ .Release.Namespace }}.svc:8222"
        account: "$G"
        {{- else }}
        natsServerMonitoringEndpoint: {{ required "KEDA needs nats.external.monitoringEndpoint." .Values.nats.external.monitoringEndpoint | quote }}
        account: {{ .Values.nats.external.account | quote }}
        {{- end }}
        stream: WELLFRONT_JOBS
        consumer: simulators
        lagThreshold: {{ int .Values.simulator.slots | quote }}
{{- end }}
