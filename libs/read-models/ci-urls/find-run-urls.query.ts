import { Query, QueryHandler } from '@nestjs/cqrs';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../shared/runs/run-selection';
import type { StreamedGroups } from '../shared/runs/stream-histories';
import { type RunUrls, streamRunUrls } from './run-urls';

export class FindRunUrls extends Query<StreamedGroups<RunUrls>> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(FindRunUrls)
export class FindRunUrlsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindRunUrls): Promise<StreamedGroups<RunUrls>> {
    return streamRunUrls(await this.views.current(), parameters);
  }
}
