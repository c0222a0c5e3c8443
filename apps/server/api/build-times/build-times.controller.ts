import { Controller, Param, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { readVerdictQuestion } from '@libs/analysis/verdicts/question';
import { type BaseBuild, findBaseBuild, findBuildProfiles, findBuildTimes } from '@libs/api/build-times';
import type { QueryOf } from '@libs/api/declaring/route';
import { readBuildKind } from '@libs/domain/build-times/read-build-profile';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { Journal } from '@libs/event-log/journal';
import { FindBuildProfiles } from '@libs/read-models/build-times/find-build-profiles.query';
import { FindBuildTimes } from '@libs/read-models/build-times/find-build-times.query';
import { FindBaseBuild } from '@libs/read-models/verdicts/find-base-build.query';
import { Freshness } from '@libs/replay/freshness';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class BuildTimesController {
  constructor(
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly journal: Journal,
    private readonly freshness: Freshness,
  ) {}

  @Serves(findBuildTimes)
  async times(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findBuildTimes>,
  ): Promise<StreamedAnswer<typeof findBuildTimes>> {
    return listAsJson(await this.queries.execute(new FindBuildTimes(unescapeName(suite), parameters)));
  }

  @Serves(findBuildProfiles)
  async profiles(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findBuildProfiles>,
  ): Promise<StreamedAnswer<typeof findBuildProfiles>> {
    return listAsJson(await this.queries.execute(new FindBuildProfiles(unescapeName(suite), parameters)));
  }

  @Serves(findBaseBuild)
  async base(@Param('suite') suite: string, @Req() request: FastifyRequest): Promise<BaseBuild> {
    const { kind = 'clean', ...place } = await this.bodies.fields(request);
    const question = readVerdictQuestion({ ...place, failures: {} });
    const query = new FindBaseBuild(unescapeName(suite), question, readBuildKind(kind, 'kind'));
    const stale = await this.freshness.catchUpWith(this.journal.log);
    return { ...(await this.queries.execute(query)), stale };
  }
}
