import { Query, QueryHandler } from '@nestjs/cqrs';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../runs/run-selection';
import { readRunUrls, type RunUrls } from './run-urls';

export class FindRunUrls extends Query<RunUrls[]> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(FindRunUrls)
export class FindRunUrlsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindRunUrls): Promise<RunUrls[]> {
    return readRunUrls(await this.views.current(), parameters);
  }
}
