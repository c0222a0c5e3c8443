import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Receipt } from '@libs/commands/receive-upload/receive-upload.handler';
import type { Processing } from '@libs/domain/events';
import { type Position, START } from '@libs/event-log/event-log';
import { FindProcessing } from '@libs/read-models/processing/find-processing.query';
import { everyStep, READ_MODELS } from '@libs/read-models/read-models';
import { LiveViews } from '@libs/replay/live-views';
import { Unavailable } from '@libs/support/errors';

const TIMEOUT_MS = 10_000;
const QUEUED = everyStep(READ_MODELS, { status: 'Queued' });
const RETRACTED: Processing = {
  'suite-results': { status: 'ok', description: 'This run has been retracted, and stays so' },
};

/** Holds a write's answer until queries see it. This also slows uploaders down when the projector is behind. */
@Injectable()
export class ReadYourWrites {
  constructor(
    private readonly views: LiveViews,
    private readonly queries: QueryBus,
  ) {}

  waitFor(position: Position): Promise<boolean> {
    return this.views.reach(position, TIMEOUT_MS);
  }

  /** The uploads are safe in the log by now, so a failure on the read side means `Queued`, never an error. */
  async processingOf(receipts: readonly Receipt[]): Promise<Processing[]> {
    try {
      if (await this.waitFor(receipts.reduce((last, { position }) => (position > last ? position : last), START))) {
        const outcomes = await this.queries.execute(new FindProcessing(receipts.map(({ causeId }) => causeId)));
        return outcomes.map((outcome, index) =>
          receipts[index]!.isRetracted ? { ...outcome, ...RETRACTED } : (outcome ?? QUEUED),
        );
      }
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
    }
    return receipts.map(() => QUEUED);
  }
}
