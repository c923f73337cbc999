{{- range $owner := ternary (list "optimizer" "nats") (list "optimizer") .Values.nats.bundled }}
{{- $volume := (get $.Values $owner).persistence }}
{{- if not $volume.existingClaim }}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: {{ include "wellfront.name" $ }}-{{ $owner }}
  labels:
    {{- include "wellfront.labels" $ | nindent 4 }}
  {{- if eq $owner "optimizer" }}
  annotations:
    helm.sh/resource-policy: keep
  {{- end }}
spec:
  accessModes: [ReadWriteOnce]
  resources: {requests: {storage: {{ $volume.size }}}}
  {{- with $volume.storageClass }}
  storageClassName: {{ quote . }}
  {{- end }}
{{- end }}
{{- end }}
