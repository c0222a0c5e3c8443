import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import { slowdownsOf, usualTime } from '@libs/analysis/measurements/durations';
import { relativeChange } from '@libs/analysis/measurements/statistics';
import type { Durations, Slowdown } from '@libs/api/measurements';
import { ReadViews } from '../read-view';
import { resultBlocks } from '../results/results.tables';
import { BLOCK_SIZE, forEachSlot } from '../shared/blocks/block-format';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import type { RunKey } from '../shared/runs/run-key';
import { configurationsWith, type RunParameters } from '../shared/runs/run-selection';
import { testCountOf } from '../shared/tests/test-count';
import { numbersOfTests, TestNames } from '../shared/tests/test-names';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';
import { suspectLinesOf, suspectsIn } from '../shared/timelines/suspects';

const COMMITS = 100;
const DEFAULT_LIMIT = 20;

/** By uuid, oldest first. */
type Times = Map<number, number>;
/** A name that the suite lacks has no number. */
type TestNumbers = ReadonlySet<number | undefined>;
type Step = Pick<Slowdown, 'good_uuid' | 'bad_uuid' | 'before' | 'after' | 'change'> & { number?: number };

export class FindDurations extends Query<Durations[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { test?: string[] },
  ) {
    super();
  }
}

@QueryHandler(FindDurations)
export class FindDurationsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindDurations): Promise<Durations[]> {
    const found: Durations[] = [];
    const view = await this.views.current();
    const only = parameters.test && new Set(await numbersOfTests(view.tables, suite, parameters.test));
    for (const scope of await scopesOf(view, suite, parameters, DEFAULT_LIMIT)) {
      for (const one of configurationsWith(suite, scope.selection)) found.push(await durationsOf(scope, one, only));
    }
    return found.filter(({ totals }) => totals.length > 0);
  }
}

async function durationsOf(scope: SuiteScope, one: CataloguedConfiguration, only?: TestNumbers): Promise<Durations> {
  const { view, suite, selection } = scope;
  const runs = await readStateRuns(view.tables, selection, suite, one, COMMITS);
  const sums: Times = new Map();
  const [usual, steps] = [[] as { number: number; time: number }[], [] as Step[]];
  for await (const [number, { all, passing }] of timesOfTests(scope, runs, only)) {
    for (const [uuid, time] of all) sums.set(uuid, (sums.get(uuid) ?? 0) + time);
    if (!all.has(runs.at(-1)!.uuid)) continue;
    usual.push({ number, time: usualTime([...all.values()]) });
    for (const step of stepsIn(passing)) steps.push({ ...step, number });
  }
  const totals: Times = new Map([...sums].sort(([a], [b]) => a - b));
  const slowest = usual.sort((a, b) => b.time - a.time).slice(0, selection.limit);
  const largest = steps.sort((a, b) => b.after - b.before - (a.after - a.before)).slice(0, selection.limit);

  const [names, lines] = [new TestNames(view.tables, suite), await suspectLinesOf(scope)];
  await names.load([...slowest, ...largest].map(({ number }) => number!));
  const slower: Slowdown[] = [];
  for (const { number, ...step } of [...(only?.size === 1 ? [] : stepsIn(totals)), ...largest]) {
    const suspects = await suspectsIn(view, lines, { good: step.good_uuid, bad: step.bad_uuid });
    slower.push({ test: number === undefined ? undefined : names.of(number), ...step, ...suspects });
  }
  return {
    project: view.project.name,
    configuration: one.configuration,
    totals: [...totals].map(([uuid, value]) => ({ uuid, value })),
    slowest: slowest.map(({ number, time }) => ({ test: names.of(number), time })),
    slower,
  };
}

/** A re-run replaces a time. How long a failure took says little of the test, so those are kept apart. */
async function* timesOfTests(
  { view: { tables, classifier }, suite }: SuiteScope,
  runs: readonly RunKey[],
  only?: TestNumbers,
): AsyncIterable<[test: number, { all: Times; passing: Times }]> {
  const testCount = runs.length > 0 ? await testCountOf(tables, suite) : 0;
  const blocks = only && new Set([...only].map((test = -1) => Math.floor(test / BLOCK_SIZE)));
  for (let block = 0; block * BLOCK_SIZE < testCount; block++) {
    if (blocks?.has(block) === false) continue;
    const tests = new Map<number, { all: Times; passing: Times }>();
    for (const row of await tables.getMany(
      resultBlocks,
      runs.map((run) => ({ ...run, block })),
    )) {
      if (!row) continue;
      forEachSlot(row.packed, (slot, actual, _expected, time) => {
        const test = block * BLOCK_SIZE + slot;
        if (time === undefined || only?.has(test) === false) return;
        const own = tests.get(test) ?? tests.set(test, { all: new Map(), passing: new Map() }).get(test)!;
        own.all.set(row.uuid, time);
        if (!(actual & classifier.failures)) own.passing.set(row.uuid, time);
      });
    }
    yield* tests;
    await nextTurn();
  }
}

function stepsIn(times: Times): Step[] {
  const uuids = [...times.keys()];
  return slowdownsOf([...times.values()]).map(({ earliest, latest, before, after }) => ({
    good_uuid: uuids[earliest - 1]!,
    bad_uuid: uuids[latest]!,
    before,
    after,
    change: relativeChange(before, after),
  }));
}
