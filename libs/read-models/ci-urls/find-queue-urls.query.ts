import { Query, QueryHandler } from '@nestjs/cqrs';
import type { QueueUrl } from '@libs/api/ci-urls';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { ReadViews } from '../read-view';
import { linksIn, streamRunUrls } from './run-urls';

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
    const queues: QueueUrl[] = [];
    for await (const group of streamRunUrls(await this.views.current(), parameters)) {
      const url = (await linksIn(group, 'queue')).at(-1);
      if (url) queues.push({ configuration: group.configuration, url });
    }
    return queues;
  }
}
