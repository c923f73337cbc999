{{- $name := include "wellfront.name" . }}
{{- $all := include "wellfront.ports" . | fromYaml }}
{{- $nats := .Values.nats }}
{{- /* An upgrade from release 1 with --reuse-values has no such key. */}}
{{- $oidc := .Values.oidc | default dict }}
{{- if and $oidc.audience (not $oidc.issuer) }}
{{- fail "oidc.audience needs oidc.issuer." }}
{{- end }}
{{- $oidcCa := and $oidc.issuer $oidc.caSecret }}
{{- range $service, $ports := $all }}
{{- $own := get $.Values $service }}
{{- $usesNats := has $service (list "gridmap" "simulator" "optimizer") }}
{{- $natsCa := and $usesNats (not $nats.bundled) $nats.external.caSecret }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-{{ $service }}
  labels:
    {{- include "wellfront.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $service }}
spec:
  selector:
    {{- include "wellfront.selector" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $service }}
  ports:
    - {name: {{ eq $service "gateway" | ternary "http" "grpc" }}, port: {{ $ports.port }}, targetPort: api}
    - {name: metrics, port: {{ $ports.metrics }}, targetPort: metrics}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}-{{ $service }}
  labels:
    {{- include "wellfront.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $service }}
spec:
  {{- if eq $service "optimizer" }}
  replicas: 1
  strategy: {type: Recreate}
  {{- else if not (and (eq $service "simulator") $own.keda.enabled) }}
  replicas: {{ $own.replicas }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "wellfront.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $service }}
  template:
    metadata:
      labels:
        {{- include "wellfront.labels" $ | nindent 8 }}
        app.kubernetes.io/component: {{ $service }}
      annotations:
        checksum/auth: {{ toJson $.Values.auth | sha256sum }}
    spec:
      {{- include "wellfront.pod" $ | nindent 6 }}
      {{- if eq $service "simulator" }}
      terminationGracePeriodSeconds: {{ int $own.gracePeriodSeconds }}
      {{- end }}
      {{- with pick $own "nodeSelector" "tolerations" "affinity" }}
      {{- toYaml . | nindent 6 }}
      {{- end }}
      containers:
        - name: {{ $service }}
          image: {{ include "wellfront.image" $ | quote }}
          {{- include "wellfront.container" $ | nindent 10 }}
          args: [serve, {{ $service }}]
          ports:
            - {name: api, containerPort: {{ $ports.port }}}
            - {name: metrics, containerPort: {{ $ports.metrics }}}
          env:
            {{- include "wellfront.clientEnv" $ | nindent 12 }}
            - {name: WELLFRONT_HOST, value: 0.0.0.0}
            - {name: WELLFRONT_LOG_LEVEL, value: {{ $.Values.logLevel }}}
            - {name: WELLFRONT_ALLOW_PYTHON, value: {{ $.Values.allowPython | quote }}}
            - {name: WELLFRONT_MAX_UPLOAD_MB, value: {{ int $.Values.limits.uploadMb | quote }}}
            - {name: WELLFRONT_MAX_UNPACKED_MB, value: {{ int $.Values.limits.unpackedMb | quote }}}
            {{- range $other, $theirs := omit $all "gateway" }}
            - {name: WELLFRONT_{{ upper $other }}_ADDRESS, value: "{{ $name }}-{{ $other }}:{{ $theirs.port }}"}
            {{- end }}
            {{- if ne $service "gateway" }}
            - {name: WELLFRONT_HEALTH_PORT, value: "{{ add $ports.port 100 }}"}
            {{- end }}
            {{- if $.Values.tls.secretName }}
            - {name: WELLFRONT_TLS_CERT, value: /tls/tls.crt}
            - {name: WELLFRONT_TLS_KEY, value: /tls/tls.key}
            {{- end }}
            {{- if $oidc.issuer }}
            {{- include "wellfront.oidcEnv" $oidc | nindent 12 }}
            {{- end }}
            {{- if $usesNats }}
            - {name: WELLFRONT_OBJECT_STORE_MB, value: {{ int $.Values.limits.objectStoreMb | quote }}}
            {{- if $nats.bundled }}
            - {name: WELLFRONT_NATS_URL, value: "{{ empty $.Values.tls.secretName | ternary "nats" "tls" }}://{{ $name }}-nats:4222"}
            - {name: WELLFRONT_NATS_USER, value: wellfront}
            {{- else }}
            - {name: WELLFRONT_NATS_URL, value: {{ required "Set nats.external.url, or nats.bundled: true." $nats.external.url | quote }}}
            - {name: WELLFRONT_NATS_USER, value: {{ $nats.external.user | quote }}}
            {{- end }}
            - name: WELLFRONT_NATS_PASSWORD
              valueFrom: {secretKeyRef: {name: {{ include "wellfront.secret" $ | quote }}, key: nats-password}}
            {{- if $natsCa }}
            - {name: WELLFRONT_NATS_TLS_CA, value: /nats-tls/ca.crt}
            {{- else if and $nats.bundled $.Values.tls.secretName }}
            - {name: WELLFRONT_NATS_TLS_CA, value: /tls/ca.crt}
            {{- end }}
            {{- end }}
            {{- if eq $service "optimizer" }}
            - {name: WELLFRONT_DATA_DIR, value: /data}
            - {name: WELLFRONT_MAX_PARALLEL, value: {{ int $own.maxParallel | quote }}}
            - {name: WELLFRONT_PARALLEL, value: {{ int $own.parallel | quote }}}
            {{- with $own.proposers }}
            - {name: WELLFRONT_PROPOSERS, value: {{ int . | quote }}}
            {{- end }}
            {{- else if eq $service "simulator" }}
            - {name: WELLFRONT_SLOTS, value: {{ int $own.slots | quote }}}
            - {name: WELLFRONT_FLOW_THREADS, value: {{ int $own.threads | quote }}}
            - {name: WELLFRONT_TIME_LIMIT, value: {{ int $own.timeLimitSeconds | quote }}}
            - {name: WELLFRONT_DRAIN_SECONDS, value: {{ sub $own.gracePeriodSeconds 30 | quote }}}
            {{- end }}
          {{- $probes := dict "startupProbe" (list 2 90) "readinessProbe" (list 10 3) "livenessProbe" (list 30 10) }}
          {{- range $probe, $timing := $probes }}
          {{ $probe }}:
            {{- if eq $service "gateway" }}
            httpGet: {path: /healthz, port: api, scheme: {{ empty $.Values.tls.secretName | ternary "HTTP" "HTTPS" }}}
            {{- else }}
            grpc: {port: {{ add $ports.port 100 }}, service: {{ eq $probe "readinessProbe" | ternary "readiness" "" | quote }}}
            {{- end }}
            periodSeconds: {{ first $timing }}
            failureThreshold: {{ last $timing }}
            timeoutSeconds: 5
          {{- end }}
          resources: {{ toJson $own.resources }}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
            {{- if eq $service "optimizer" }}
            - {name: data, mountPath: /data}
            {{- end }}
            {{- if $.Values.tls.secretName }}
            - {name: tls, mountPath: /tls, readOnly: true}
            {{- end }}
            {{- if $natsCa }}
            - {name: nats-tls, mountPath: /nats-tls, readOnly: true}
            {{- end }}
            {{- if $oidcCa }}
            - {name: oidc, mountPath: /oidc, readOnly: true}
            {{- end }}
      volumes:
        - {name: scratch, emptyDir: {sizeLimit: {{ $own.scratchSize }}}}
        {{- if eq $service "optimizer" }}
        - name: data
          persistentVolumeClaim: {claimName: {{ $own.persistence.existingClaim | default (print $name "-optimizer") | quote }}}
        {{- end }}
        {{- with $.Values.tls.secretName }}
        - {name: tls, secret: {secretName: {{ quote . }}}}
        {{- end }}
        {{- if $natsCa }}
        - {name: nats-tls, secret: {secretName: {{ quote $natsCa }}}}
        {{- end }}
        {{- if $oidcCa }}
        - {name: oidc, secret: {secretName: {{ quote $oidcCa }}, items: [{key: ca.crt, path: ca.crt}]}}
        {{- end }}
{{- end }}
