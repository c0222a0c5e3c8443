import { requestTo, type SentQuery } from '@libs/api/requests';
import type { RunGroup } from '@libs/api/shared/shapes';
import type { ListedUpload } from '@libs/api/uploads';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { type Configuration, OPTIONAL_FIELDS } from '@libs/domain/configurations/configuration';
import { configurationId } from '@libs/domain/configurations/configuration-id';
import { dottedVersion } from '@libs/domain/configurations/version';
import type { ApiClient } from '../api-client';

/** The runs of a suite, on a branch, in a configuration. */
export interface History {
  suite: string;
  branch?: string;
  configuration: Configuration;
}

export interface ListedRun {
  uuid: number;
  start_time: number;
  sdk?: string;
}

const PAGE = 1000;
const NO_LIMIT = 1_000_000;
/** Without an upper bound, commits dated in the future would be left behind. */
const LAST_UUID = 25_340_230_079_999;
const FIRST_CHARACTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_'];
const ARCHITECTURES = [
  'x86_64',
  'arm64',
  'arm64e',
  'arm64_32',
  'aarch64',
  'x86',
  'i386',
  'i686',
  'arm',
  'armv7',
  'armv7k',
  'armv7s',
  'mips',
  'riscv64',
];

/** Pages through a results database, by the routes that upstream and resultsdb share. */
export class ResultsServer {
  constructor(private readonly client: ApiClient) {}

  /** Upstream lists an idle branch only when asked for the start of its name. */
  async branches(): Promise<Map<string, Set<string>>> {
    const found = new Map<string, Set<string>>();
    for (const repository_id of await this.client.call(requestTo('GET /api/commits/repositories'))) {
      const names = new Set(['main']);
      for (const branch of [undefined, ...FIRST_CHARACTERS]) {
        const query = { repository_id, branch, limit: NO_LIMIT };
        const listed = await this.client.call(requestTo('GET /api/commits/branches', { query }));
        for (const name of Object.values(listed).flat()) names.add(name);
      }
      found.set(repository_id, names);
    }
    return found;
  }

  /** Upstream finds a platform that has been idle only when asked for it, or for its architecture. */
  async histories(branch: string | undefined, platforms: Set<string>): Promise<History[]> {
    const found = new Map<string, History>();
    const search = async (filter: SentQuery<'GET /api/suites'>): Promise<void> => {
      const listing = await this.client.find(
        requestTo('GET /api/suites', { query: { branch, recent: false, ...filter } }),
      );
      for (const [configuration, suites] of listing ?? []) {
        platforms.add(configuration.platform);
        for (const suite of suites) found.set(configurationId(configuration) + suite, { suite, branch, configuration });
      }
    };
    await search({});
    await search({ architecture: ARCHITECTURES });
    for (const platform of platforms) await search({ platform });
    return [...found.values()];
  }

  /** Newest first, in pages. */
  async *commits(repository_id: string, branch: string): AsyncIterable<Commit[]> {
    for (let before_uuid = LAST_UUID; ;) {
      const page = await this.commitsUpTo({ repository_id, branch, before_uuid });
      if (page.length === 0) return;
      yield page;
      before_uuid = Math.min(...page.map(uuidOf)) - 1;
    }
  }

  async commitsUpTo(bounds: { repository_id: string; branch: string; before_uuid: number }): Promise<Commit[]> {
    return (await this.client.find(requestTo('GET /api/commits', { query: { ...bounds, limit: PAGE } }))) ?? [];
  }

  async runs(history: History): Promise<ListedRun[]> {
    const runs: ListedRun[] = [];
    for (let before_uuid = LAST_UUID, limit = PAGE; ;) {
      const query = { ...filterOf(history), before_uuid, limit };
      const groups: RunGroup<ListedRun>[] = await this.client.call(
        requestTo('GET /api/results/:suite', { path: { suite: history.suite }, query }),
      );
      const page = groups
        .filter(({ configuration }) => isOf(history, configuration))
        .flatMap(({ configuration: { sdk }, results }) =>
          results.map(({ uuid, start_time }) => ({ uuid, start_time, sdk })),
        );
      // A full page may end amid the runs of a commit, so the next one starts over with that commit.
      const oldest = page.length < limit ? -1 : page.reduce((least, { uuid }) => Math.min(least, uuid), Infinity);
      const whole = page.filter(({ uuid }) => uuid > oldest);
      for (const run of whole) runs.push(run);
      if (oldest < 0) return runs;
      [before_uuid, limit] = [oldest, whole.length > 0 ? PAGE : 2 * limit];
    }
  }

  async uploads(history: History, uuid: number): Promise<ListedUpload[]> {
    const query = { ...filterOf(history), suite: history.suite, uuid, limit: NO_LIMIT };
    const uploads = await this.client.call(requestTo('GET /api/upload', { query }));
    return uploads
      .filter(({ configuration }) => isOf(history, configuration))
      .sort((a, b) => a.timestamp - b.timestamp);
  }
}

function filterOf({
  branch,
  configuration,
}: History): Pick<SentQuery<'GET /api/upload'>, keyof Configuration | 'branch' | 'recent'> {
  const set = OPTIONAL_FIELDS.map((field) => [field, configuration[field] || undefined] as const);
  return {
    ...configuration,
    ...Object.fromEntries(set),
    version: dottedVersion(configuration.version),
    branch,
    recent: false,
  };
}

/** To resultsdb, a field that a query leaves out matches anything. */
const isOf = (history: History, other: Configuration): boolean =>
  configurationId(other) === configurationId(history.configuration);
