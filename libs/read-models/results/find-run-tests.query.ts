import { Query, QueryHandler } from '@nestjs/cqrs';
import {
  countTests,
  firstTests,
  type ListedTest,
  matchingTests,
  type TestFilter,
  testStateOf,
} from '@libs/analysis/runs/test-list';
import { ABSENT } from '@libs/analysis/states';
import type { RunTest, RunTests } from '@libs/api/runs';
import type { TableReader } from '@libs/read-store/read-store';
import { NotFound } from '@libs/support/errors';
import { textOr } from '@libs/support/json/values';
import { ReadViews } from '../read-view';
import type { StateRun } from '../run-states/run-states.tables';
import { resultsIn } from '../shared/blocks/test-in-run';
import { readBuilds } from '../shared/builds/build-summaries';
import type { ProjectView } from '../shared/projects/project-views';
import type { RunParameters } from '../shared/runs/run-selection';
import { quarantinesInForce } from '../shared/tests/quarantined-tests';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { TestNames } from '../shared/tests/test-names';
import { runsOfNewestCommit } from './commit-runs';
import { snapshotOf } from './snapshots';

const PAGE = { usual: 100, most: 1000 };

/** A skipped test has no number. */
type NumberedTest = ListedTest & { number?: number };

export class FindRunTests extends Query<RunTests> {
  /** `limit` counts tests here. */
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { only?: TestFilter; q?: string; page?: number },
  ) {
    super();
  }
}

@QueryHandler(FindRunTests)
export class FindRunTestsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindRunTests): Promise<RunTests> {
    const view = await this.views.current();
    const { only, q, page = 1, limit = PAGE.usual, ...ofRun } = parameters;
    const [newest] = (await runsOfNewestCommit(view, suite, ofRun))
      .map(({ scope, one, runs }) => ({ project: scope.view, configuration: one.configuration, run: runs.at(-1)! }))
      .sort((a, b) => b.run.startTime - a.run.startTime);
    if (!newest) throw new NotFound('No run matches');
    const { project, configuration, run } = newest;
    const all = await testsOf(view.tables, run);
    const matching = matchingTests(all, only, q);
    const size = Math.min(limit, PAGE.most);
    return {
      configuration: { ...configuration, sdk: run.sdk || undefined },
      uuid: run.uuid,
      start_time: run.startTime,
      counts: countTests(all),
      matching: matching.length,
      tests: await withDetails(project, run, firstTests(matching, page * size, only).slice((page - 1) * size)),
    };
  }
}

async function testsOf(tables: TableReader, run: StateRun): Promise<NumberedTest[]> {
  const build = (await readBuilds(tables, [run]))[0]!;
  const { states } = build.result();
  const numbers: number[] = [];
  states.forEach((state, number) => state !== ABSENT && numbers.push(number));
  const names = new TestNames(tables, run.suite);
  const [{ times }, skipped] = await Promise.all([
    snapshotOf(tables, { build }, states.length),
    new SkippedTests(tables).inAny([run]),
    names.load(numbers),
  ]);
  return [
    ...numbers.map((number) => ({
      number,
      test: names.of(number),
      state: testStateOf(states[number]!),
      time: Number.isNaN(times[number]) ? undefined : times[number],
    })),
    ...[...skipped].map((test) => ({ test, state: 'skipped' as const })),
  ];
}

/** Only for the page that is shown, since a block's messages must be unpacked. */
async function withDetails(view: ProjectView, run: StateRun, tests: readonly NumberedTest[]): Promise<RunTest[]> {
  const { tables, classifier } = view;
  const quarantines = await quarantinesInForce([view], run.suite);
  const places = tests.flatMap(({ number }) => (number === undefined ? [] : { number, run }));
  const results = new Map((await resultsIn(tables, places)).map((result, at) => [places[at]!.number, result]));
  return tests.map(({ number = -1, ...test }) => {
    const result = results.get(number);
    const { message, has_log, flakiness_num_tries: tries } = result?.extras ?? {};
    return {
      ...test,
      actual: result ? classifier.format(result.actual) : 'SKIP',
      tries: Number.isSafeInteger(tries) ? Number(tries) : undefined,
      message: textOr(message),
      ...(has_log === true && { has_log }),
      ...(quarantines.has(test.test) && { quarantined: true }),
    };
  });
}
