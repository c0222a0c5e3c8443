import type { SentBody } from '@libs/api/requests';
import type { Commit } from '@libs/domain/commits/commit';
import { sumOf } from '@libs/support/collections';
import { digestOf } from '@libs/support/digest';
import type { JsonObject } from '@libs/support/json/values';
import { buildAt } from './demo-builds';
import { chance } from './demo-chance';
import { BROWSER_CASES, type Fault, FAULTS, PULLS, resultOfFault } from './demo-faults';
import { measurementsAt, STEPS } from './demo-measurements';
import { COSTLY_INCLUDE } from './demo-project';

const COMMITS = 160;
const SECONDS_APART = 3600;
/** Only the later commits have a timed build, which keeps the start quick. */
const FIRST_BUILD = 120;

const AREAS = ['cart', 'checkout', 'search', 'accounts', 'catalogue', 'shipping'];
const SUITES = {
  unit: {
    milliseconds: 12,
    cases: [
      'parses_input',
      'rejects_empty',
      'rounds_totals',
      'keeps_order',
      'retries_once',
      'caches_result',
      'handles_unicode',
      'logs_errors',
    ],
  },
  browser: { milliseconds: 1800, cases: BROWSER_CASES },
};
const CHORES = [
  'Tidy the imports of',
  'Add logging to',
  'Rename helpers in',
  'Update the wording in',
  'Remove dead code from',
  'Document',
];

/** `share` is how many of the commits it tests. */
const JOBS = [
  { share: 0.9, configuration: { platform: 'linux', version: '24.04', architecture: 'x86_64', style: 'release' } },
  { share: 0.5, configuration: { platform: 'linux', version: '24.04', architecture: 'x86_64', style: 'debug' } },
  { share: 0.6, configuration: { platform: 'mac', version: '15', architecture: 'arm64', style: 'release' } },
  {
    share: 0.5,
    configuration: { platform: 'win', version: '11', architecture: 'x86_64', style: 'release' },
    silentFrom: 130,
  },
];

const pick = (list: readonly string[], ...things: unknown[]): string =>
  list[Math.floor(chance(...things) * list.length)]!;

/** A week in the life of an imaginary web shop. */
export class DemoHistory {
  readonly commits: Commit[] = [];

  constructor(now: number) {
    for (let at = 0; at < COMMITS; at++)
      this.addCommit(now - (COMMITS - at) * SECONDS_APART + Math.floor(chance(at) * 2400));
  }

  addCommit(timestamp: number): number {
    const at = this.commits.length;
    const story = [...FAULTS, ...STEPS, COSTLY_INCLUDE];
    const planted = story.find(({ from }) => from === at)?.cause ?? story.find(({ until }) => until === at)?.fix;
    this.commits.push({
      repository_id: 'shop',
      branch: 'main',
      timestamp,
      order: 0,
      hash: digestOf('commit', at),
      identifier: `${1000 + at}@main`,
      author: { name: `Generated author ${1 + Math.floor(chance('author', at) * 6)}` },
      message: planted ?? `${pick(CHORES, 'chore', at)} the ${pick(AREAS, 'area', at)} module`,
    });
    return at;
  }

  uploadsAt(at: number): SentBody<'POST /api/upload'>[] {
    return [...this.testRunsAt(at), ...(at >= FIRST_BUILD ? [this.buildRunAt(at)] : [])];
  }

  /** Each push is tested by the first job alone. */
  pullUploads(): SentBody<'POST /api/upload'>[] {
    return PULLS.flatMap(({ number, base, pushes }) =>
      pushes.flatMap(({ subject, faults }, push) => {
        const { identifier, ...start } = this.commits[base]!;
        const commit = {
          ...start,
          branch: `pull/${number}`,
          timestamp: start.timestamp + (push + 1) * 900,
          hash: digestOf('pull', number, push),
          parents: [start.hash!],
          message: subject,
        };
        return runsOf(commit, base, JOBS[0]!.configuration, [...faults, ...FAULTS]);
      }),
    );
  }

  private buildRunAt(at: number): SentBody<'POST /api/upload'> {
    const commit = this.commits[at]!;
    return {
      suite: 'server',
      commits: [commit],
      timestamp: commit.timestamp,
      configuration: { ...JOBS[0]!.configuration, is_simulator: false },
      test_results: { results: {}, ...buildAt(at) },
    };
  }

  private testRunsAt(at: number): SentBody<'POST /api/upload'>[] {
    return JOBS.filter(
      ({ share, silentFrom = Infinity }, job) =>
        at < silentFrom && (at === COMMITS - 1 || chance('tests', job, at) < share),
    ).flatMap(({ configuration }) => runsOf(this.commits[at]!, at, configuration, FAULTS));
  }
}

/** One for each suite. `at` is the commit of main whose code it has. */
function runsOf(
  commit: Commit,
  at: number,
  configuration: (typeof JOBS)[number]['configuration'],
  faults: readonly Fault[],
): SentBody<'POST /api/upload'>[] {
  const isMeasured = commit.branch === 'main' && configuration.style === 'release';
  return Object.entries(SUITES).map(([suite, { milliseconds, cases }]) => {
    const tests = AREAS.flatMap((area) => cases.map((name) => `${area}/${name}`));
    const all = tests.map((test) => [test, resultOf(test, milliseconds, at, configuration, faults)] as const);
    const skipped = all.filter(([, { actual }]) => actual === 'SKIP').map(([test]) => test);
    const results = all.filter(([test]) => !skipped.includes(test));
    const seconds = Math.ceil(sumOf(results, ([, { time }]) => Number(time)) / 1000);
    return {
      suite,
      commits: [commit],
      timestamp: commit.timestamp,
      configuration: { ...configuration, is_simulator: false },
      skipped,
      test_results: {
        details: { link: `https://git.example.com/acme/shop/actions/runs/${at}` },
        run_stats: { start_time: commit.timestamp, end_time: commit.timestamp + seconds },
        results: Object.fromEntries(results),
        ...(suite === 'browser' && isMeasured && { measurements: measurementsAt(at, configuration.platform) }),
      },
    };
  });
}

function resultOf(
  test: string,
  milliseconds: number,
  at: number,
  { platform, style }: { platform: string; style: string },
  faults: readonly Fault[],
): JsonObject {
  const luck = chance(test, at, platform, style);
  const fault = faults.find(
    ({ tests, from, until = Infinity, on = style, rate = 1 }) =>
      tests.test(test) && at >= from && at < until && [platform, style].includes(on) && luck < rate,
  );
  const time = Math.round(milliseconds * (0.5 + chance(test)) * (style === 'debug' ? 2 : 1) * (0.9 + 0.2 * luck));
  return { time, ...(fault && resultOfFault(fault, test, luck)) };
}
