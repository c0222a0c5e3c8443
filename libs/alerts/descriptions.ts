import { causeText } from '@libs/analysis/build-times/build-wording';
import type { FlakyTest, FoundOutage, Regression, Suspects } from '@libs/api/analysis';
import type { ListedBuild } from '@libs/api/build-times';
import type { PerformanceChange } from '@libs/api/measurements';
import type { Subject } from '@libs/domain/alerts/alert';
import { commitName } from '@libs/domain/commits/references';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';
import { changeText, moveText } from '@libs/domain/measurements/measurement-text';
import type { JsonObject } from '@libs/support/json/values';
import { counted, firstLine, percent, timeText } from '@libs/support/wording';
import type { Description, Finding, Place } from './finding';

/** A message stays small, however much has broken. Its link leads to the rest. */
export const MOST_LISTED = 100;
const MOST_LINES = 5;
const LONGEST_MESSAGE = 1000;

const where = ({ project, suite }: Place): string => `${suite} of ${project}`;
const listed = <Item>(items: readonly Item[]): Item[] => items.slice(0, MOST_LISTED);
const shortened = (message?: string): string | undefined => message?.slice(0, LONGEST_MESSAGE).toWellFormed();
const errorLines = (message?: string): string[] => (message ? [`Error: ${firstLine(message)}`] : []);

function lines<Item>(items: readonly Item[], textOf: (item: Item) => string): string[] {
  const more = items.length - MOST_LINES;
  return [...items.slice(0, MOST_LINES).map(textOf), ...(more > 0 ? [`and ${more.toLocaleString('en')} more`] : [])];
}

const placesLine = (configurations: readonly Configuration[]): string =>
  `On ${lines(configurations, configurationText).join('; ')}`;

function suspectLines({ commits, may_miss_commits }: Suspects): string[] {
  return [
    ...lines(commits.toReversed(), (commit) =>
      [`Suspect ${commitName(commit)}`, commit.author?.name, firstLine(commit.message)].filter(Boolean).join(': '),
    ),
    ...(may_miss_commits ? ['Some suspects may be missing'] : []),
  ];
}

function suspectFields({ commits, may_miss_commits }: Suspects): JsonObject {
  const newest = commits.slice(-MOST_LISTED);
  return {
    commits: newest.map((commit) => ({ ...commit, message: commit.message && firstLine(commit.message) })),
    commit_count: commits.length,
    may_miss_commits,
  };
}

export function describeRegression(place: Place, regression: Regression, tests: readonly string[]): Description {
  const { kind, status, configurations, good_uuid, bad_uuid, message } = regression;
  const verb = kind === 'flaky' ? 'began to flake' : 'began to fail';
  return {
    summary: `${counted(tests.length, 'test')} ${verb} in ${where(place)}${status === 'open' ? '' : ` (now ${status})`}`,
    details: [...lines(tests, String), ...errorLines(message), placesLine(configurations), ...suspectLines(regression)],
    fields: {
      kind,
      status,
      message: shortened(message),
      configurations: listed(configurations),
      good_uuid,
      bad_uuid,
      ...suspectFields(regression),
    },
    page: { path: '/regressions', query: { after_uuid: bad_uuid, before_uuid: bad_uuid } },
  };
}

/** Without an end, the analysis no longer finds it: its runs were retracted, or it turned out to be a flake. */
export function describeClosing(subject: Subject, end: Finding['end'], tests: readonly string[]): Description {
  const { status = 'withdrawn', uuid } = end ?? {};
  const outcome = { fixed: 'is fixed', removed: 'is over, since its tests were removed' }[status];
  return {
    summary: `The regression of ${counted(tests.length, 'test')} in ${where(subject)} ${outcome ?? 'no longer counts as one'}`,
    details: lines(tests, String),
    fields: { status, good_uuid: subject.good, bad_uuid: subject.bad, fixed_uuid: uuid },
    page: { path: '/regressions', query: { after_uuid: subject.good, before_uuid: subject.bad } },
  };
}

export function describeOutage(place: Place, outage: FoundOutage): Description {
  const { status, cause, reason, message, configurations, start_time, first_uuid, tests } = outage;
  return {
    summary: `An outage took down ${counted(tests, 'test')} in ${where(place)}${status === 'open' ? '' : ' (now over)'}`,
    details: [...errorLines(message), reason, placesLine(configurations), ...suspectLines(outage)],
    fields: {
      status,
      cause,
      reason,
      message: shortened(message),
      test_count: tests,
      configurations: listed(configurations),
      start_time,
      first_uuid,
      ...suspectFields(outage),
    },
    page: { path: '/regressions', query: { after_uuid: first_uuid } },
  };
}

export function describeFlaky(place: Place, flaky: readonly FlakyTest[]): Description {
  return {
    summary: `${counted(flaky.length, 'test')} became flaky in ${where(place)}`,
    details: lines(flaky, ({ test, rate, runs }) => `${test}: fails in ${percent(rate)} of ${counted(runs, 'run')}`),
    fields: { flaky: listed(flaky).map(({ test, rate, flakes, runs }) => ({ test, rate, flakes, runs })) },
    page: { path: '/flaky' },
  };
}

/** The first change has the narrowest range. */
export function describeChanges(place: Place, isBuild: boolean, changes: readonly PerformanceChange[]): Description {
  const narrowest = changes[0]!;
  const worst = changes.toSorted((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const what = isBuild ? 'The build' : counted(new Set(changes.map(({ test }) => test)).size, 'benchmark');
  return {
    summary: `${what} got slower in ${where(place)}`,
    details: [
      ...lines(worst, (one) => `${moveText(one, one.before, one.after)} (${changeText(one.change)})`),
      ...suspectLines(narrowest),
    ],
    fields: {
      changes: listed(worst).map(({ test, metric, unit, configuration, before, after, change }) => ({
        test,
        metric,
        unit,
        configuration,
        before,
        after,
        change,
      })),
      good_uuid: narrowest.good_uuid,
      bad_uuid: narrowest.bad_uuid,
      ...suspectFields(narrowest),
    },
    page: { path: '/chart', query: { test: worst[0]!.test, metric: worst[0]!.metric } },
  };
}

export function describeBuild(place: Place, build: ListedBuild): Description {
  const { causes = [], suspects = { commits: [] }, configuration, against, uuid } = build;
  return {
    summary: `The build got slower in ${where(place)}`,
    details: [...lines(causes, (cause) => causeText(cause)), placesLine([configuration]), ...suspectLines(suspects)],
    fields: {
      causes: listed(causes),
      configurations: [configuration],
      good_uuid: against?.uuid,
      bad_uuid: uuid,
      ...suspectFields(suspects),
    },
    page: { path: '/builds' },
  };
}

export function describeSilence(
  place: Place,
  jobs: readonly { configuration: Configuration; last_run: number }[],
): Description {
  return {
    summary: `${counted(jobs.length, 'job')} went silent in ${where(place)}`,
    details: lines(jobs, (job) => `${configurationText(job.configuration)} last ran at ${timeText(job.last_run)}`),
    fields: { jobs: listed(jobs) },
    page: { path: '/suites' },
  };
}
