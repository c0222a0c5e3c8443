# The stores are reachable only from inside this project's network, so they run without TLS or passwords.
services:
  resultsdb:
    build: .
    # Without keys it may serve only while its port is published on loopback alone.
    entrypoint: ['sh', '-c']
    command:
      - >-
        exec resultsdb serve --host 0.0.0.0 --data /data
        $$([ "$$RESULTSDB_BIND" = 127.0.0.1 ] && echo --open)
        $$([ -n "$$RESULTSDB_CONFIG_DIR" ] && echo --config /config/resultsdb.json)
    # Something has to reap the housekeeping that git leaves running after a fetch.
    init: true
    # For what the configuration needs: a GitHub token, a proxy, a private authority.
    env_file:
      - path: resultsdb.env
        required: false
    volumes:
      - data:/data
      # Without a folder, an empty volume stands in.
      - ${RESULTSDB_CONFIG_DIR:-no-config}:/config
    environment:
      RESULTSDB_CONFIG_DIR: ${RESULTSDB_CONFIG_DIR:-}
      RESULTSDB_BIND: ${RESULTSDB_BIND:-127.0.0.1}
      RESULTSDB_EVENTSTORE_URL: esdb://kurrentdb:2113?tls=false
      RESULTSDB_MONGODB_URL: mongodb://mongodb:27017/resultsdb
      RESULTSDB_UPLOAD_KEYS: ${RESULTSDB_UPLOAD_KEYS:-}
      RESULTSDB_TRIAGE_KEYS: ${RESULTSDB_TRIAGE_KEYS:-}
      RESULTSDB_ADMIN_KEYS: ${RESULTSDB_ADMIN_KEYS:-}
      RESULTSDB_READ_KEYS: ${RESULTSDB_READ_KEYS:-}
    ports:
      - '${RESULTSDB_BIND:-127.0.0.1}:${RESULTSDB_PORT:-5000}:5000'
    depends_on:
      kurrentdb:
        condition: service_healthy
      mongodb:
        condition: service_healthy
    stop_grace_period: 75s
    restart: unless-stopped

  kurrentdb:
    image: ${RESULTSDB_EVENTSTORE_IMAGE:-kurrentplatform/kurrentdb:26.0.3}
    environment:
      KURRENTDB_INSECURE: 'true'
      KURRENTDB_CLUSTER_SIZE: '1'
      KURRENTDB_RUN_PROJECTIONS: None
      KURRENTDB_TELEMETRY_OPTOUT: 'true'
    volumes:
      - log:/var/lib/kurrentdb
    healthcheck:
      test: ['CMD', 'curl', '--fail', '--silent', 'http://127.0.0.1:2113/health/live']
      interval: 5s
      timeout: 5s
      retries: 24
    restart: unless-stopped

  mongodb:
    image: ${RESULTSDB_MONGODB_IMAGE:-mongo:8.0}
    volumes:
      - read:/data/db
    healthcheck:
      test: ['CMD', 'mongosh', '--quiet', '--eval', 'db.adminCommand({ ping: 1 })']
      interval: 10s
      timeout: 10s
      retries: 12
    restart: unless-stopped

volumes:
  no-config:
  data:
  log:
  read:
