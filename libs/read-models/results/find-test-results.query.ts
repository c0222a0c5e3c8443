import { Query, QueryHandler } from '@nestjs/cqrs';
import type { TestResult } from '@libs/api/results';
import type { Classifier } from '@libs/domain/classification/classifier';
import { ReadViews } from '../read-view';
import type { StoredResult } from '../shared/blocks/block-format';
import { streamTestHistory } from '../shared/blocks/test-history';
import type { RunPlace } from '../shared/runs/run-key';
import { type RunParameters, selectionOf } from '../shared/runs/run-selection';
import type { StreamedGroups } from '../shared/runs/stream-histories';

const DEFAULT_LIMIT = 1000;

export class FindTestResults extends Query<StreamedGroups<TestResult>> {
  constructor(
    readonly suite: string,
    readonly test: string,
    readonly parameters: RunParameters,
  ) {
    super();
  }
}

@QueryHandler(FindTestResults)
export class FindTestResultsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(query: FindTestResults): Promise<StreamedGroups<TestResult>> {
    const view = await this.views.current();
    const selection = await selectionOf(view, query.parameters, DEFAULT_LIMIT);
    return streamTestHistory(view.tables, selection, query, (result, run) =>
      testResultOf(result, run, view.classifier),
    );
  }
}

export function testResultOf(
  { actual, expected, time, extras }: StoredResult,
  { uuid, startTime }: RunPlace,
  classifier: Classifier,
): TestResult {
  const row: TestResult = {
    uuid,
    start_time: startTime,
    actual: classifier.format(actual),
    expected: classifier.format(expected),
  };
  if (time !== undefined) row.time = time;
  return extras ? { ...extras, ...row } : row;
}
