import { Controller, Param, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { createBugDraft, listBugTrackers } from '@libs/api/bug-trackers';
import type { AnswerOf } from '@libs/api/declaring/route';
import { branchOf, partitionOf } from '@libs/domain/commits/branches';
import { uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { draftBug, landmarksOf, readBugRequest } from '@libs/integrations/bug-trackers/bug-draft';
import { newBugUrl } from '@libs/integrations/bug-trackers/bug-trackers';
import { FindCommits } from '@libs/read-models/commits/find-commits.query';
import { ReadViews } from '@libs/read-models/read-view';
import { emptyIf, NotFound, quote } from '@libs/support/errors';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { Integrations } from '../../runtime/settings/integrations';

@Controller()
export class BugTrackersController {
  constructor(
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly views: ReadViews,
    private readonly integrations: Integrations,
  ) {}

  @Serves(listBugTrackers)
  list(): string[] {
    return [...this.integrations.config.bugTrackers.keys()];
  }

  @Serves(createBugDraft)
  async draft(@Param('name') name: string, @Req() request: FastifyRequest): Promise<AnswerOf<typeof createBugDraft>> {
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
