name: Tests on real servers

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        # Empty means the image in docker-compose.yml. 23.10 still has the 1 MiB limit on appends.
        eventstore: ['', 'eventstore/eventstore:23.10.0-bookworm-slim']
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      # Without Docker the tests would skip, and pass.
      - run: docker info
      - run: npm test
        env:
          RESULTSDB_TEST_EVENTSTORE_IMAGE: ${{ matrix.eventstore }}

  compose:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - name: Write a configuration that names a clone
        run: |
          mkdir "$RUNNER_TEMP/config"
          git init --quiet --bare "$RUNNER_TEMP/config/tools.git"
          echo '{"notice": "Configured", "repositories": {"tools": {"git": "tools.git"}}}' > "$RUNNER_TEMP/config/resultsdb.json"
          sudo chown -R 1000 "$RUNNER_TEMP/config"
          echo "RESULTSDB_CONFIG_DIR=$RUNNER_TEMP/config" >> "$GITHUB_ENV"
      - run: docker compose up --build --wait
      - run: curl --fail http://127.0.0.1:5000/api/site | grep Configured
      - run: docker compose exec resultsdb test -s /etc/ssl/certs/ca-certificates.crt
      - name: Upload a run and read it back
        run: |
          curl --fail-with-body http://127.0.0.1:5000/api/upload -d '{
            "suite": "unit",
            "configuration": {"platform": "linux", "version": "1", "architecture": "x86_64", "is_simulator": false},
            "commits": [{"repository_id": "app", "branch": "main", "hash": "9fceb02", "timestamp": 1700000000}],
            "test_results": {"results": {"divides": {"actual": "FAIL"}}}
          }'
          test "$(curl --fail http://127.0.0.1:5000/api/failures/unit)" = '["divides"]'
      - if: failure()
        run: docker compose logs
