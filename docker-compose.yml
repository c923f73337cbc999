# docker compose up --scale simulator=4
# Ports are published on loopback only. Put your own secrets in .env: see docs/deploying.md.
name: wellfront

x-environment: &environment
  WELLFRONT_HOST: 0.0.0.0
  WELLFRONT_TOKEN: ${WELLFRONT_TOKEN:-}
  # Without a token, whoever can reach this machine's loopback can use the services.
  WELLFRONT_ALLOW_NO_TOKEN: "true"
  WELLFRONT_TRAJECTORY_ADDRESS: trajectory:50051
  WELLFRONT_GRIDMAP_ADDRESS: gridmap:50052
  WELLFRONT_SIMULATOR_ADDRESS: simulator:50053
  WELLFRONT_OPTIMIZER_ADDRESS: optimizer:50054
  WELLFRONT_NATS_URL: nats://nats:4222
  WELLFRONT_NATS_USER: wellfront
  WELLFRONT_NATS_PASSWORD: ${WELLFRONT_NATS_PASSWORD:-compose-network-only}
  WELLFRONT_PARALLEL: ${WELLFRONT_PARALLEL:-4}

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
  volumes: [/tmp]
  environment: *environment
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
      NATS_PASSWORD: '"${WELLFRONT_NATS_PASSWORD:-compose-network-only}"'
    volumes:
      - ./deploy/nats.conf:/etc/nats/wellfront.conf:ro
      - nats:/data

  trajectory:
    <<: *service
    command: [serve, trajectory]

  gridmap:
    <<: *service
    command: [serve, gridmap]

  simulator:
    <<: *service
    command: [serve, simulator]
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
    ports: ["127.0.0.1:50054:50054"]
    volumes: [/tmp, "record:/data"]

  gateway:
    <<: *service
    command: [serve, gateway]
    ports: ["127.0.0.1:8080:8080"]

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./deploy/prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./helm/wellfront/files/alerts.yml:/etc/prometheus/alerts.yml:ro
      - metrics:/prometheus

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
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
