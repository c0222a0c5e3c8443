import { Query, QueryHandler } from '@nestjs/cqrs';
import type { JsonObject } from '@libs/domain/json/values';
import { ReadViews } from '../read-view';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { type StreamedGroups, streamHistories } from '../runs/stream-histories';
import { runSummaries } from './summaries.projection';

const DEFAULT_LIMIT = 1000;

export interface SuiteResult {
  uuid: number;
  start_time: number;
  details: JsonObject;
  stats: JsonObject;
}

export class FindSuiteResults extends Query<StreamedGroups<SuiteResult>> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters,
  ) {
    super();
  }
}

@QueryHandler(FindSuiteResults)
export class FindSuiteResultsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindSuiteResults): Promise<StreamedGroups<SuiteResult>> {
    const view = await this.views.current();
    return streamHistories(view.tables, await selectionOf(view, parameters, DEFAULT_LIMIT), suite, {
      table: runSummaries,
      pick: ({ uuid, startTime, details, stats }) => ({ uuid, start_time: startTime, details, stats }),
    });
  }
}
