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

oidc:
  # With an issuer, the services also accept its tokens. auth.token still works, as an admin.
  issuer: ""
  audience: ""  # needed with an issuer
  jwksUrl: ""  # left empty, the issuer is asked for it
  rolesClaim: ""  # roles
  groupsClaim: ""  # groups
  caSecret: ""  # a secret with ca.crt, for an issuer whose certificate is your own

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
  objectStoreMb: 4096  # at most 80% of nats.persistence.size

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
  # The most processes for searches, of about 200 MB each. 0 is one for each core of the node,
  # whatever the pod's CPU limit. A process starts when every other has a running study.
  proposers: 0
  scratchSize: 20Gi
  # The record of every study. Uninstalling keeps this volume.
  persistence: {size: 50Gi, storageClass: "", existingClaim: ""}
  # The limit holds the largest deck and about sixteen processes for searches.
  # Request a core for each of those that should keep its speed on a busy node.
  resources:
    requests: {cpu: "1", memory: 2Gi}
    limits: {memory: 12Gi}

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
    minReplicas: 0  # with 0, send single Simulate calls to the optimizer or the gateway
    maxReplicas: 16
    cooldownSeconds: 300
    namespace: keda  # where KEDA runs, for the network policy

nats:
  bundled: true
  image: ""  # Wellfront's own, which holds the nats-server that it is tested with
  # NATS may fill 90% of it.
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
  # Egress rules that reach the OIDC issuer. Left empty, they are the ports of its URLs, to any address.
  oidcEgress: []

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
