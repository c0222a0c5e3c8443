import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { JsonObject } from '@libs/domain/json/values';
import { readOne, type TableReader } from '@libs/read-store/read-store';
import { suitesToSearch } from '../catalogue/configurations';
import { forEachFailure } from '../failures/failure-list';
import { unexpectedFailures } from '../failures/failures.projection';
import { ReadViews } from '../read-view';
import { rerunResults, type TestInRun } from '../results/reruns';
import { readRuns } from '../runs/read-histories';
import type { RunKey } from '../runs/run-key';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { runSummaries, type SuiteResult } from './summaries.projection';

const DEFAULT_LIMIT = 30;
const MOST_FAILURES_RERUN = 1000;

export interface SuiteOverview {
  suite: string;
  /** Without the sdk, which each run has. */
  configuration: Configuration;
  results: (Omit<SuiteResult, 'details'> & {
    sdk?: string;
    /** Every test that it failed has been run again on that commit. */
    superseded?: true;
  })[];
}

/** The runs are one configuration's, oldest first. */
export function overviewOfRuns(
  tables: TableReader,
  runs: readonly (RunKey & { stats: JsonObject })[],
): Promise<SuiteOverview['results']> {
  const isSuperseded = async (run: RunKey): Promise<boolean> => {
    const places: TestInRun[] = [];
    const row = await readOne(tables, unexpectedFailures, run);
    if (row) forEachFailure(row.failures, (number) => places.push({ number, run }));
    return (
      places.length > 0 &&
      places.length <= MOST_FAILURES_RERUN &&
      (await rerunResults(tables, runs, places)).every(Boolean)
    );
  };
  return Promise.all(
    runs.map(async (run, at) => {
      const { uuid, startTime, sdk, stats } = run;
      const superseded =
        runs[at + 1]?.uuid === uuid && Number(stats.tests_unexpected_failed) > 0 && (await isSuperseded(run));
      return { uuid, start_time: startTime, sdk: sdk || undefined, stats, ...(superseded && { superseded }) };
    }),
  );
}

/** The latest runs of every suite and configuration. */
export class FindOverview extends Query<SuiteOverview[]> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(FindOverview)
export class FindOverviewHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindOverview): Promise<SuiteOverview[]> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    const overviews: SuiteOverview[] = [];
    for (const suite of suitesToSearch(selection.configurations, parameters.suite)) {
      for (const one of selection.configurations) {
        const rows = await readRuns(view.tables, selection, suite, one, runSummaries);
        const results = await overviewOfRuns(view.tables, rows);
        if (results.length > 0) overviews.push({ suite, configuration: one.configuration, results });
      }
      await nextTurn();
    }
    return overviews;
  }
}
