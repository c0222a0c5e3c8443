import { Controller, Post, Query, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { NameDefaultBranch } from '@libs/commands/name-default-branch/name-default-branch.handler';
import { ReceiveUpload } from '@libs/commands/receive-upload/receive-upload.handler';
import { CommitDirectory } from '@libs/commands/register-commit/commit-directory';
import { PlaceCommit } from '@libs/commands/register-commit/place-commit.handler';
import { RestoreOrder } from '@libs/commands/register-commit/restore-order.handler';
import type { Commit } from '@libs/domain/commits/commit';
import type { Processing } from '@libs/domain/events';
import type { Run } from '@libs/domain/uploads/run';
import { pageOfRun } from '@libs/domain/uploads/run-address';
import type { ReportSummary } from '@libs/reports/read-reports';
import { nowInSeconds } from '@libs/support/clock';
import { digestOf } from '@libs/support/digest';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { INTEGER, listOf, named, objectOf, TEXT } from '../../http/openapi/schemas';
import { Text } from '../../http/parameters/parameter-types';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Metrics } from '../../runtime/health/metrics';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

/** Each may be a field of the form instead. */
class ReportParameters {
  @Text('Required') suite?: string;
  @Text('Required') repository?: string;
  @Text('Required: a hash, or a revision such as r1234') commit?: string;
  @Text("The commit's time, in seconds. Without it, the commit is looked up") commit_time?: string;
  @Text('Required with commit_time') branch?: string;
  @Text('How many commits of the branch came before it in the same second') commit_order?: string;
  @Text("The commit's author") author?: string;
  @Text("The author's address") email?: string;
  @Text("The commit's message") message?: string;
  @Text("The hashes of the commit's parents, separated by spaces") parents?: string;
  @Text("The hash of the branch's tip before the push") before?: string;
  @Text('The commits before it, nearest first: a JSON list of {hash, timestamp, parents, author, message}')
  ancestors?: string;
  @Text("The repository's default branch") default_branch?: string;
  @Text('Who says so: ci, which is the default, or checkout') default_branch_from?: string;
  @Text('Such as linux. Default: unknown') platform?: string;
  @Text('The OS version, such as 24.4. Default: 0') version?: string;
  @Text('Such as arm64. Default: unknown') architecture?: string;
  @Text('true or false') is_simulator?: string;
  @Text('Such as ubuntu') version_name?: string;
  @Text('Such as iPhone 12') model?: string;
  @Text('Such as debug or release') style?: string;
  @Text('Such as py312') flavor?: string;
  @Text('Separates runs, but not their histories') sdk?: string;
  @Text('When the run started, in seconds. Default: now') timestamp?: string;
  @Text('The address of the CI build') link?: string;
  @Text('The same for the jobs that were started together') attempt?: string;
  @Text('Tells the jobs of an attempt apart, so that none counts as a re-run of another') job?: string;
  @Text('When the files were written. Equal files are two runs if this differs') written?: string;
  @Text('What entries with one name are: retries or tests. By default that goes by their tool') repeats?: string;
  @Text('The names of reports that could not be read. The run then never counts as passing') unread?: string;
}

export interface ReportReceipt extends ReportSummary {
  status: 'ok';
  processing: Processing;
  run: Run;
  /** Where the run can be seen, on this server. */
  path: string;
}

const COUNTS = {
  distinct: INTEGER,
  passed: INTEGER,
  failed: INTEGER,
  errored: INTEGER,
  skipped: INTEGER,
  flaky: INTEGER,
};

@Controller('api/upload')
export class ReportsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly directory: CommitDirectory,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly metrics: Metrics,
  ) {}

  @Post('report')
  @Access('upload', 'reports')
  @ApiConsumes('application/octet-stream')
  @ApiBody({ description: 'One report, or a multipart form of several', schema: { type: 'string', format: 'binary' } })
  @Answers(
    "Upload one run as a test runner's reports",
    objectOf({
      ...COUNTS,
      status: TEXT,
      unlisted_passes: INTEGER,
      warnings: listOf(TEXT),
      processing: named('Processing'),
      run: objectOf({
        suite: TEXT,
        configuration: named('Configuration'),
        commits: listOf(named('Commit')),
        timestamp: INTEGER,
      }),
      path: TEXT,
    }),
  )
  async receive(@Query() _: ReportParameters, @Req() request: FastifyRequest): Promise<ReportReceipt> {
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
