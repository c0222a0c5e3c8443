import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ConfigurationAndSuite, RunUrls } from '@libs/api/ci-urls';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../shared/runs/run-selection';
import type { StreamedGroups } from '../shared/runs/stream-histories';
import { streamRunUrls } from './run-urls';

export class FindRunUrls extends Query<StreamedGroups<RunUrls, ConfigurationAndSuite>> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(FindRunUrls)
export class FindRunUrlsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindRunUrls): Promise<StreamedGroups<RunUrls, ConfigurationAndSuite>> {
    return streamRunUrls(await this.views.current(), parameters);
  }
}
