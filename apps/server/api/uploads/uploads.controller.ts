import { Controller, Req, StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import { exportUploads, findUploads, type ListedUpload, reprocessUploads, uploadRun } from '@libs/api/uploads';
import { type Receipt, ReceiveUpload } from '@libs/commands/receive-upload/receive-upload.handler';
import { RestoreOrder } from '@libs/commands/register-commit/restore-order.handler';
import { RequestReprocessing } from '@libs/commands/request-reprocessing/request-reprocessing.handler';
import type { Processing } from '@libs/domain/events';
import type { Run } from '@libs/domain/uploads/run';
import { ExportUploads } from '@libs/read-models/runs/export-uploads.query';
import { FindUploads } from '@libs/read-models/runs/find-uploads.query';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound, quote } from '@libs/support/errors';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { asJsonOf, type StreamedAnswer } from '../../http/streamed-answers';
import { Metrics } from '../../runtime/health/metrics';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';
import { uploadsAsJson, uploadsAsNdjson } from './uploads-json';

const REPROCESSED_AT_ONCE = 50;

@Controller()
export class UploadsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
    private readonly metrics: Metrics,
  ) {}

  @Serves(uploadRun)
  async receive(@Req() request: FastifyRequest): Promise<AnswerOf<typeof uploadRun>> {
    const upload = await this.bodies.prepared(request, 'upload');
    const idempotencyKey = request.headers['idempotency-key']?.toString();
    const receipt = await this.commands.execute(new ReceiveUpload(upload, nowInSeconds(), idempotencyKey));
    this.metrics.countUpload(upload.body.size);
    const [processing] = await this.writes.processingOf([receipt]);
    await this.commands.execute(new RestoreOrder(receipt.run.commits));
    return { status: 'ok', processing: { ...withSubSuiteStep(processing!), ...this.remarkOn(upload.master) } };
  }

  @Serves(findUploads)
  async find(@RouteQuery() parameters: QueryOf<typeof findUploads>): Promise<StreamedAnswer<typeof findUploads>> {
    return asJsonOf<ListedUpload[]>(uploadsAsJson(await this.queries.execute(new FindUploads(parameters))));
  }

  @Serves(exportUploads)
  async export(): Promise<StreamableFile> {
    return uploadsAsNdjson(await this.queries.execute(new ExportUploads()));
  }

  @Serves(reprocessUploads)
  async reprocess(
    @RouteQuery() parameters: QueryOf<typeof reprocessUploads>,
  ): Promise<AnswerOf<typeof reprocessUploads>> {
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
