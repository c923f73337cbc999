{{- if .Values.nats.bundled }}
{{- $name := print (include "wellfront.name" .) "-nats" }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
data:
  nats.conf: |
    listen: "0.0.0.0:4222"
    http: "0.0.0.0:8222"
    jetstream { store_dir: "/data", max_file_store: {{ include "wellfront.natsStoreMb" . }}MB }
    authorization {
      user: wellfront
      password: $NATS_PASSWORD
    }
    {{- if .Values.tls.secretName }}
    tls { cert_file: "/tls/tls.crt", key_file: "/tls/tls.key" }
    {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
spec:
  selector:
    {{- include "wellfront.selector" . | nindent 4 }}
    app.kubernetes.io/component: nats
  ports:
    - {name: nats, port: 4222}
    - {name: monitor, port: 8222}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      {{- include "wellfront.selector" . | nindent 6 }}
      app.kubernetes.io/component: nats
  template:
    metadata:
      labels:
        {{- include "wellfront.labels" . | nindent 8 }}
        app.kubernetes.io/component: nats
      annotations:
        checksum/auth: {{ toJson .Values.auth | sha256sum }}
        # NATS reads its configuration only when it starts.
        checksum/store: {{ include "wellfront.natsStoreMb" . | sha256sum }}
    spec:
      {{- include "wellfront.pod" . | nindent 6 }}
      containers:
        - name: nats
          image: {{ .Values.nats.image | default (include "wellfront.image" .) | quote }}
          {{- include "wellfront.container" . | nindent 10 }}
          command: [nats-server, --config, /config/nats.conf]
          ports:
            - {name: nats, containerPort: 4222}
            - {name: monitor, containerPort: 8222}
          env:
            - name: PASSWORD
              valueFrom: {secretKeyRef: {name: {{ include "wellfront.secret" . | quote }}, key: nats-password}}
            # In quotes, or NATS would read a password that begins with a digit as a number.
            - {name: NATS_PASSWORD, value: '"$(PASSWORD)"'}
          startupProbe: {httpGet: {path: /healthz, port: monitor}, periodSeconds: 2, failureThreshold: 150}
          readinessProbe: {httpGet: {path: "/healthz?js-server-only=true", port: monitor}}
          livenessProbe: {httpGet: {path: "/healthz?js-enabled-only=true", port: monitor}, periodSeconds: 30}
          resources: {{ toJson .Values.nats.resources }}
          volumeMounts:
            - {name: config, mountPath: /config, readOnly: true}
            - {name: data, mountPath: /data}
            {{- if .Values.tls.secretName }}
            - {name: tls, mountPath: /tls, readOnly: true}
            {{- end }}
      volumes:
        - {name: config, configMap: {name: {{ $name }}}}
        - {name: data, persistentVolumeClaim: {claimName: {{ .Values.nats.persistence.existingClaim | default $name | quote }}}}
        {{- with .Values.tls.secretName }}
        - {name: tls, secret: {secretName: {{ quote . }}}}
        {{- end }}
{{- end }}
