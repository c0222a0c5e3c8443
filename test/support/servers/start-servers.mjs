// Finds real servers for the tests: from the environment, else in Docker. Without either, tests that need one skip.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const { env } = process;

/** The tests run on the images that docker-compose.yml names. */
const image = (name) => new RegExp(`image: \\S+:-(${name}:[^}]+)`).exec(readFileSync('docker-compose.yml', 'utf8'))[1];

export default async function startServers() {
  env.TEST_MODULE_CACHE = mkdtempSync(join(tmpdir(), 'resultsdb-test-modules-'));
  const containers = (globalThis.testContainers = []);
  const needsMongo = !env.RESULTSDB_TEST_MONGODB_URL && !env.RESULTSDB_TEST_MONGOD;
  const needsEventStore = !env.RESULTSDB_TEST_EVENTSTORE_URL;
  if (!(needsMongo || needsEventStore) || spawnSync('docker', ['info'], { timeout: 10_000 }).status !== 0) return;

  const { GenericContainer, Wait } = await import('testcontainers');
  const start = async (container, port) => {
    const started = await container.withExposedPorts(port).withStartupTimeout(180_000).start();
    containers.push(started);
    return `${started.getHost()}:${started.getMappedPort(port)}`;
  };
  if (needsMongo) {
    const mongo = new GenericContainer(image('mongo')).withWaitStrategy(Wait.forLogMessage('Waiting for connections'));
    env.RESULTSDB_TEST_MONGODB_URL = `mongodb://${await start(mongo, 27017)}`;
  }
  if (needsEventStore) {
    // Every version reads the EVENTSTORE_ names.
    const eventStore = new GenericContainer(env.RESULTSDB_TEST_EVENTSTORE_IMAGE || image('kurrentplatform/kurrentdb'))
      .withEnvironment({
        EVENTSTORE_INSECURE: 'true',
        EVENTSTORE_RUN_PROJECTIONS: 'None',
        EVENTSTORE_TELEMETRY_OPTOUT: 'true',
      })
      .withWaitStrategy(Wait.forHttp('/health/live', 2113).forStatusCode(204));
    env.RESULTSDB_TEST_EVENTSTORE_URL = `esdb://${await start(eventStore, 2113)}?tls=false`;
  }
}
