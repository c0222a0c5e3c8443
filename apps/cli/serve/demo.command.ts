import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { type ApiRequest, requestTo, type SentBody } from '@libs/api/requests';
import type { Commit } from '@libs/domain/commits/commit';
import { nowInSeconds, pause } from '@libs/support/clock';
import { messageOf, Unavailable } from '@libs/support/errors';
import { readSettings } from '../../server/runtime/settings/settings';
import { EXIT } from '../exit-codes';
import { printLine, printProblem } from '../terminal';
import { QUARANTINES } from './demo-faults';
import { DemoHistory } from './demo-history';
import { TOUR } from './demo-tour';
import { parsePort, serveUntilStopped } from './serve.command';

const NOTICE = 'This is a demo. Its commits, authors, tests and results are all generated.';
const CODEOWNERS = '* @shop/platform\ncart/ @shop/payments\ncheckout/ @shop/payments\nsearch/ @shop/discovery\n';
const UPLOADS_AT_ONCE = 8;
const NEW_RUN_EVERY_MS = 15_000;

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('serve a generated history, with flakes and regressions, from a temporary folder')
    .option('--port <number>', 'the port; 0 picks a free one', parsePort, 5000)
    .action(demo);
}

async function demo({ port }: { port: number }): Promise<void> {
  // Loaded only now, so that the other commands start without zod.
  const { readConfig } = await import('../../server/runtime/settings/read-config.js');
  const data = await mkdtemp(join(tmpdir(), 'resultsdb-demo-'));
  await writeFile(join(data, 'CODEOWNERS'), CODEOWNERS);
  const config = readConfig(
    {
      notice: NOTICE,
      repositories: { shop: { codeowners: 'CODEOWNERS' } },
      bugTrackers: { Bugzilla: { kind: 'bugzilla', url: 'https://bugs.example.com' } },
    },
    data,
  );
  // No variables, so that it can never write to the stores of a real server.
  const settings = readSettings(
    { role: 'all', host: '127.0.0.1', port, data, logLevel: 'warn' },
    { ...config, tour: TOUR },
    {},
  );
  const stop = new AbortController();
  let feeding: Promise<void> | undefined;
  const start = (url?: string): void => {
    feeding = feed(url!, stop.signal).catch((error: unknown) => {
      if (stop.signal.aborted) return;
      printProblem(`resultsdb: ${messageOf(error)}`);
      process.exitCode = EXIT.failed;
      stop.abort();
    });
  };
  try {
    await serveUntilStopped(settings, start, stop);
    await feeding;
  } finally {
    await rm(data, { recursive: true, force: true });
  }
}

async function feed(url: string, signal: AbortSignal): Promise<void> {
  const post = async ({ method, path, json }: ApiRequest): Promise<void> => {
    const answer = await fetch(url + path, { method, body: json, signal });
    const text = await answer.text();
    if (!answer.ok) throw new Unavailable(`The demo's server refused its data: ${text}`);
  };
  const postAll = async <Body>(bodies: Body[], requestOf: (body: Body) => ApiRequest): Promise<void> => {
    while (bodies.length > 0) await Promise.all(bodies.splice(0, UPLOADS_AT_ONCE).map(requestOf).map(post));
  };
  const register = (body: Commit): ApiRequest => requestTo('POST /api/commits', { body });
  const upload = (body: SentBody<'POST /api/upload'>): ApiRequest => requestTo('POST /api/upload', { body });
  printProblem('Generating a history…');
  const history = new DemoHistory(nowInSeconds());
  await postAll([...history.commits], register);
  await postAll(
    history.commits.flatMap((_, at) => history.uploadsAt(at)),
    upload,
  );
  await postAll(history.pullUploads(), upload);
  await postAll([...QUARANTINES], (body) => requestTo('POST /api/quarantine', { body: { ...body, project: 'shop' } }));
  printLine(`The demo, with generated data, is serving on ${url}`);
  for (await pause(NEW_RUN_EVERY_MS, signal); !signal.aborted; await pause(NEW_RUN_EVERY_MS, signal)) {
    const at = history.addCommit(nowInSeconds());
    await post(register(history.commits[at]!));
    await postAll(history.uploadsAt(at), upload);
  }
}
