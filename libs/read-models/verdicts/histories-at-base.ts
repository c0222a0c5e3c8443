import { runsIn } from '@libs/analysis/failure-streaks';
import { classOf, matchRenames } from '@libs/analysis/renames';
import { FAILURES, historyBetween, type TestHistory, withoutEntries } from '@libs/analysis/states';
import { areOtherFiles } from '@libs/analysis/test-files';
import type { Past } from '@libs/analysis/verdicts/judge';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { FailureDetails } from '@libs/analysis/verdicts/record';
import { groupedBy } from '@libs/support/collections';
import { toldRenames } from '../renames/renames.tables';
import type { TestInRun } from '../shared/blocks/test-in-run';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { numbersOfTests, TestNames } from '../shared/tests/test-names';
import { BreakSigns } from '../shared/timelines/break-signs';
import { FormerNames } from '../shared/timelines/former-names';
import type { Timeline } from '../shared/timelines/timeline';
import { failureDetailsOf } from './failure-details';
import type { Source } from './timelines-at-base';

/** Of each test's failures, the latest so many are compared by their messages. */
const MOST_DETAILS = 30;

/** A test that is asked about, by the number that its history is under. */
export interface AskedTest {
  name: string;
  number?: number;
  file?: string;
  /** The change itself renames it. */
  formerName?: string;
  isRenameGuessed?: boolean;
}

/** A name that no run has had may be a new one for a test that the change's run lacks. */
export async function askedTestsOf(source: Source, { failures, missing = [] }: VerdictQuestion): Promise<AskedTest[]> {
  const { view, suite } = source.scope;
  const names = failures.map(({ test }) => test.toWellFormed());
  const numbers = await numbersOfTests(view.tables, suite, names);
  const unknown = names.filter((_, at) => numbers[at] === undefined);
  const told = await view.tables.getMany(
    toldRenames,
    unknown.map((to) => ({ suite, to })),
  );
  const gone = unknown.length > 0 ? await withoutOtherShards(source, missing) : [];
  // Where several of a class are missing, they may be in another shard too.
  const alone = groupedBy(gone, classOf).flatMap((own) => (own.length === 1 ? own : []));
  const former = new Map([
    ...matchRenames(alone, unknown).map(([from, to]) => [to, from] as const),
    ...told.flatMap((row) => (row ? [[row.to, row.from] as const] : [])),
  ]);
  const formerNumbers = await numbersOfTests(view.tables, suite, [...former.values()]);
  const numberOf = new Map([...former.keys()].map((name, at) => [name, formerNumbers[at]]));
  return names.map((name, at) => ({
    name,
    file: failures[at]!.file,
    number: numbers[at] ?? numberOf.get(name),
    formerName: former.get(name),
    isRenameGuessed: former.has(name) && !told.some((row) => row?.to === name),
  }));
}

/** Leaves out the tests of each run at the base of which most are missing. */
async function withoutOtherShards({ scope, timeline }: Source, missing: readonly string[]): Promise<string[]> {
  const numbers = await numbersOfTests(scope.view.tables, scope.suite, missing);
  const build = timeline.builds.at(-1);
  const elsewhere = new Set(
    build?.runs.flatMap((run) => {
      const { states, tests } = build.resultOf([run]);
      const own = missing.filter((_, at) => states[numbers[at] ?? -1]);
      return own.length > 1 && 2 * own.length > tests ? own : [];
    }),
  );
  return missing.filter((name) => !elsewhere.has(name));
}

export const sortedNumbers = (tests: readonly AskedTest[]): number[] =>
  [...new Set(tests.flatMap(({ number }) => number ?? []))].sort((a, b) => a - b);

const NO_RUNS: TestHistory = { states: new Uint8Array(), uuids: [] };

/** Each test's history in one configuration, with how it failed if `needsDetails`. */
export async function pastsIn(source: Source, tests: readonly AskedTest[], needsDetails: boolean): Promise<Past[]> {
  const { scope, timeline } = source;
  const { view, suite } = scope;
  const [signs, formerNames, skips] = await Promise.all([
    BreakSigns.read(scope, timeline),
    FormerNames.read(view, suite, timeline),
    new SkippedTests(view.tables).inEach(timeline.runs),
  ]);
  const histories = timeline.historiesOf(sortedNumbers(tests));
  const names = new TestNames(view.tables, suite);
  const pasts: Past[] = [];
  const wanted: (TestInRun & { into: Map<number, FailureDetails>; at: number })[] = [];
  for (const { name, number, file, formerName, isRenameGuessed } of tests) {
    if (number === undefined) {
      pasts.push(NO_RUNS);
      continue;
    }
    const own = formerName ? histories.get(number)! : await withoutTwins(source, histories.get(number)!, number, file);
    if (own.uuids.length === 0 && own !== histories.get(number)) {
      pasts.push(NO_RUNS);
      continue;
    }
    const { history, former } = await formerNames.continued(number, own);
    await names.load(former);
    const past = sinceLastSkip(timeline, history, (run) => skips[run]!.has(formerName ?? name));
    const details = new Map<number, FailureDetails>();
    for (const at of needsDetails ? runsIn(past.states, FAILURES).slice(-MOST_DETAILS) : []) {
      const run = timeline.runOf(past, at);
      // Only the name that it had in that run has a result there.
      for (const candidate of past.uuids[at]! >= own.uuids[0]! ? [number] : former)
        wanted.push({ number: candidate, run, into: details, at });
    }
    pasts.push({
      ...signs.addedTo(past, number),
      details,
      isRenameGuessed,
      formerName: formerName ?? (former.length > 0 ? names.of(former[0]!) : undefined),
    });
  }
  (await failureDetailsOf(view.tables, wanted)).forEach((details, index) => {
    const { into, at } = wanted[index]!;
    if (!into.get(at)?.message) into.set(at, details);
  });
  return pasts;
}

/** Leaves out the failures of a test with the same name in another file, which excuse nothing. */
async function withoutTwins(
  { scope, timeline }: Source,
  history: TestHistory,
  number: number,
  file: string | undefined,
): Promise<TestHistory> {
  if (file === undefined) return history;
  const failures = runsIn(history.states, FAILURES);
  const latest = failures.slice(-MOST_DETAILS);
  const places = latest.map((at) => ({ number, run: timeline.runOf(history, at) }));
  const details = await failureDetailsOf(scope.view.tables, places);
  const twins = latest.filter((_, index) => areOtherFiles(details[index]!.file, file));
  // Those that were not looked at may be the twin's too.
  return twins.length === 0
    ? history
    : withoutEntries(history, new Set([...failures.slice(0, -MOST_DETAILS), ...twins]));
}

/** What a test did before it was skipped or removed excuses nothing. */
function sinceLastSkip(timeline: Timeline, history: TestHistory, isSkippedIn: (run: number) => boolean): Past {
  const ran = new Set(history.uuids);
  // A shard may list the other shards' tests as skipped.
  const lastSkip = timeline.uuids.findLast((uuid, run) => isSkippedIn(run) && !ran.has(uuid)) ?? 0;
  const last = history.uuids.at(-1);
  if (last === undefined) return history;
  if (lastSkip < last && !timeline.isGone(history)) return lastSkip > 0 ? historyBetween(history, lastSkip) : history;
  const commits = timeline.builds.filter(({ uuid }) => uuid > last).length;
  return { ...history, absence: { why: lastSkip === timeline.uuids.at(-1) ? 'skipped' : 'removed', commits } };
}
