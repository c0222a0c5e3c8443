import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import type { MassFailure, Verdict } from '@libs/analysis/verdicts/explain';
import { branchOf, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { filterOfConfiguration } from '@libs/domain/configurations/configuration-filter';
import { TestNames } from '../catalogue/test-names';
import { type ReadView, ReadViews } from '../read-view';
import { rerunResults, resultsIn } from '../results/reruns';
import { readRuns } from '../runs/read-histories';
import type { RunKey } from '../runs/run-key';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { overviewOfRuns, type SuiteOverview } from '../summaries/find-overview.query';
import { runSummaries } from '../summaries/summaries.projection';
import { verdictsOf } from '../trends/verdicts';
import { forEachFailure } from './failure-list';
import { allFailures, unexpectedFailures } from './failures.projection';

const DEFAULT_LIMIT = 1000;
const MOST_TESTS = 1000;

export interface JudgedFailure extends Verdict {
  test: string;
  /** In how many of the runs it failed. The result is from the last of those, and any rerun of it. */
  failed_runs: number;
  actual: string;
  expected: string;
  message?: string;
}

export interface Investigation {
  configuration: Configuration;
  runs: SuiteOverview['results'];
  /** `failures` may stop short of this. The unexpected ones are first. */
  failing_tests: number;
  failures: JudgedFailure[];
  mass_failure?: MassFailure;
}

type Parameters = RunParameters & { unexpected?: boolean };

/** The failures of stored runs, each judged by the history before those runs. */
export class Investigate extends Query<Investigation[]> {
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(Investigate)
export class InvestigateHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: Investigate): Promise<Investigation[]> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    const hasStart = selection.uuids.min > 0 || parameters.after_time !== undefined || parameters.limit !== undefined;
    const investigations: Investigation[] = [];
    for (const one of selection.configurations) {
      const [latest] = hasStart
        ? []
        : await readRuns(view.tables, { ...selection, limit: 1 }, suite, one, runSummaries);
      const uuids = latest ? { min: latest.uuid, max: latest.uuid } : selection.uuids;
      const runs = await readRuns(view.tables, { ...selection, uuids }, suite, one, runSummaries);
      if (runs.length === 0) continue;
      investigations.push({
        configuration: one.configuration,
        runs: await overviewOfRuns(view.tables, runs),
        ...(await judgeRuns(view, one.configuration, runs, parameters.unexpected !== false)),
      });
      await nextTurn();
    }
    return investigations;
  }
}

/** By test number. */
async function failingIn(
  { tables }: ReadView,
  runs: readonly RunKey[],
  table: typeof allFailures,
): Promise<Map<number, { count: number; last: RunKey }>> {
  const failing = new Map<number, { count: number; last: RunKey }>();
  for (const last of await tables.getMany(table, runs)) {
    if (last)
      forEachFailure(last.failures, (test) => failing.set(test, { count: (failing.get(test)?.count ?? 0) + 1, last }));
  }
  return failing;
}

async function judgeRuns(
  view: ReadView,
  configuration: Configuration,
  runs: readonly RunKey[],
  onlyUnexpected: boolean,
): Promise<Omit<Investigation, 'configuration' | 'runs'>> {
  const { tables, classifier } = view;
  const { suite, branch, uuid } = runs[0]!;
  const unexpected = await failingIn(view, runs, unexpectedFailures);
  const failing = onlyUnexpected ? unexpected : new Map([...unexpected, ...(await failingIn(view, runs, allFailures))]);
  const shown = [...failing].slice(0, MOST_TESTS);
  const names = new TestNames(tables, suite);
  await names.load(shown.map(([number]) => number));
  const places = shown.map(([number, { last }]) => ({ number, run: last }));
  const [results, reruns] = await Promise.all([resultsIn(tables, places), rerunResults(tables, runs, places)]);

  const failures = shown.flatMap(([number, { count }], at) => {
    const result = results[at];
    if (!result) return [];
    const message = typeof result.extras?.message === 'string' ? result.extras.message : undefined;
    return {
      test: names.of(number),
      failed_runs: count,
      actual: classifier.format(result.actual | (reruns[at]?.actual ?? 0)),
      expected: classifier.format(result.expected),
      message,
    };
  });
  if (failures.length === 0) return { failing_tests: 0, failures: [] };
  const { verdicts, mass_failure } = await verdictsOf(view, suite, {
    filter: filterOfConfiguration(configuration),
    // A pull request's earlier pushes are part of the change, so they excuse nothing.
    branch: branch.startsWith('pull/') ? DEFAULT_BRANCH : branchOf(branch),
    uuid: uuid - 1,
    failures: failures.map(({ test, actual }) => [test, actual]),
  });
  return {
    failing_tests: failing.size,
    failures: failures.map((failure) => ({ ...failure, ...verdicts[failure.test]! })),
    mass_failure,
  };
}
