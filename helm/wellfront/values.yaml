image:
  # Build deploy/Dockerfile and push it to your own registry.
  repository: wellfront
  tag: ""  # the chart's appVersion
  pullPolicy: IfNotPresent
  pullSecrets: []

auth:
  # Left empty, each is made at random on install and kept on upgrade.
  token: ""
  natsPassword: ""
  # Your own secret, with the keys `token` and `nats-password`. Use it where the chart is rendered
  # without a cluster, as by Argo CD.
  existingSecret: ""

tls:
  # A secret with tls.crt, tls.key and ca.crt turns on TLS for gRPC, HTTP and the bundled NATS.
  # The certificate must name <release>-trajectory, -gridmap, -simulator, -optimizer, -gateway and -nats.
  secretName: ""

logLevel: INFO
# Whether decks may run Python through PYACTION and PYINPUT. Whoever uploads one then runs code in the simulators.
allowPython: false
limits:
  uploadMb: 2048
  unpackedMb: 2048  # the optimizer needs about four times a deck's text in memory
  objectStoreMb: 4096

# Each of the five services also takes nodeSelector, tolerations and affinity. scratchSize bounds its /tmp;
# Kubernetes evicts a pod that exceeds it. Replicas of trajectory and gridmap add availability, not speed.
trajectory:
  replicas: 1
  scratchSize: 256Mi
  resources:
    requests: {cpu: 100m, memory: 256Mi}
    limits: {memory: 1Gi}

gridmap:
  replicas: 1
  scratchSize: 256Mi
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 4Gi}

gateway:
  replicas: 1
  scratchSize: 8Gi
  resources:
    requests: {cpu: 100m, memory: 256Mi}
    limits: {memory: 2Gi}

optimizer:
  # Simulations that one study keeps running, unless it asks for another number.
  parallel: 4
  # The most that it may ask for. Near the number of simulators, no study waits long behind another.
  maxParallel: 64
  scratchSize: 20Gi
  # The record of every study. Uninstalling keeps this volume.
  persistence: {size: 50Gi, storageClass: "", existingClaim: ""}
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {memory: 10Gi}

simulator:
  replicas: 4  # without KEDA
  slots: 1  # runs of Flow in one pod
  threads: 1  # for each run
  timeLimitSeconds: 86400
  # A pod that is told to stop finishes its run within this time, or hands it back.
  gracePeriodSeconds: 3600
  scratchSize: 20Gi
  resources:
    requests: {cpu: "1", memory: 4Gi}
    limits: {memory: 8Gi}
  keda:
    enabled: false
    minReplicas: 0  # single Simulate calls bypass the queue, so they need 1 or more
    maxReplicas: 16
    cooldownSeconds: 300
    namespace: keda  # where KEDA runs, for the network policy

nats:
  bundled: true
  image: ""  # Wellfront's own, which holds the nats-server that it is tested with
  persistence: {size: 10Gi, storageClass: "", existingClaim: ""}
  resources:
    requests: {cpu: 100m, memory: 256Mi}
    limits: {memory: 1Gi}
  # With bundled: false. It needs JetStream, and an account for this release alone.
  external:
    url: ""
    user: wellfront
    caSecret: ""  # a secret with ca.crt, for TLS
    monitoringEndpoint: ""  # host:port, for KEDA
    account: "$G"

networkPolicy:
  enabled: true
  # Peers that may call the services, beside the release's own pods. Add your ingress controller.
  clients:
    - podSelector: {}
  # Peers that may read metrics.
  monitoring:
    - namespaceSelector: {}
  # Egress rules that reach an external NATS.
  natsEgress:
    - ports: [{port: 4222}]

monitoring:
  serviceMonitor: false
  rules: false  # a PrometheusRule with the alerts
  dashboard: false  # a ConfigMap for Grafana's sidecar
  labels: {}  # on all three

ingress:
  enabled: false
  className: ""
  host: ""
  tlsSecret: ""
  # Raise the controller's body size and read timeout here, for uploads and watches.
  # With tls.secretName, also tell it that the back end speaks HTTPS.
  annotations: {}
