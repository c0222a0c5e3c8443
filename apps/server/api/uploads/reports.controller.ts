import { Controller, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { type ReportReceipt, uploadReports } from '@libs/api/reports';
import { NameDefaultBranch } from '@libs/commands/name-default-branch/name-default-branch.handler';
import { ReceiveUpload } from '@libs/commands/receive-upload/receive-upload.handler';
import { CommitDirectory } from '@libs/commands/register-commit/commit-directory';
import { PlaceCommit } from '@libs/commands/register-commit/place-commit.handler';
import { RestoreOrder } from '@libs/commands/register-commit/restore-order.handler';
import type { Commit } from '@libs/domain/commits/commit';
import type { Run } from '@libs/domain/uploads/run';
import { pageOfRun } from '@libs/domain/uploads/run-address';
import { nowInSeconds } from '@libs/support/clock';
import { digestOf } from '@libs/support/digest';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { Metrics } from '../../runtime/health/metrics';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class ReportsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly directory: CommitDirectory,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly metrics: Metrics,
  ) {}

  @Serves(uploadReports)
  async receive(@Req() request: FastifyRequest): Promise<ReportReceipt> {
    const { reported, push, defaultBranch, summary, ...upload } = await this.bodies.prepared(request, 'reports');
    if (reported) upload.header.commits = [await this.commands.execute(new PlaceCommit(reported, push))];
    if (reported && defaultBranch)
      await this.commands.execute(new NameDefaultBranch({ repository: reported.repository_id, ...defaultBranch }));
    // The same request is the same run, so that `curl --retry` is safe without further ado.
    const { suite, configuration } = upload.header;
    const retryKey = digestOf(
      request.headers['idempotency-key'],
      suite,
      configuration,
      reported ?? upload.header.commits,
      upload.body.resultsDigest,
    );
    const { run, ...receipt } = await this.commands.execute(new ReceiveUpload(upload, nowInSeconds(), retryKey));
    this.metrics.countUpload(upload.body.size);
    const [processing] = await this.writes.processingOf([receipt]);
    await this.commands.execute(new RestoreOrder(run.commits));
    const placed = await this.inItsPlace(run);
    return { status: 'ok', ...summary, processing: processing!, run: placed, path: pageOfRun(placed) };
  }

  private async inItsPlace(run: Run): Promise<Run> {
    const inPlace = async (commit: Commit): Promise<Commit> =>
      commit.parents ? commit : ((await this.directory.placesOf(commit))?.current ?? commit);
    return { ...run, commits: await Promise.all(run.commits.map(inPlace)) };
  }
}
