# The API, workers, Redis, Prometheus and Grafana on one machine. docs/operations.md shows how to start it.
name: volcast

x-volcast: &volcast
  build: .
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 30s
  depends_on:
    redis: { condition: service_healthy }

x-settings: &settings
  VOLCAST_REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379
  VOLCAST_API_KEYS: ${API_KEY:?Set it in .env}
  VOLCAST_READ_KEYS: ${READ_KEY:?Set it in .env}

services:
  api:
    <<: *volcast
    environment:
      <<: *settings
      VOLCAST_WORKERS: '0'
    # Published on loopback, because keys would cross the network in plain text. Put a TLS proxy in front.
    ports: ['127.0.0.1:8080:8080', '127.0.0.1:50051:50051']
    # Large uploads pass through here.
    volumes: [/tmp]

  worker:
    <<: *volcast
    command: [worker]
    environment:
      <<: *settings
      VOLCAST_WORKERS: '2'
    deploy:
      replicas: 2

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command: >-
      redis-server --appendonly yes --appendfsync always --requirepass ${REDIS_PASSWORD}
      --maxmemory ${REDIS_MAXMEMORY:-4gb} --maxmemory-policy noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      start_period: 5m
    volumes: ['redis:/data']

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    secrets: [read-key]
    ports: ['127.0.0.1:9090:9090']
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?Set it in .env}
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana

secrets:
  read-key:
    environment: READ_KEY

volumes:
  redis:
  prometheus:
  grafana:
