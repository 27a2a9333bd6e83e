# Write .env with compose.init.yml, then run `docker compose up`. docs/deployment.md has the rest.
# There is no env_file, which would hand each bot the other's secrets. A name with no value is taken from .env.
name: ofage

x-bot: &bot
  build:
    context: ${COMPOSE_BUILD_CONTEXT:-.}
  restart: unless-stopped
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Calls get 2 s to finish and jobs 15 s, and then the bots disconnect.
  stop_grace_period: 30s
  depends_on:
    postgres:
      condition: service_healthy
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
    interval: 10s
    timeout: 5s
    start_period: 60s

x-settings: &settings
  PROVIDER_DOMAIN: ${PROVIDER_DOMAIN:?run docker compose -f compose.init.yml run --rm init}
  INSTALLATION_ID:
  INSTALLATION_SIDES:
  PINNED_PROVIDER_KEYS:
  STATUS_ENDPOINTS:
  STATUS_CHECK_MINUTES:
  PRUNE_EVERY_MINUTES:
  BACKUP_KEEP:
  DATABASE_CONNECTIONS:
  PUBLIC_URL:
  WALLET_URL:
  TELEGRAM_WEBHOOK_URL:
  TELEGRAM_API_URL:
  DISCORD_API_URL:
  DISCORD_SHARD_COUNT:
  DISCORD_SHARDS:
  DNS_SERVERS:
  DOH_URL:
  LOG_LEVEL:
  # Either side serves the privacy policy, which describes both.
  CONSUMER_DOMAIN: ${CONSUMER_DOMAIN:-${PROVIDER_DOMAIN}}
  OPERATOR_NAME:
  OPERATOR_CONTACT:
  PRIVACY_POLICY_FILE:
  REQUEST_RETENTION_DAYS:
  AUDIT_RETENTION_DAYS:
  SELF_DECLARED:
  TRUSTED_ISSUERS:
  YIVI:
  YIVI_ONE_ACCOUNT:
  AGE_APP_ISSUERS:
  AGE_APP_LIST_URL:
  OIDC_ISSUER:
  OIDC_NAME:

services:
  consumer:
    <<: *bot
    command: [start, --role, consumer]
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["consumer:/data"]
    environment:
      <<: *settings
      DATABASE_URL: postgresql://consumer:${CONSUMER_DB_PASSWORD:?run docker compose -f compose.init.yml run --rm init}@postgres/consumer
      CONSUMER_PRIVATE_KEY_PKCS8_BASE64: ${CONSUMER_PRIVATE_KEY_PKCS8_BASE64:?run docker compose -f compose.init.yml run --rm init}
      CONSUMER_DATA_KEY: ${CONSUMER_DATA_KEY:?run docker compose -f compose.init.yml run --rm init}
      DISCORD_CONSUMER_TOKEN:
      TELEGRAM_CONSUMER_TOKEN:
      CONSUMER_RETIRED_KEYS:
      TRUSTED_PROVIDERS: ${TRUSTED_PROVIDERS:-${PROVIDER_DOMAIN}}
      # The first entry for a domain counts, so .env can override this one.
      PROVIDER_ENDPOINTS: ${PROVIDER_ENDPOINTS:-},${PROVIDER_DOMAIN}=http://provider:8080
      ALLOW_PRIVATE_ENDPOINTS: "true"
      LEGACY_PROVIDERS:
      DISCORD_MEMBER_EVENTS:

  provider:
    <<: *bot
    command: [start, --role, provider]
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["provider:/data"]
    environment:
      <<: *settings
      DATABASE_URL: postgresql://provider:${PROVIDER_DB_PASSWORD:?run docker compose -f compose.init.yml run --rm init}@postgres/provider
      PROVIDER_PRIVATE_KEY_PKCS8_BASE64: ${PROVIDER_PRIVATE_KEY_PKCS8_BASE64:?run docker compose -f compose.init.yml run --rm init}
      PROVIDER_DATA_KEY: ${PROVIDER_DATA_KEY:?run docker compose -f compose.init.yml run --rm init}
      DISCORD_PROVIDER_TOKEN:
      TELEGRAM_PROVIDER_TOKEN:
      # Left unset, a provider that runs alone would serve any consumer.
      ALLOWED_CONSUMERS: ${ALLOWED_CONSUMERS:-${CONSUMER_DOMAIN:-${PROVIDER_DOMAIN}}}
      PINNED_CONSUMER_KEYS:
      ALLOW_PRIVATE_ENDPOINTS:
      REVIEWERS:
      LINK_CARRIES_ASSURANCE:
      YIVI_ASSURANCE:
      YIVI_SCHEME_URL:
      YIVI_SCHEME_KEY:
      AGE_APP_LIST_SIGNERS:
      AGE_APP_ASSURANCE:
      AGE_APP_LINK_PREFIX:
      OIDC_CLIENT_ID:
      OIDC_CLIENT_SECRET:
      OIDC_SCOPES:
      OIDC_ASSURANCE:
      OIDC_PARAMS:
      OIDC_AUTH_METHOD:
      OIDC_SIGNING_KEY:
      OIDC_DECRYPTION_KEY:
      OIDC_AGE_CLAIM:
      RATE_LIMIT_ACCOUNT:
      RATE_LIMIT_COMMUNITY:
      RATE_LIMIT_CONSUMER:

  caddy:
    profiles: [https]
    image: caddy:2
    restart: unless-stopped
    security_opt: ["no-new-privileges:true"]
    ports: ["80:80", "443:443"]
    volumes: ["${COMPOSE_BUILD_CONTEXT:-.}/Caddyfile:/etc/caddy/Caddyfile:ro", "caddy:/data"]
    # Checked in the container, since Compose would ask for PUBLIC_URL even without this profile.
    command:
      - sh
      - -c
      - |
        : "$${PUBLIC_URL:?set it in .env}"
        PUBLIC_URL="$${PUBLIC_URL%/}" exec caddy run --config /etc/caddy/Caddyfile --adapter caddyfile
    environment:
      PUBLIC_URL:
      OFAGE_CONSUMER: consumer:8080
      OFAGE_PROVIDER: provider:8080

  postgres:
    image: postgres:18
    restart: unless-stopped
    stop_grace_period: 60s
    volumes: ["postgres:/var/lib/postgresql"]
    configs:
      - source: databases
        target: /docker-entrypoint-initdb.d/databases.sql
        # Postgres reads it as its own user, not as root.
        mode: 0444
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run docker compose -f compose.init.yml run --rm init}
      CONSUMER_DB_PASSWORD:
      PROVIDER_DB_PASSWORD:
    healthcheck:
      # Over TCP, which is closed until the script below has run.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres]
      interval: 5s
      start_period: 60s

configs:
  # Runs once, on an empty volume.
  databases:
    content: |
      \getenv consumer_password CONSUMER_DB_PASSWORD
      \getenv provider_password PROVIDER_DB_PASSWORD
      CREATE ROLE consumer LOGIN PASSWORD :'consumer_password';
      CREATE ROLE provider LOGIN PASSWORD :'provider_password';
      CREATE DATABASE consumer OWNER consumer;
      CREATE DATABASE provider OWNER provider;
      REVOKE ALL ON DATABASE consumer, provider, postgres, template1 FROM PUBLIC;

volumes:
  caddy:
  consumer:
  provider:
  postgres:
