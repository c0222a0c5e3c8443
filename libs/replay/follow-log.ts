import type { Position } from '@libs/event-log/event-log';
import { Projector } from '@libs/read-models/projector';
import type { OpenGeneration, RunnerContext } from './runner-context';
import { timeSlices } from './time-slice';

/** Bounds memory when a page of the log turns out to hold a great deal. */
const COMMIT_AT_CHANGES = 5000;

/**
 * Feeds a generation from its checkpoint on, until aborted or until a restore makes it a stranger to the log.
 * Yields its position at the start and after each commit.
 */
export async function* followLog(
  { journal, models }: RunnerContext,
  { info, generation }: OpenGeneration,
  sliceMs: number,
  signal: AbortSignal,
): AsyncIterable<Position> {
  const projector = new Projector(models, journal, generation, info.rules);
  const giveWay = timeSlices(sliceMs);
  let checkpoint = await generation.checkpoint();
  yield checkpoint.position;
  for await (const page of journal.log.subscribe(checkpoint.position, signal)) {
    for (const record of page) {
      await giveWay();
      if (signal.aborted) return;
      const event = await journal.decode(record);
      if (event?.type === 'RestoreStarted' && (await journal.identity()) !== info.logId) return;
      if (event) await projector.apply(event);
      if (record !== page.at(-1) && projector.batch.size < COMMIT_AT_CHANGES) continue;
      const next = { position: record.position, stream: record.stream, recordId: record.id };
      await generation.commit(projector.batch.drain(), checkpoint, next);
      checkpoint = next;
      yield next.position;
    }
  }
}
