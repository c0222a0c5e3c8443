import { Controller, Get, type HttpRedirectResponse, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { IntersectionType } from '@nestjs/swagger';
import { onlyLink } from '@libs/domain/uploads/ci-links';
import { FindQueueUrls, type QueueUrl } from '@libs/read-models/ci-urls/find-queue-urls.query';
import { FindRunUrls } from '@libs/read-models/ci-urls/find-run-urls.query';
import { linksIn } from '@libs/read-models/ci-urls/run-urls';
import { Access } from '../../http/access/access.decorator';
import { Answers, Redirects } from '../../http/openapi/answers.decorator';
import { groupsOf, listOf, named, NUMBER, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import {
  BranchParameter,
  ConfigurationParameters,
  LimitParameter,
  RunsParameters,
  SuiteParameter,
} from '../../http/parameters/parameter-groups';
import { redirectTo } from '../../http/redirect';
import { groupsAsJson } from '../../http/streamed-answers';

class QueueParameters extends IntersectionType(
  ConfigurationParameters,
  SuiteParameter,
  BranchParameter,
  LimitParameter,
) {}

class UrlsParameters extends IntersectionType(RunsParameters, SuiteParameter) {}

@Controller()
@Access('read')
export class CiUrlsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('api/urls')
  @Answers(
    'The CI links of runs, oldest first; the newest 100 by default',
    groupsOf(objectOf(RUN_PLACE, { end_time: NUMBER, queue: TEXT, build: TEXT, worker: TEXT }), 'urls'),
  )
  async runs(@Query() parameters: UrlsParameters): Promise<StreamableFile> {
    return groupsAsJson(await this.queries.execute(new FindRunUrls(parameters)), 'urls');
  }

  @Get(['api/urls/queue', 'api/url/queue'])
  @Answers(
    'The CI queue of each configuration and suite',
    listOf(objectOf({ configuration: named('Configuration'), url: TEXT })),
  )
  queues(@Query() parameters: QueueParameters): Promise<QueueUrl[]> {
    return this.queries.execute(new FindQueueUrls(parameters));
  }

  @Get('urls/queue')
  @Redirects('The one CI queue that matches')
  async toQueue(@Query() parameters: QueueParameters): Promise<HttpRedirectResponse> {
    return redirectTo(onlyLink('queue', parameters, await this.queues(parameters)));
  }

  @Get('urls/build')
  @Redirects('The one CI build that matches')
  toBuild(@Query() parameters: UrlsParameters): Promise<HttpRedirectResponse> {
    return this.redirect('build', parameters);
  }

  @Get('urls/worker')
  @Redirects('The one CI worker that matches')
  toWorker(@Query() parameters: UrlsParameters): Promise<HttpRedirectResponse> {
    return this.redirect('worker', parameters);
  }

  private async redirect(kind: 'build' | 'worker', parameters: UrlsParameters): Promise<HttpRedirectResponse> {
    const candidates: QueueUrl[] = [];
    for await (const group of await this.queries.execute(new FindRunUrls(parameters))) {
      // Two are enough to tell that there is more than one.
      for (const url of (await linksIn(group, kind)).slice(0, 2))
        candidates.push({ configuration: group.configuration, url });
    }
    return redirectTo(onlyLink(kind, parameters, candidates));
  }
}
