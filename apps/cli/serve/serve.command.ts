import { dirname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { readSettings, ROLES, type ServeOptions, type Settings } from '../../server/runtime/settings/settings';
import { readJsonFile } from '../files';
import { printLine } from '../terminal';

const ENVIRONMENT = `
Environment:
  RESULTSDB_UPLOAD_KEYS, RESULTSDB_ADMIN_KEYS, RESULTSDB_READ_KEYS   keys, comma-separated
  RESULTSDB_TRIAGE_KEYS                                              keys that may read and quarantine
  RESULTSDB_EVENTSTORE_URL   keep the event log in EventStoreDB, not SQLite
  RESULTSDB_EVENTSTORE_RETRY_SECONDS   how long a request waits for it to elect a leader (default: 30)
  RESULTSDB_MONGODB_URL      keep the read models in MongoDB, not SQLite`;

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the server')
    .option('--port <number>', 'the port; 0 picks a free one (default: 5000, and none for a projector)', parsePort)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--data <folder>', 'where the data is kept', './data')
    .option('--config <file>', 'JSON: repositories, Buildbot masters, bug trackers and archives')
    .addOption(new Option('--role <role>', 'answer HTTP, build the read models, or both').choices(ROLES).default('all'))
    .addOption(
      new Option('--log-level <level>', 'debug also logs every read')
        .choices(['debug', 'info', 'warn', 'error'])
        .env('RESULTSDB_LOG_LEVEL')
        .default('info'),
    )
    .option('--open', 'serve without keys on an address other than loopback')
    .addHelpText('after', ENVIRONMENT)
    .action(serve);
}

async function serve({ config: file, ...options }: ServeOptions & { config?: string }): Promise<void> {
  // Loaded only now, so that the other commands start without zod.
  const { readConfig } = await import('../../server/runtime/settings/read-config.js');
  const config =
    file === undefined ? readConfig({}, '.') : await readJsonFile(file, (value) => readConfig(value, dirname(file)));
  await serveUntilStopped(readSettings(options, config, process.env), (url) =>
    printLine(url ? `resultsdb is serving on ${url}` : 'resultsdb is running as a projector'),
  );
}

export async function serveUntilStopped(
  settings: Settings,
  announce: (url?: string) => void,
  stop = new AbortController(),
): Promise<void> {
  // Loaded only now, so that the other commands start without Nest or a database driver.
  const { runServer } = await import('../../server/run-server.js');
  // Not `once`: npm passes on a Ctrl-C that the terminal has already sent here.
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stop.abort());
  await runServer(settings, stop.signal, announce);
}

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('It must be from 0 to 65535.');
  return Number(text);
}
