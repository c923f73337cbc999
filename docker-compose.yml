# docker compose up --scale simulator=4
# Ports are published on loopback only. Put your own secrets in .env: see docs/deploying.md.
name: wellfront

x-environment: &environment
  WELLFRONT_HOST: 0.0.0.0
  WELLFRONT_TOKEN: ${WELLFRONT_TOKEN:-}
  # Without a token, whoever can reach this machine's loopback can use the services.
  WELLFRONT_ALLOW_NO_TOKEN: "true"
  WELLFRONT_OIDC_ISSUER: ${WELLFRONT_OIDC_ISSUER:-}
  WELLFRONT_OIDC_AUDIENCE: ${WELLFRONT_OIDC_AUDIENCE:-}
  WELLFRONT_OIDC_JWKS_URL: ${WELLFRONT_OIDC_JWKS_URL:-}
  WELLFRONT_OIDC_ROLES_CLAIM: ${WELLFRONT_OIDC_ROLES_CLAIM:-}
  WELLFRONT_OIDC_GROUPS_CLAIM: ${WELLFRONT_OIDC_GROUPS_CLAIM:-}
  # In .env this names a file of the host, which x-oidc-ca mounts.
  WELLFRONT_OIDC_CA: ${WELLFRONT_OIDC_CA:+/etc/oidc-ca.crt}
  WELLFRONT_HEALTH_PORT: "50150"
  WELLFRONT_TRAJECTORY_ADDRESS: trajectory:50051
  WELLFRONT_GRIDMAP_ADDRESS: gridmap:50052
  WELLFRONT_SIMULATOR_ADDRESS: simulator:50053
  WELLFRONT_OPTIMIZER_ADDRESS: optimizer:50054
  WELLFRONT_NATS_URL: nats://nats:4222
  WELLFRONT_NATS_USER: wellfront
  WELLFRONT_NATS_PASSWORD: ${WELLFRONT_NATS_PASSWORD:-compose-network-only}
  WELLFRONT_OBJECT_STORE_MB: ${WELLFRONT_OBJECT_STORE_MB:-}
  WELLFRONT_ACK_WAIT: ${WELLFRONT_ACK_WAIT:-}
  WELLFRONT_PARALLEL: ${WELLFRONT_PARALLEL:-4}

x-oidc-ca: &oidc-ca
  type: bind
  source: ${WELLFRONT_OIDC_CA:-/dev/null}
  target: /etc/oidc-ca.crt
  read_only: true

x-healthcheck: &healthcheck
  interval: 15s
  timeout: 10s
  retries: 3
  start_period: 3m

x-confined: &confined
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *confined
  image: wellfront:1.0.0
  pull_policy: never
  platform: linux/amd64
  init: true
  read_only: true
  environment: *environment
  healthcheck:
    <<: *healthcheck
    test: [CMD, wellfront-healthcheck]
  depends_on: [nats]

services:
  nats:
    <<: *confined
    image: nats:2.12-alpine
    command: [--config, /etc/nats/wellfront.conf]
    read_only: true
    environment:
      NATS_LISTEN: '"0.0.0.0:4222"'
      NATS_MONITOR: '"127.0.0.1:8222"'
      NATS_STORE: '"/data"'
      # A limit, not a reservation. It must exceed WELLFRONT_OBJECT_STORE_MB; a Docker volume has no size.
      NATS_MAX_FILE_STORE: ${WELLFRONT_NATS_STORE_MB:-1048576}MB
      NATS_PASSWORD: '"${WELLFRONT_NATS_PASSWORD:-compose-network-only}"'
    volumes:
      - ./deploy/nats.conf:/etc/nats/wellfront.conf:ro
      - nats:/data
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]

  trajectory:
    <<: *service
    command: [serve, trajectory]
    volumes: ["trajectory-scratch:/tmp", *oidc-ca]

  gridmap:
    <<: *service
    command: [serve, gridmap]
    volumes: ["gridmap-scratch:/tmp", *oidc-ca]

  simulator:
    <<: *service
    command: [serve, simulator]
    # The replicas share it. Each has a folder there, and a new one removes those of the dead.
    volumes: ["simulator-scratch:/tmp", *oidc-ca]
    mem_limit: ${WELLFRONT_SIMULATOR_MEMORY:-0}
    memswap_limit: ${WELLFRONT_SIMULATOR_MEMORY:-0}
    # A simulator finishes its run, or hands it back, within this time.
    stop_grace_period: 1m
    environment:
      <<: *environment
      WELLFRONT_DRAIN_SECONDS: "45"

  optimizer:
    <<: *service
    # The one build, for all five services.
    build:
      context: .
      dockerfile: deploy/Dockerfile
    pull_policy: build
    command: [serve, optimizer]
    ports: ["127.0.0.1:${WELLFRONT_OPTIMIZER_PORT:-50054}:50054"]
    volumes: ["optimizer-scratch:/tmp", "record:/data", *oidc-ca]
    environment:
      <<: *environment
      WELLFRONT_PROPOSERS: ${WELLFRONT_PROPOSERS:-}

  gateway:
    <<: *service
    command: [serve, gateway]
    ports: ["127.0.0.1:${WELLFRONT_GATEWAY_PORT:-8080}:8080"]
    volumes: ["gateway-scratch:/tmp", *oidc-ca]
    healthcheck:
      <<: *healthcheck
      test: [CMD, wellfront-healthcheck, gateway]

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:${WELLFRONT_PROMETHEUS_PORT:-9090}:9090"]
    volumes:
      - ./deploy/prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./helm/wellfront/files/alerts.yml:/etc/prometheus/alerts.yml:ro
      - metrics:/prometheus
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:${WELLFRONT_GRAFANA_PORT:-3000}:3000"]
    depends_on: [prometheus]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/wellfront.json
    volumes:
      - ./deploy/grafana/datasource.yml:/etc/grafana/provisioning/datasources/wellfront.yml:ro
      - ./deploy/grafana/provider.yml:/etc/grafana/provisioning/dashboards/wellfront.yml:ro
      - ./helm/wellfront/files/dashboard.json:/etc/grafana/dashboards/wellfront.json:ro

volumes:
  record:
  nats:
  metrics:
  # Named, because `down` would leave unnamed ones behind, and numba's compiled code with them.
  trajectory-scratch:
  gridmap-scratch:
  simulator-scratch:
  optimizer-scratch:
  gateway-scratch:
