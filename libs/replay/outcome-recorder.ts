import type { UploadProcessed } from '@libs/domain/events';
import { START } from '@libs/event-log/event-log';
import { unrecordedOutcomes } from '@libs/read-models/processing/processing.projection';
import type { ReadViews } from '@libs/read-models/read-view';

const AT_ONCE = 50;

/**
 * Records in the log how each upload was processed. Projections must not append, since a replay would repeat that, so
 * they list the outcomes in a table, and this works through the list.
 */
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
