import { isDeepStrictEqual } from 'node:util';
import { requestTo } from '@libs/api/requests';
import { DEFAULT_PARTITION, partitionOf } from '@libs/domain/commits/branches';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { configurationText, sdkKey } from '@libs/domain/configurations/configuration';
import { counted, timeText } from '@libs/support/wording';
import { ApiClient, type ClientOptions, describe } from '../api-client';
import { EXIT } from '../exit-codes';
import { ProgressBar } from '../progress-bar';
import { printResult } from '../terminal';
import { type History, type ListedRun, ResultsServer } from './results-server';
import { sendUpload } from './send-upload';

export interface ServerImportOptions extends ClientOptions {
  platform?: string[];
}

const COMMITS_AT_ONCE = 16;

/**
 * Copies what the source has and this server lacks. It keeps no notes of its own: running it again resumes it, and
 * later brings over whatever has arrived since.
 */
export async function importServer(url: string, options: ServerImportOptions): Promise<void> {
  const copy = new ServerCopy(url, options);
  try {
    await copy.run();
  } finally {
    copy.finish();
  }
}

class ServerCopy {
  private readonly report = {
    imported: 0,
    already_here: 0,
    commits: 0,
    failed: [] as { what: string; error: string }[],
  };
  private readonly bar = new ProgressBar();
  private readonly client: ApiClient;
  private readonly source: ResultsServer;
  private readonly target: ResultsServer;

  constructor(
    url: string,
    private readonly options: ServerImportOptions,
  ) {
    this.client = new ApiClient(options.server);
    this.target = new ResultsServer(this.client);
    this.source = new ResultsServer(
      new ApiClient(url, { address: 'the address to import from', key: 'RESULTSDB_SOURCE_KEY' }),
    );
  }

  async run(): Promise<void> {
    const lines = await this.source.branches();
    const platforms = new Set(this.options.platform);
    const histories: History[] = [];
    for (const partition of new Set([
      DEFAULT_PARTITION,
      ...[...lines.values()].flatMap((names) => [...names].map(partitionOf)),
    ])) {
      histories.push(
        ...(await this.source.histories(partition === DEFAULT_PARTITION ? undefined : partition, platforms)),
      );
    }
    for (const [done, history] of histories.entries()) {
      await this.copyRuns(history, (fraction) =>
        this.bar.show((done + fraction) / histories.length, counted(this.report.imported, 'upload')),
      );
    }
    // Last, since an upload holds its commits as they were then, and the source may have learnt more of them since.
    for (const [repository, branches] of lines)
      for (const branch of branches) await this.copyCommits(repository, branch);
  }

  finish(): void {
    const { imported, already_here, commits, failed } = this.report;
    this.bar.stop();
    printResult(this.options, this.report, [
      `Imported ${counted(imported, 'upload')} and ${counted(commits, 'further commit')}. ` +
        `Already here: ${counted(already_here, 'upload')}.${failed.length > 0 ? ` Refused: ${failed.length}.` : ''}`,
    ]);
    if (failed.length > 0) process.exitCode = EXIT.findings;
  }

  private async copyRuns(history: History, onProgress: (fraction: number) => void): Promise<void> {
    const keyOf = ({ uuid, start_time, sdk }: ListedRun): string => `${uuid} ${start_time} ${sdkKey(sdk)}`;
    const here = new Set((await this.target.runs(history)).map(keyOf));
    const there = await this.source.runs(history);
    const missing = there.filter((run) => !here.has(keyOf(run)));
    this.report.already_here += there.length - missing.length;
    const uuids = [...new Set(missing.map(({ uuid }) => uuid))].sort((a, b) => a - b);
    for (const [done, uuid] of uuids.entries()) {
      for (const upload of await this.source.uploads(history, uuid)) {
        const { suite, configuration, timestamp } = upload;
        if (here.has(keyOf({ uuid, start_time: timestamp, sdk: configuration.sdk }))) continue;
        const outcome = await sendUpload(this.client, Buffer.from(JSON.stringify(upload)));
        if ('processing' in outcome) this.report.imported++;
        else this.fail(`${suite} on ${configurationText(configuration)} at ${timeText(timestamp)}`, outcome.error);
      }
      onProgress(done / uuids.length);
    }
  }

  private async copyCommits(repository_id: string, branch: string): Promise<void> {
    for await (const page of this.source.commits(repository_id, branch)) {
      const before_uuid = Math.max(...page.map(uuidOf));
      const here = await this.target.commitsUpTo({ repository_id, branch, before_uuid });
      const known = new Map(here.map((commit) => [uuidOf(commit), commit]));
      const missing = page.filter((commit) => !isDeepStrictEqual(commit, known.get(uuidOf(commit))));
      while (missing.length > 0)
        await Promise.all(missing.splice(0, COMMITS_AT_ONCE).map((commit) => this.register(commit)));
      this.bar.show(1, counted(this.report.commits, 'commit'));
    }
  }

  private async register(commit: Commit): Promise<void> {
    const reply = await this.client.send(requestTo('POST /api/commits/register', { body: commit }));
    if (reply.status === 200) this.report.commits++;
    else this.fail(`commit ${commitName(commit)} of ${commit.repository_id}`, describe(reply));
  }

  private fail(what: string, error: string): void {
    this.report.failed.push({ what, error });
    this.bar.report(`${what}: ${error}`);
  }
}
