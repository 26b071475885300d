# Two replicas on one PostgreSQL, at 127.0.0.1:8081 and 127.0.0.1:8082. In this directory:
#
#   docker compose up --build --detach
#   docker compose exec remit-1 remit token --sub root --admin
#
# Variables, from the shell or a .env file: POSTGRES_PASSWORD, CATALOG, PORT_1, PORT_2,
# IMAGE, POSTGRES_IMAGE, and for the build GO_IMAGE and BASE_IMAGE. None starts with
# REMIT_, because remit refuses such a variable unless it is a setting.

x-remit: &remit
  image: ${IMAGE:-remit:local}
  environment:
    # Left empty, it keeps the catalogue that is deployed.
    REMIT_CATALOG: ${CATALOG:-}
    REMIT_DATABASE_URL: postgres://remit@postgres/remit?sslmode=disable
    # Outside the URL, the password needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:-remit}
  # The replicas share the token key, so each accepts the other's tokens.
  volumes: ["token-key:/data"]
  read_only: true
  # Without an owner it would be for root alone.
  tmpfs: ["/tmp:uid=65532,gid=65532"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-replica: &replica
  <<: *remit
  depends_on:
    bootstrap: {condition: service_completed_successfully}
  networks: [default, database]
  restart: unless-stopped
  # Longer than --shutdown-timeout, so that requests in flight finish.
  stop_grace_period: 30s

services:
  postgres:
    image: ${POSTGRES_IMAGE:-postgres:17}
    environment:
      POSTGRES_USER: remit
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-remit}
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks: [database]
    restart: unless-stopped
    healthcheck:
      # Over TCP: the server that sets up a new database listens only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=remit]
      interval: 2s
      start_period: 120s

  bootstrap:
    <<: *remit
    # One service builds the image that all three run.
    build:
      context: ..
      dockerfile: bootstrap/Dockerfile
      args: [GO_IMAGE, BASE_IMAGE]
    command: [bootstrap]
    depends_on:
      postgres: {condition: service_healthy}
    networks: [database]
    healthcheck: {disable: true}

  # The image's own health check asks each replica's /readyz.
  remit-1:
    <<: *replica
    ports: ["127.0.0.1:${PORT_1:-8081}:8080"]

  remit-2:
    <<: *replica
    ports: ["127.0.0.1:${PORT_2:-8082}:8080"]

networks:
  database: {internal: true}

volumes:
  postgres:
  token-key:
