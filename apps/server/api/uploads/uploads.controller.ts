import { Controller, Get, Post, Query, Req, StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, ApiHeader, IntersectionType } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { type Receipt, ReceiveUpload } from '@libs/commands/receive-upload/receive-upload.handler';
import { RestoreOrder } from '@libs/commands/register-commit/restore-order.handler';
import { RequestReprocessing } from '@libs/commands/request-reprocessing/request-reprocessing.handler';
import type { Processing } from '@libs/domain/events';
import type { Run } from '@libs/domain/uploads/run';
import { ExportUploads } from '@libs/read-models/runs/export-uploads.query';
import { FindUploads } from '@libs/read-models/runs/find-uploads.query';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound, quote } from '@libs/support/errors';
import { Access } from '../../http/access/access.decorator';
import { Answers, Sends } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, INTEGER, listOf, mapOf, named, NUMBER, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters, RunsByCommitParameters, SuiteParameter } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Metrics } from '../../runtime/health/metrics';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';
import { uploadsAsJson, uploadsAsNdjson } from './uploads-json';

class UploadsParameters extends IntersectionType(RunsByCommitParameters, SuiteParameter) {}

const REPROCESSED_AT_ONCE = 50;

const RUN = { configuration: named('Configuration'), suite: TEXT, commits: listOf(named('Commit')) };
const TEST_RESULTS = objectOf(
  { results: mapOf(ANY_OBJECT) },
  { details: { ...ANY_OBJECT, nullable: true }, run_stats: { ...ANY_OBJECT, nullable: true } },
);
const UPLOAD = objectOf(
  { ...RUN, commits: listOf({ anyOf: [named('Commit'), named('PartialCommit')] }), test_results: TEST_RESULTS },
  { timestamp: NUMBER, skipped: listOf(TEXT), api_key: TEXT },
);

@Controller('api/upload')
export class UploadsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
    private readonly metrics: Metrics,
  ) {}

  @Post()
  @Access('upload', 'upload')
  @ApiBody({ schema: UPLOAD })
  @ApiHeader({
    name: 'Idempotency-Key',
    required: false,
    description: 'Makes an upload without a timestamp safe to repeat',
  })
  @Answers('Upload one run', objectOf({ status: TEXT, processing: named('Processing') }))
  async receive(
    @Query() _: NoParameters,
    @Req() request: FastifyRequest,
  ): Promise<{ status: 'ok'; processing: Processing }> {
    const upload = await this.bodies.prepared(request, 'upload');
    const idempotencyKey = request.headers['idempotency-key']?.toString();
    const receipt = await this.commands.execute(new ReceiveUpload(upload, nowInSeconds(), idempotencyKey));
    this.metrics.countUpload(upload.body.size);
    const [processing] = await this.writes.processingOf([receipt]);
    await this.commands.execute(new RestoreOrder(receipt.run.commits));
    return { status: 'ok', processing: { ...withSubSuiteStep(processing!), ...this.remarkOn(upload.master) } };
  }

  @Get()
  @Access('read')
  @Answers(
    'Uploads, newest first; 100 by default',
    listOf(objectOf({ ...RUN, timestamp: INTEGER, test_results: TEST_RESULTS })),
  )
  async find(@Query() parameters: UploadsParameters): Promise<StreamableFile> {
    return uploadsAsJson(await this.queries.execute(new FindUploads(parameters)));
  }

  @Get('export')
  @Access('read')
  @Sends('Every upload that queries show, one on each line, in the order of arrival', 'application/x-ndjson')
  async export(@Query() _: NoParameters): Promise<StreamableFile> {
    return uploadsAsNdjson(await this.queries.execute(new ExportUploads()));
  }

  @Post('process')
  @Access('upload', 'fields')
  @Answers('Process uploads again', listOf(objectOf({ ...RUN, timestamp: INTEGER, processing: named('Processing') })))
  async reprocess(@Query() parameters: UploadsParameters): Promise<(Run & { processing: Processing })[]> {
    const uploads = await this.queries.execute(new FindUploads(parameters));
    if (uploads.length === 0) throw new NotFound('No upload matches the query');
    const runs: Run[] = [];
    const receipts: Receipt[] = [];
    // Appends that are made together share one wait for the disk.
    while (uploads.length > 0) {
      const some = uploads.splice(0, REPROCESSED_AT_ONCE);
      for (const upload of some) runs.push((await upload.load()).run);
      const requests = some.map(({ stream, partition }) =>
        this.commands.execute(new RequestReprocessing(stream, partition, nowInSeconds())),
      );
      receipts.push(...(await Promise.all(requests)));
    }
    const outcomes = await this.writes.processingOf(receipts);
    return runs.map((run, index) => ({ ...run, processing: withSubSuiteStep(outcomes[index]!) }));
  }

  /** No projection can say this, since a replay must not depend on the configuration. */
  private remarkOn(master: string | undefined): Processing {
    if (master === undefined || this.integrations.config.buildbotMasters.has(master)) return {};
    const description = `The run has no CI links: it has no details.link, and ${quote(master)} is not among the server's buildbotMasters`;
    return { 'ci-urls': { status: 'error', description } };
  }
}

/** Upstream stores each folder's totals in a step of its own. Here they are counted from the tests' results when asked for. */
function withSubSuiteStep(processing: Processing): Processing {
  const results = processing['test-results'];
  return results
    ? { ...processing, 'sub-suite-results': results.status === 'ok' ? { status: 'ok' } : results }
    : processing;
}
