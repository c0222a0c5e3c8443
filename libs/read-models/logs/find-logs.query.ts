import { Query, QueryHandler } from '@nestjs/cqrs';
import type { TestLog } from '@libs/api/results';
import { ReadViews } from '../read-view';
import { streamTestSlots } from '../shared/blocks/test-history';
import { type RunParameters, selectionOf } from '../shared/runs/run-selection';
import type { StreamedGroups } from '../shared/runs/stream-histories';
import { logBlocks, logInBlock } from './logs.projection';

const DEFAULT_LIMIT = 10;

export class FindLogs extends Query<StreamedGroups<TestLog>> {
  constructor(
    readonly suite: string,
    readonly test: string,
    readonly parameters: RunParameters,
  ) {
    super();
  }
}

@QueryHandler(FindLogs)
export class FindLogsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, test, parameters }: FindLogs): Promise<StreamedGroups<TestLog>> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    return streamTestSlots(view.tables, selection, { suite, test, table: logBlocks }, (row, slot) => {
      const log = logInBlock(row.packed, slot);
      return log === undefined ? undefined : { uuid: row.uuid, start_time: row.startTime, log };
    });
  }
}
