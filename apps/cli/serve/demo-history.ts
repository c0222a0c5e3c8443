import type { SentBody } from '@libs/api/requests';
import type { Commit } from '@libs/domain/commits/commit';
import { sumOf } from '@libs/support/collections';
import { digestOf } from '@libs/support/digest';
import type { JsonObject } from '@libs/support/json/values';
import { buildAt } from './demo-builds';
import { chance } from './demo-chance';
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
  browser: { milliseconds: 1800, cases: ['loads', 'submits_form', 'works_by_keyboard', 'survives_reload'] },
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
const BOTS = [
  { share: 0.9, configuration: { platform: 'linux', version: '24.4', architecture: 'x86_64', style: 'release' } },
  { share: 0.5, configuration: { platform: 'linux', version: '24.4', architecture: 'x86_64', style: 'debug' } },
  { share: 0.6, configuration: { platform: 'mac', version: '15', architecture: 'arm64', style: 'release' } },
  {
    share: 0.5,
    configuration: { platform: 'win', version: '11', architecture: 'x86_64', style: 'release' },
    silentFrom: 130,
  },
];

interface Fault {
  tests: RegExp;
  from: number;
  until?: number;
  /** A platform or a style. */
  on?: string;
  /** How often it shows. */
  rate?: number;
  result: JsonObject;
  /** The subjects of the commits that bring it and take it away. */
  cause?: string;
  fix?: string;
}

const SKIP = { actual: 'SKIP' };

/** The first that fits a test decides its result. */
const FAULTS: Fault[] = [
  {
    tests: new RegExp(`/(${SUITES.browser.cases.join('|')})$`),
    from: 108,
    until: 111,
    result: { actual: 'FAIL', message: 'Connection refused: localhost:8080' },
    cause: 'Read the port of the test server from the environment',
    fix: 'Revert "Read the port of the test server from the environment"',
  },
  { tests: /^checkout\/survives_reload/, from: 152, result: SKIP, cause: 'Skip a test until the new checkout lands' },
  {
    tests: /^checkout\/(rounds_totals|parses_input)/,
    from: 148,
    result: { actual: 'FAIL', message: 'Expected 10.05, but got 10.04' },
    cause: 'Store prices as floating-point numbers',
  },
  {
    tests: /^search\/handles_unicode/,
    from: 121,
    on: 'mac',
    result: { actual: 'CRASH', message: 'Segmentation fault in normalise()' },
    cause: 'Use the system library to fold case',
  },
  {
    tests: /^accounts\/(loads|submits_form)/,
    from: 62,
    until: 75,
    result: { actual: 'FAIL', message: 'The sign-in button is not visible' },
    cause: 'Move the sign-in form into a dialog',
    fix: 'Revert "Move the sign-in form into a dialog"',
  },
  {
    tests: /^shipping\/survives_reload/,
    from: 95,
    until: 135,
    rate: 0.6,
    result: { actual: 'TIMEOUT', message: 'No answer in 30 s' },
    cause: 'Fetch shipping rates in parallel',
    fix: 'Fix a race in the shipping rates',
  },
  {
    tests: /^cart\/works_by_keyboard/,
    from: 0,
    until: 155,
    rate: 0.07,
    result: { actual: 'TIMEOUT', message: 'Waited 30 s for focus' },
  },
  {
    tests: /^catalogue\/loads/,
    from: 0,
    rate: 0.15,
    result: {
      attempts: ['FAIL', 'PASS'],
      flakiness_num_passes: 1,
      flakiness_num_tries: 2,
      message: 'The image had not loaded yet',
    },
  },
  {
    tests: /^cart\/retries_once/,
    from: 0,
    on: 'debug',
    rate: 0.1,
    result: { actual: 'FAIL', message: 'Expected 2 calls, but saw 3' },
  },
  {
    tests: /^shipping\/logs_errors/,
    from: 0,
    result: { actual: 'FAIL', expected: 'FAIL', message: 'Not implemented' },
  },
  { tests: /^accounts\/keeps_order/, from: 0, result: { expected: 'FAIL' } },
  { tests: /^search\/loads/, from: 140, result: { time: 5200 }, cause: 'Rank search results on the client' },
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

  private buildRunAt(at: number): SentBody<'POST /api/upload'> {
    const commit = this.commits[at]!;
    return {
      suite: 'server',
      commits: [commit],
      timestamp: commit.timestamp,
      configuration: { ...BOTS[0]!.configuration, is_simulator: false },
      test_results: { results: {}, ...buildAt(at) },
    };
  }

  private testRunsAt(at: number): SentBody<'POST /api/upload'>[] {
    const commit = this.commits[at]!;
    const bots = BOTS.filter(
      ({ share, silentFrom = Infinity }, bot) =>
        at < silentFrom && (at === COMMITS - 1 || chance('tests', bot, at) < share),
    );
    return bots.flatMap(({ configuration }) =>
      Object.entries(SUITES).map(([suite, { milliseconds, cases }]) => {
        const tests = AREAS.flatMap((area) => cases.map((name) => `${area}/${name}`));
        const all = tests.map((test) => [test, resultOf(test, milliseconds, at, configuration)] as const);
        const skipped = all.filter(([, { actual }]) => actual === SKIP.actual).map(([test]) => test);
        const results = all.filter(([test]) => !skipped.includes(test));
        const seconds = Math.ceil(sumOf(results, ([, { time }]) => Number(time)) / 1000);
        return {
          suite,
          commits: [commit],
          timestamp: commit.timestamp,
          configuration: { ...configuration, is_simulator: false },
          skipped,
          test_results: {
            details: { link: `https://ci.example.com/builds/${at}` },
            run_stats: { start_time: commit.timestamp, end_time: commit.timestamp + seconds },
            results: Object.fromEntries(results),
            ...(suite === 'browser' &&
              configuration.style === 'release' && { measurements: measurementsAt(at, configuration.platform) }),
          },
        };
      }),
    );
  }
}

function resultOf(
  test: string,
  milliseconds: number,
  at: number,
  { platform, style }: { platform: string; style: string },
): JsonObject {
  const luck = chance(test, at, platform, style);
  const fault = FAULTS.find(
    ({ tests, from, until = Infinity, on = style, rate = 1 }) =>
      tests.test(test) && at >= from && at < until && [platform, style].includes(on) && luck < rate,
  );
  const time = Math.round(milliseconds * (0.5 + chance(test)) * (style === 'debug' ? 2 : 1) * (0.9 + 0.2 * luck));
  const message = fault?.result.message;
  return { time, ...fault?.result, ...(typeof message === 'string' && { log: `${message}\n    at ${test}:42` }) };
}
