# The production set-up on one host, for a proxy that ends TLS. See docs/production.md.

x-hub: &hub
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    HUB_URL: ${HUB_URL:?Set it to the address that people open}
    HUB_SECRET_KEY: ${HUB_SECRET_KEY:?Set it to at least 50 random characters}
    HUB_ENCRYPTION_KEYS: ${HUB_ENCRYPTION_KEYS:-}
    HUB_STORAGE: database
    DATABASE_URL: postgres://hub:${POSTGRES_PASSWORD:?Set it to random letters and digits}@database/hub
    CELERY_BROKER_URL: redis://broker:6379/0
    EMAIL_URL: ${EMAIL_URL:-}
  depends_on:
    database:
      condition: service_healthy
    broker:
      condition: service_started

services:
  web:
    <<: *hub
    command: gunicorn --config python:hub.serving.gunicorn --bind 0.0.0.0:8000
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
  imports:
    <<: *hub
    command: masterdata worker --queue imports
  syncs:
    <<: *hub
    command: masterdata worker --queue syncs
  scheduler:
    <<: *hub
    command: masterdata scheduler
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: hub
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username hub
      interval: 2s
      retries: 30
  broker:
    image: redis:7
    restart: unless-stopped
    # The database holds every job, so the broker need keep nothing.
    command: redis-server --save ""

volumes:
  database:
