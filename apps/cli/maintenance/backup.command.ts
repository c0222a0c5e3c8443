import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
import { isUnderWay } from '@libs/api/status-wording';
import { readBackup } from '@libs/support/backup-format';
import { InvalidInput, messageOf } from '@libs/support/errors';
import { counted } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { fileProblem, writeWhole } from '../files';
import { printProblem, printResult } from '../terminal';
import { watchRebuild } from './watch-rebuild';

interface Summary {
  records: number;
  checksum: string;
}

const POLL_MS = 100;
/** With no rebuild in sight by then, there is no projector to wait for. */
const PROJECTOR_WAIT_MS = 15_000;
const MOST_LAPSES = 5;

export function addBackupCommands(program: Command): void {
  withClientOptions(
    program
      .command('backup')
      .description('copy the whole event log and the archives to a file while the server runs, and verify it')
      .argument('<file>', 'where to write it; - for standard output')
      .option('--no-archives', "leave out the archives' files"),
  ).action(backUp);
  withClientOptions(
    program
      .command('restore')
      .description('verify a backup, and copy it into a running server whose log is empty')
      .argument('<file>', 'made by resultsdb backup, from any kind of store')
      .option('--dry-run', 'only verify the file; needs no server'),
  ).action(restore);
}

async function verify(chunks: AsyncIterable<Buffer>): Promise<Summary> {
  for await (const frame of readBackup(chunks)) {
    if (frame.kind === 'end') return { records: frame.records, checksum: frame.checksum };
  }
  throw new InvalidInput('The backup is cut off');
}

async function backUp(file: string, options: ClientOptions & { archives: boolean }): Promise<void> {
  const request = requestTo('GET /api/admin/backup', { query: { archives: options.archives } });
  const download = await new ApiClient(options.server).download(request);
  const summary = await writeWhole(file, async (output) => {
    const copy = download.pipe(new PassThrough());
    return (await Promise.all([verify(copy), pipeline(download, output)]))[0];
  });
  if (file === '-') return;
  printResult(options, summary, [
    `Backed up ${counted(summary.records, 'record')} to ${file}. Checksum ${summary.checksum}.`,
  ]);
}

async function restore(file: string, options: ClientOptions & { dryRun?: boolean }): Promise<void> {
  // All of it first, so that a damaged file leaves the server empty.
  const input = createReadStream(file);
  const summary = await verify(input)
    .catch((error: unknown) => Promise.reject(new InvalidInput(`Cannot restore ${file}: ${fileProblem(error)}`)))
    .finally(() => input.destroy());
  const content = `${counted(summary.records, 'record')}. Checksum ${summary.checksum}.`;
  if (options.dryRun) return printResult(options, summary, [`The backup is whole: ${content}`]);

  const client = new ApiClient(options.server);
  await client.call(requestTo('POST /api/admin/restore', { content: () => createReadStream(file) }));
  const isServing = await waitForReads(client);
  printResult(options, summary, [
    `Restored ${content}`,
    ...(isServing ? [] : ['Reads are served once a projector has run.']),
  ]);
}

async function waitForReads(client: ApiClient): Promise<boolean> {
  for (let deadline = Date.now() + PROJECTOR_WAIT_MS, lapses = 0; Date.now() < deadline; await sleep(POLL_MS)) {
    try {
      const { problems, lag, rebuild } = await client.call(requestTo('GET /api/admin/status'));
      if (problems.length === 0 && lag?.behind === 0) return true;
      if (!rebuild || !isUnderWay(rebuild)) continue;
      await watchRebuild(client, rebuild);
    } catch (error) {
      // The log is restored by now, whatever the read store answers while its generations are replaced.
      printProblem(`While waiting for the read models: ${messageOf(error)}`);
      if (++lapses === MOST_LAPSES) return false;
    }
    deadline = Date.now() + PROJECTOR_WAIT_MS;
  }
  return false;
}
