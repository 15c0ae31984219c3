# The scaled-out installation. Its settings come from .env: see docs/operating.md.
x-fiscal: &fiscal
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 35s
  env_file: .env
  environment:
    DATABASE_URL: postgresql://fiscal:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/fiscal
    REDIS_URL: redis://redis:6379/0
    FISCAL_BASE_URL: ${FISCAL_BASE_URL:?set it in .env}
    FISCAL_SECRET_KEY: ${FISCAL_SECRET_KEY:?set it in .env}
    FISCAL_ENCRYPTION_KEYS: ${FISCAL_ENCRYPTION_KEYS:?set it in .env}
  volumes:
    - files:/data
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=400, -c, jit=off]
    shm_size: 256m
    environment:
      POSTGRES_USER: fiscal
      POSTGRES_DB: fiscal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fiscal]
      interval: 2s
      retries: 60

  # Carries only nudges, so it keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

  migrate:
    <<: *fiscal
    command: [manage, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *fiscal
    command: [web]
    # For a proxy on this machine that ends TLS.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready')"]
      interval: 15s

  worker:
    <<: *fiscal
    command: [worker]

  beat:
    <<: *fiscal
    command: [beat]

volumes:
  database:
  files:
