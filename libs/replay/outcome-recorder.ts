import type { UploadProcessed } from '@libs/domain/events';
import { START } from '@libs/event-log/event-log';
import { unrecordedOutcomes } from '@libs/read-models/processing/processing.projection';
import type { ReadViews } from '@libs/read-models/read-view';

const AT_ONCE = 50;

/** Works through the live generation's list of outcomes that the log does not tell of yet. */
export class OutcomeRecorder {
  private done = { generationId: '', position: START };

  constructor(
    private readonly views: ReadViews,
    private readonly record: (stream: string, outcome: UploadProcessed['data']) => Promise<void>,
  ) {}

  async recordAll(): Promise<void> {
    const { generationId, tables } = await this.views.current();
    const after = this.done.generationId === generationId ? this.done.position : START;
    for await (const page of tables.scan(unrecordedOutcomes, { min: after })) {
      const rows = page.filter(({ position }) => position > after);
      while (rows.length > 0) {
        const some = rows.splice(0, AT_ONCE);
        await Promise.all(some.map(({ stream, outcome }) => this.record(stream, outcome)));
        this.done = { generationId, position: some.at(-1)!.position };
      }
    }
  }
}
