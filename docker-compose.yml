# docker compose up                     scops, with its data in a volume
# docker compose --profile bench up     and other stores, for `scops lubm bench` (docs/lubm.md)
services:
  scops:
    build: .
    image: scops
    ports: ["127.0.0.1:7878:7878"]
    volumes: ["scops-data:/data"]
    environment:
      # Requests reach a container from another address, so writes need a token.
      SCOPS_TOKEN: ${SCOPS_TOKEN:-}
      SCOPS_LUBM: ${SCOPS_LUBM:-}
      SCOPS_MEMORY: ${SCOPS_MEMORY:-}
    healthcheck:
      test: ["CMD", "/scops", "health", "--endpoint", "http://127.0.0.1:7878/sparql"]
      interval: 10s
      timeout: 5s
      start_period: 5m
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    stop_grace_period: 30s
    restart: unless-stopped

  # These stores do not reason, so each loads the closure, bench-data/closure.nt.
  virtuoso:
    profiles: [bench]
    build:
      context: scripts
      dockerfile_inline: |
        FROM debian:bookworm-slim
        RUN apt-get update && apt-get install -y --no-install-recommends virtuoso-opensource-7-bin
        COPY virtuoso /usr/local/bin/
        USER nobody
    command: [virtuoso, /bench-data, "8890", 0.0.0.0]
    init: true
    ports: ["127.0.0.1:8890:8890"]
    volumes: ["./bench-data:/bench-data:ro"]

  oxigraph-load:
    profiles: [bench]
    image: oxigraph/oxigraph
    command: [load, --location, /data, --file, /bench-data/closure.nt]
    volumes: ["oxigraph-data:/data", "./bench-data:/bench-data:ro"]

  oxigraph:
    profiles: [bench]
    image: oxigraph/oxigraph
    command: [serve-read-only, --location, /data, --bind, "0.0.0.0:7878"]
    depends_on:
      oxigraph-load:
        condition: service_completed_successfully
    ports: ["127.0.0.1:7879:7878"]
    volumes: ["oxigraph-data:/data"]

volumes:
  scops-data:
  oxigraph-data:
