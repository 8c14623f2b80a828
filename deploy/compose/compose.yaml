# docker compose -f deploy/compose/compose.yaml up --build
# Corollary is then at http://localhost:3030 with the token "development", and traces at http://localhost:16686.
name: corollary

x-service: &service
  image: corollary
  build: ../..
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 30s
  depends_on: [nats, postgres]
  environment:
    COROLLARY_TOKENS: ${COROLLARY_TOKENS:-admin:development}
    COROLLARY_NATS: nats://corollary:${NATS_PASSWORD:-development}@nats:4222
    COROLLARY_DATABASE: postgresql://corollary:${POSTGRES_PASSWORD:-development}@postgres:5432/corollary
    COROLLARY_QUERY_URL: http://query:3030
    COROLLARY_ONTOLOGY_URL: http://ontology:3030
    OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4318
  healthcheck:
    test:
      [
        CMD,
        node,
        -e,
        "fetch('http://127.0.0.1:3030/$$/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))",
      ]
    interval: 10s
    start_period: 5m

services:
  ingest:
    <<: *service
    command: [run, ingest]
    ports: ['127.0.0.1:3030:3030']
  reasoner:
    <<: *service
    command: [run, reasoner]
  query:
    <<: *service
    command: [run, query]
  ontology:
    <<: *service
    command: [run, ontology]

  nats:
    image: nats:2.15-alpine
    restart: unless-stopped
    command: [--config, /etc/nats/nats.conf, --user, corollary, --pass, '${NATS_PASSWORD:-development}']
    ports: ['127.0.0.1:4222:4222']
    volumes: ['./nats.conf:/etc/nats/nats.conf:ro', 'nats:/data']
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: corollary
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-development}
    volumes: ['postgres:/var/lib/postgresql/data']

  collector:
    image: otel/opentelemetry-collector:0.120.0
    restart: unless-stopped
    ports: ['127.0.0.1:8889:8889']
    volumes: ['./collector.yaml:/etc/otelcol/config.yaml:ro']
  jaeger:
    image: jaegertracing/all-in-one:1.66.0
    restart: unless-stopped
    environment:
      COLLECTOR_OTLP_GRPC_HOST_PORT: 0.0.0.0:4317
    ports: ['127.0.0.1:16686:16686']

volumes:
  nats:
  postgres:
