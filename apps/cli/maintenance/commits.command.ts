import { type Command, InvalidArgumentError } from 'commander';
import { requestTo } from '@libs/api/requests';
import type { SyncedPage } from '@libs/api/sync';
import { nowInSeconds } from '@libs/support/clock';
import { InvalidInput } from '@libs/support/errors';
import { counted, timeText } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { ProgressBar } from '../progress-bar';
import { printResult } from '../terminal';

interface SyncOptions extends ClientOptions {
  branch?: string;
  since?: number;
}

export function addCommitsCommand(program: Command): void {
  const command = program
    .command('commits')
    .description('work with the commits that the server knows')
    .command('sync')
    .description("register a branch's past commits from source control; safe to run again")
    .argument('[repository...]', "default: all that have a source in the server's configuration")
    .option('--branch <name>', 'default: main')
    .option('--since <date>', 'go back no further, such as 2026-01-31 (default: to the first commit)', secondsOfDate);
  withClientOptions(command).action(sync);
}

function secondsOfDate(text: string): number {
  const seconds = /^\d{9,11}$/.test(text) ? Number(text) : /^\d{4}-/.test(text) ? Date.parse(text) / 1000 : NaN;
  if (seconds >= 0) return Math.floor(seconds);
  throw new InvalidArgumentError('It must be a date such as 2026-01-31, or seconds (not milliseconds) since 1970.');
}

async function sync(asked: string[], options: SyncOptions): Promise<void> {
  const client = new ApiClient(options.server);
  const repositories = asked.length > 0 ? asked : await client.call(requestTo('GET /api/admin/commits/sources'));
  if (repositories.length === 0)
    throw new InvalidInput("The server's configuration has no repository with git or github");
  const totals = [];
  for (const repository of repositories) totals.push(await syncRepository(client, repository, options));
  const lines = totals.map(
    ({ repository, commits, oldest }) =>
      `${repository}: ${counted(commits, 'commit')} in step${oldest ? `, back to ${timeText(oldest)}` : ''}`,
  );
  printResult(options, totals, lines);
}

async function syncRepository(
  client: ApiClient,
  repository: string,
  { branch, since }: SyncOptions,
): Promise<{ repository: string; commits: number; oldest?: number }> {
  const bar = new ProgressBar();
  try {
    for (let commits = 0, from: string | undefined; ;) {
      const body = { repository, branch, since, from };
      const page: SyncedPage = await client.call(requestTo('POST /api/admin/commits/sync', { body }));
      // Pages overlap by one.
      commits += page.seen - (from ? 1 : 0);
      const oldest = page.oldest?.timestamp;
      if (!page.next) return { repository, commits, oldest };
      bar.show(
        since ? (nowInSeconds() - oldest!) / (nowInSeconds() - since) : 0,
        `${counted(commits, 'commit')}, back to ${timeText(oldest!)}`,
      );
      from = page.next;
    }
  } finally {
    bar.stop();
  }
}
