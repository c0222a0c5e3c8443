// What the answers should be, worked out from the uploads in the plainest way. It shares no code with the product.
const WORDS = ['CRASH', 'TIMEOUT', 'IMAGE', 'AUDIO', 'TEXT', 'FAIL', 'ERROR', 'WARNING', 'PASS'];

export interface FoldQuery {
  branch?: string;
  platform?: string;
  sdk?: string;
  limit?: number;
  after_uuid?: number;
  before_uuid?: number;
  after_time?: number;
  before_time?: number;
}

function wordsOf(text = '') {
  const known = WORDS.filter((word) => text.split(' ').includes(word));
  return known.length > 0 ? known : ['PASS'];
}

function judge({ actual, expected, ...rest }: any) {
  const excused = wordsOf(expected).flatMap((word) => (word === 'FAIL' ? [word, 'IMAGE', 'AUDIO', 'TEXT'] : word));
  return {
    row: { ...rest, actual: wordsOf(actual).join(' '), expected: wordsOf(expected).join(' ') },
    worst: wordsOf(actual)[0]!,
    worstUnexpected: wordsOf(actual).find((word) => !excused.includes(word)) ?? 'PASS',
  };
}

function leavesOf(node: object, prefix = ''): [string, ReturnType<typeof judge>][] {
  return Object.entries(node).flatMap(([key, child]) =>
    Object.values(child).some((value) => typeof value === 'object')
      ? leavesOf(child, `${prefix}${key}/`)
      : [[prefix + key, judge(child)] as [string, ReturnType<typeof judge>]],
  );
}

const orWorse = (word: string, limit: string) => WORDS.indexOf(word) <= WORDS.indexOf(limit);
const byBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const uuidOf = (commit: any) => commit.timestamp * 100 + commit.order;

export class Fold {
  private readonly runs = new Map<string, any>();
  private readonly commitsByKey = new Map<string, any>();
  private readonly names = new Map<string, Set<string>>();

  add({ suite, configuration, commits, timestamp, test_results }: any) {
    for (const commit of commits)
      this.commitsByKey.set([commit.repository_id, commit.branch, uuidOf(commit)].join(), commit);
    const uuid = Math.max(...commits.map(uuidOf));
    const branches = commits.map((commit: any) => commit.branch).filter((branch: string) => branch !== 'main');
    const tests = new Map(leavesOf(test_results.results));
    this.names.set(suite, new Set([...(this.names.get(suite) ?? []), ...tests.keys()]));
    for (const branch of branches.length > 0 ? branches : ['main']) {
      const run = { suite, branch, configuration, uuid, start_time: timestamp, tests, details: test_results.details };
      this.runs.set(JSON.stringify([suite, branch, configuration, uuid, timestamp]), run);
    }
  }

  commits(branch = 'main') {
    return [...this.commitsByKey.values()]
      .filter((commit) => commit.branch === branch)
      .sort((a, b) => uuidOf(a) - uuidOf(b) || byBytes(a.repository_id, b.repository_id));
  }

  tests(suite: string) {
    return [...(this.names.get(suite) ?? [])].sort(byBytes);
  }

  suiteResults(suite: string, query: FoldQuery) {
    return this.groups(suite, query, ({ tests, details }) => {
      const count = (field: string, limit: string) =>
        [...tests.values()].filter((test) => orWorse(test[field], limit)).length;
      const stats = {
        tests_run: tests.size,
        tests_crashed: count('worst', 'CRASH'),
        tests_timedout: count('worst', 'TIMEOUT'),
        tests_failed: count('worst', 'ERROR'),
        tests_unexpected_crashed: count('worstUnexpected', 'CRASH'),
        tests_unexpected_timedout: count('worstUnexpected', 'TIMEOUT'),
        tests_unexpected_failed: count('worstUnexpected', 'ERROR'),
      };
      return { stats, details: { ...details, number_of_flaky_tests: 0 } };
    });
  }

  testResults(suite: string, test: string, query: FoldQuery) {
    return this.groups(suite, query, ({ tests }) => tests.get(test)?.row);
  }

  /** Undefined when no run matches. */
  failures(suite: string, query: FoldQuery, unexpected: boolean) {
    const groups = this.groups(suite, query, ({ tests }) => {
      const words = [...tests].map(([name, test]) => [name, unexpected ? test.worstUnexpected : test.worst]);
      return Object.fromEntries(words.filter(([, word]) => orWorse(word, 'ERROR')));
    });
    if (groups.length === 0) return undefined;
    const byRun = groups
      .map((group) => ({ ...group, results: group.results.filter((row) => Object.keys(row).length > 2) }))
      .filter((group) => group.results.length > 0);
    const names = byRun
      .flatMap((group) => group.results)
      .flatMap(({ uuid, start_time, ...failed }) => Object.keys(failed));
    return { byRun, collapsed: [...new Set(names)].sort(byBytes) };
  }

  private groups(suite: string, query: FoldQuery, rowOf: (run: any) => object | undefined) {
    const { after_uuid, before_uuid, after_time, before_time } = query;
    const given = (...bounds: unknown[]) => bounds.filter((bound) => bound !== undefined).length;
    const [first, second] =
      given(after_uuid, before_uuid) >= given(after_time, before_time)
        ? ['uuid', 'start_time']
        : ['start_time', 'uuid'];
    const matching = [...this.runs.values()]
      .filter((run) => run.suite === suite && run.branch === (query.branch ?? 'main') && rowOf(run) !== undefined)
      .filter(
        ({ configuration: { platform, sdk } }) =>
          (query.platform ?? platform) === platform && (query.sdk ?? sdk) === sdk,
      )
      .filter(({ uuid }) => uuid >= (after_uuid ?? 0) && uuid <= (before_uuid ?? Infinity))
      .filter(({ start_time }) => start_time >= (after_time ?? 0) && start_time <= (before_time ?? Infinity))
      .sort(
        (a, b) => a[first] - b[first] || a[second] - b[second] || byBytes(a.configuration.sdk, b.configuration.sdk),
      );
    const kept = [...new Set(matching.map((run) => run.configuration.platform))].flatMap((platform) =>
      matching.filter((run) => run.configuration.platform === platform).slice(-(query.limit ?? 1000)),
    );
    return [...new Set(kept.map((run) => JSON.stringify(run.configuration)))].map((key) => ({
      configuration: JSON.parse(key),
      results: kept
        .filter((run) => JSON.stringify(run.configuration) === key)
        .map((run): any => ({ ...rowOf(run), uuid: run.uuid, start_time: run.start_time })),
    }));
  }
}
