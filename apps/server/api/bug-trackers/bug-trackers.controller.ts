import { Controller, Get, Param, Put, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBody } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { branchOf, partitionOf } from '@libs/domain/commits/branches';
import { uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { draftBug, landmarksOf, readBugRequest } from '@libs/integrations/bug-trackers/bug-draft';
import { newBugUrl } from '@libs/integrations/bug-trackers/bug-trackers';
import { FindCommits } from '@libs/read-models/commits/find-commits.query';
import { ReadViews } from '@libs/read-models/read-view';
import { emptyIf, NotFound, quote } from '@libs/support/errors';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, BOOLEAN, listOf, objectOf, TEXT } from '../../http/openapi/schemas';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Integrations } from '../../runtime/settings/integrations';

/** As upstream's do, these routes pass over any query. */
@Controller('api/bug-trackers')
@Access('read')
export class BugTrackersController {
  constructor(
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly views: ReadViews,
    private readonly integrations: Integrations,
  ) {}

  @Get()
  @Answers('The names of the bug trackers', listOf(TEXT))
  list(): string[] {
    return [...this.integrations.config.bugTrackers.keys()];
  }

  @Put(':name/create-bug')
  @ApiBody({
    schema: objectOf(
      { suite: TEXT, selectedRows: listOf(objectOf({ config: ANY_OBJECT, results: listOf(ANY_OBJECT) })) },
      { test: TEXT, project: TEXT, branch: TEXT, willFilterExpected: BOOLEAN },
    ),
  })
  @Answers(
    "The address of the tracker's form for a new bug, filled in. Nothing is filed",
    objectOf({ url: TEXT, newWindow: BOOLEAN }),
  )
  async draft(@Param('name') name: string, @Req() request: FastifyRequest): Promise<{ url: string; newWindow: true }> {
    const { bugTrackers, publicUrl = `${request.protocol}://${request.host}` } = this.integrations.config;
    const tracker = bugTrackers.get(name);
    if (!tracker) throw new NotFound(`There is no bug tracker ${quote(name)}`);
    const bug = readBugRequest(await this.bodies.fields(request), (await this.views.current()).classifier);
    const uuid = bug.rows.flatMap((row) => Object.values(landmarksOf(row))).filter((place) => place !== undefined);
    const commits = await this.queries
      .execute(
        new FindCommits({
          uuid,
          project: bug.project,
          branch: bug.branch ? [branchOf(partitionOf(bug.branch))] : undefined,
        }),
      )
      .catch((error: unknown) => emptyIf(NotFound, error));
    const names = new Map(commits.map((commit) => [uuidOf(commit), commitName(commit)]));
    return { url: newBugUrl(tracker, draftBug(bug, names, publicUrl)), newWindow: true };
  }
}
