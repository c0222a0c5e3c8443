import { Controller, type HttpRedirectResponse } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { findQueueUrls, findRunUrls, goToBuild, goToQueue, goToWorker, type QueueUrl } from '@libs/api/ci-urls';
import type { QueryOf } from '@libs/api/declaring/route';
import { onlyLink } from '@libs/domain/uploads/ci-links';
import { FindQueueUrls } from '@libs/read-models/ci-urls/find-queue-urls.query';
import { FindRunUrls } from '@libs/read-models/ci-urls/find-run-urls.query';
import { linksIn } from '@libs/read-models/ci-urls/run-urls';
import { redirectTo } from '../../http/redirect';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { groupsAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class CiUrlsController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(findRunUrls)
  async runs(@RouteQuery() parameters: QueryOf<typeof findRunUrls>): Promise<StreamedAnswer<typeof findRunUrls>> {
    return groupsAsJson(await this.queries.execute(new FindRunUrls(parameters)), 'urls');
  }

  @Serves(findQueueUrls)
  queues(@RouteQuery() parameters: QueryOf<typeof findQueueUrls>): Promise<QueueUrl[]> {
    return this.queries.execute(new FindQueueUrls(parameters));
  }

  @Serves(goToQueue)
  async toQueue(@RouteQuery() parameters: QueryOf<typeof goToQueue>): Promise<HttpRedirectResponse> {
    return redirectTo(onlyLink('queue', parameters, await this.queues(parameters)));
  }

  @Serves(goToBuild)
  toBuild(@RouteQuery() parameters: QueryOf<typeof goToBuild>): Promise<HttpRedirectResponse> {
    return this.redirect('build', parameters);
  }

  @Serves(goToWorker)
  toWorker(@RouteQuery() parameters: QueryOf<typeof goToWorker>): Promise<HttpRedirectResponse> {
    return this.redirect('worker', parameters);
  }

  private async redirect(
    kind: 'build' | 'worker',
    parameters: QueryOf<typeof findRunUrls>,
  ): Promise<HttpRedirectResponse> {
    const candidates: QueueUrl[] = [];
    for await (const group of await this.queries.execute(new FindRunUrls(parameters))) {
      // Two are enough to tell that there is more than one.
      for (const url of (await linksIn(group, kind)).slice(0, 2))
        candidates.push({ configuration: group.configuration, url });
    }
    return redirectTo(onlyLink(kind, parameters, candidates));
  }
}
