import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { ReadViews } from '../read-view';
import { readRunUrls, type RunUrls } from './run-urls';

export interface QueueUrl {
  configuration: RunUrls['configuration'];
  url: string;
}

/** The queue of the newest run that has one, so that a retracted run takes its queue with it. */
export class FindQueueUrls extends Query<QueueUrl[]> {
  constructor(readonly parameters: ConfigurationFilter & { suite?: string[]; branch?: string[]; limit?: number }) {
    super();
  }
}

@QueryHandler(FindQueueUrls)
export class FindQueueUrlsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindQueueUrls): Promise<QueueUrl[]> {
    return (await readRunUrls(await this.views.current(), parameters)).flatMap(({ configuration, urls }) => {
      const url = urls.findLast(({ queue }) => queue)?.queue;
      return url ? [{ configuration, url }] : [];
    });
  }
}
