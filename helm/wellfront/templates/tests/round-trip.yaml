# Simulates the example's baseline through the optimizer, trajectory, gridmap, NATS and a simulator.
apiVersion: v1
kind: Pod
metadata:
  name: {{ include "wellfront.name" . }}-test
  labels:
    {{- include "wellfront.labels" . | nindent 4 }}
    app.kubernetes.io/component: test
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  {{- include "wellfront.pod" . | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: test
      image: {{ include "wellfront.image" . | quote }}
      {{- include "wellfront.container" . | nindent 6 }}
      command: [sh, -ec]
      args:
        - wellfront example example; wellfront evaluate example/study.yaml --json --server "$SERVER" | grep '"feasible"'
      env:
        {{- include "wellfront.clientEnv" . | nindent 8 }}
        - {name: SERVER, value: "{{ include "wellfront.name" . }}-optimizer:50054"}
      resources:
        requests: {cpu: 100m, memory: 256Mi}
        limits: {memory: 512Mi}
      volumeMounts:
        - {name: scratch, mountPath: /tmp}
        {{- if .Values.tls.secretName }}
        - {name: tls, mountPath: /tls, readOnly: true}
        {{- end }}
  volumes:
    - {name: scratch, emptyDir: {sizeLimit: 64Mi}}
    {{- with .Values.tls.secretName }}
    - {name: tls, secret: {secretName: {{ quote . }}}}
    {{- end }}
