import type { Position } from '@libs/event-log/event-log';
import type { Journal } from '@libs/event-log/journal';
import type { Projector } from '@libs/read-models/projector';
import type { Generation } from '@libs/read-store/read-store';

/** Bounds memory when a page of the log turns out to hold a great deal. */
const COMMIT_AT_CHANGES = 5000;

/** Feeds a generation from its checkpoint on, until aborted. Yields its position at the start and after each commit. */
export async function* followLog(
  journal: Journal,
  generation: Generation,
  projector: Projector,
  signal: AbortSignal,
): AsyncIterable<Position> {
  let checkpoint = await generation.checkpoint();
  yield checkpoint.position;
  for await (const page of journal.log.subscribe(checkpoint.position, signal)) {
    for (const record of page) {
      const event = await journal.decode(record);
      if (event) await projector.apply(event);
      if (record !== page.at(-1) && projector.batch.size < COMMIT_AT_CHANGES) continue;
      const next = { position: record.position, stream: record.stream, recordId: record.id };
      await generation.commit(projector.batch.drain(), checkpoint, next);
      checkpoint = next;
      yield next.position;
      if (signal.aborted) return;
    }
  }
}
