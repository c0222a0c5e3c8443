import { Query, QueryHandler } from '@nestjs/cqrs';
import type { SuiteResult } from '@libs/api/results';
import { askedSubSuite } from '@libs/domain/results/sub-suites';
import { ReadViews } from '../read-view';
import { type RunParameters, selectionOf } from '../shared/runs/run-selection';
import { type StreamedGroups, streamHistories } from '../shared/runs/stream-histories';
import { subSuiteResults } from './sub-suite-results';
import { runSummaries } from './summaries.tables';

const DEFAULT_LIMIT = 1000;

export class FindSuiteResults extends Query<StreamedGroups<SuiteResult>> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { sub_suite?: string[] },
  ) {
    super();
  }
}

@QueryHandler(FindSuiteResults)
export class FindSuiteResultsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindSuiteResults): Promise<StreamedGroups<SuiteResult>> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    const subSuite = askedSubSuite(parameters.sub_suite);
    if (subSuite) return subSuiteResults(view, selection, suite, subSuite);
    return streamHistories(view.tables, selection, suite, {
      table: runSummaries,
      pick: ({ uuid, startTime, details, stats }) => ({ uuid, start_time: startTime, details, stats }),
    });
  }
}
