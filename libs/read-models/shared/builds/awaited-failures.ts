import { isRed } from '@libs/analysis/builds';
import { ABSENT, OUTRIGHT, UNEXPECTED } from '@libs/analysis/states';
import { sortedDistinct } from '@libs/support/text-order';
import { SkippedTests } from '../tests/skipped-tests';
import { TestNames } from '../tests/test-names';
import type { SuiteScope } from '../timelines/read-timelines';
import { Timeline } from '../timelines/timeline';
import type { LatestBuilds } from './latest-builds';

/**
 * The tests that failed when they last ran, and whose shard has not reported on the newest commit. A green shard that
 * reports first must not make a red commit look green.
 */
export async function awaitedIn(
  { view, suite, selection }: SuiteScope,
  { one, recent }: LatestBuilds,
): Promise<string[]> {
  // The other shards may just be outside those times.
  if (selection.times.min > 0) return [];
  const newest = recent.at(-1)!;
  const runs = recent.flatMap((build) => build.runs);
  if (!runs.some(({ uuid, failures }) => uuid < newest.uuid && failures > 0)) return [];
  const timeline = await Timeline.of(view.tables, one.configuration, runs);
  // In an outage nothing is awaited: its own failures show.
  if (timeline.uuids.at(-1) !== newest.uuid) return [];
  const failed = [...timeline.candidates((seen) => (seen & OUTRIGHT & UNEXPECTED) !== 0)]
    .filter(
      ({ history }) =>
        history.uuids.at(-1)! < newest.uuid && isRed(history.states.at(-1)!) && !timeline.isGone(history),
    )
    .map(({ number }) => number);
  const numbers = [...failed, ...downJustBefore(timeline)];
  const names = new TestNames(view.tables, suite);
  await names.load(numbers);
  const skipped = await new SkippedTests(view.tables).inAny(newest.runs);
  return sortedDistinct(numbers.map((number) => names.of(number)).filter((name) => !skipped.has(name)));
}

/** An outage's runs are not in the histories. These are the tests that it took along, of shards that have not reported since. */
function downJustBefore(timeline: Timeline): number[] {
  const outage = timeline.outages.at(-1);
  const { before, after } = outage ?? {};
  if (!before || after !== timeline.allBuilds.at(-1)) return [];
  const { states: during } = outage!.builds.at(-1)!.result();
  const { states: since } = after!.result();
  return before.countingRuns
    .filter((run) => !timeline.hasReported(run))
    .flatMap((run) => [...before.resultOf([run]).states.entries()])
    .filter(([test, state]) => state !== ABSENT && !since[test] && (!during[test] || isRed(during[test])))
    .map(([test]) => test);
}
