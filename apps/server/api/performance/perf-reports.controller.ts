import {
  type ArgumentsHost,
  Catch,
  Controller,
  type ExceptionFilter,
  ForbiddenException,
  Req,
  UnauthorizedException,
  UseFilters,
} from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type PerfReceipt, uploadPerfReports } from '@libs/api/perf-reports';
import { type Receipt, ReceiveUpload } from '@libs/commands/receive-upload/receive-upload.handler';
import { PerfError } from '@libs/reports/benchmarks/perf-error';
import { passwordOf } from '@libs/reports/benchmarks/perf-passwords';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound } from '@libs/support/errors';
import { ErrorFilter } from '../../http/error.filter';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { Metrics } from '../../runtime/health/metrics';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

const receiptOf = (status: string, processedRuns: number, description?: string): PerfReceipt => ({
  status,
  description,
  processedRuns,
  failureStored: false,
});

/** A bot that gave a password is refused in perf.webkit.org's way, and anyone else in the usual one. */
@Catch(UnauthorizedException, ForbiddenException)
class WrongPasswordFilter implements ExceptionFilter {
  constructor(private readonly bodies: RequestBodies) {}

  async catch(error: Error, host: ArgumentsHost): Promise<void> {
    const http = host.switchToHttp();
    const reports = await this.bodies.list(http.getRequest<FastifyRequest>()).catch(() => undefined);
    if (passwordOf(reports?.[0]) === undefined) return new ErrorFilter().catch(error, host);
    void http
      .getResponse<FastifyReply>()
      .status(200)
      .send(receiptOf('BuilderNotFound', 0, error.message));
  }
}

/** For WebKit's performance bots. */
@Controller()
@UseFilters(WrongPasswordFilter)
export class PerfReportsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly metrics: Metrics,
  ) {}

  @Serves(uploadPerfReports)
  async receive(@Req() request: FastifyRequest): Promise<PerfReceipt> {
    const reports = await this.bodies.list(request);
    if (!reports) return receiptOf('FailedToParseJSON', 0, 'The body must be a JSON list of reports');
    // Loaded only now, since the readers would slow every start.
    const { preparePerfReport } = await import('../../../../libs/commands/receive-upload/prepare-perf-report.js');
    const receipts: Receipt[] = [];
    try {
      for (const report of reports) {
        const upload = preparePerfReport(report);
        receipts.push(await this.commands.execute(new ReceiveUpload(upload, nowInSeconds())));
        this.metrics.countUpload(upload.body.size);
      }
      return receiptOf('OK', receipts.length);
    } catch (error) {
      if (!(error instanceof PerfError || error instanceof NotFound)) throw error;
      return receiptOf(
        error instanceof PerfError ? error.status : 'FailedToRecordCommit',
        receipts.length,
        error.message,
      );
    } finally {
      await this.writes.processingOf(receipts);
    }
  }
}
