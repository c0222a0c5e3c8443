import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { JsonObject } from '@libs/domain/json/values';
import { suitesToSearch } from '../catalogue/configurations';
import { ReadViews } from '../read-view';
import { readRuns } from '../runs/read-histories';
import type { RunKey } from '../runs/run-key';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { runSummaries, type SuiteResult } from './summaries.projection';

const DEFAULT_LIMIT = 30;

export interface SuiteOverview {
  suite: string;
  /** Without the sdk, which each run has. */
  configuration: Configuration;
  results: (Omit<SuiteResult, 'details'> & { sdk?: string })[];
}

export function overviewOfRun({
  uuid,
  startTime,
  sdk,
  stats,
}: RunKey & { stats: JsonObject }): SuiteOverview['results'][0] {
  return { uuid, start_time: startTime, sdk: sdk || undefined, stats };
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
        const results = rows.map(overviewOfRun);
        if (results.length > 0) overviews.push({ suite, configuration: one.configuration, results });
      }
      await nextTurn();
    }
    return overviews;
  }
}
