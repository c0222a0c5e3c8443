import { setAsideEventText } from '@libs/api/status-wording';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, isEvent } from '@libs/event-log/journal';
import { Projector } from '@libs/read-models/projector';
import { isObject } from '@libs/support/json/values';
import type { OpenGeneration, RunnerContext } from './runner-context';
import { timeSlices } from './time-slice';

/** Bounds memory when a page of the log turns out to hold a great deal. */
const COMMIT_AT_CHANGES = 5000;
const UPLOADS_AHEAD = 3;

/**
 * Applies the log to a generation from its checkpoint on, until aborted or until a restore changes the log's identity.
 * Yields its position at the start and after each commit.
 */
export async function* followLog(
  { journal, models, uploads, watch, notify }: RunnerContext,
  { info, generation }: OpenGeneration,
  sliceMs: number,
  signal: AbortSignal,
): AsyncIterable<Position> {
  const projector = new Projector(models, journal, generation, info.rules, uploads, watch);
  const yieldIfDue = timeSlices(sliceMs);
  // After running out of memory, take one upload at a time, so that the next crash shows which is too large.
  const [uploadsAhead, commitAtChanges] = watch?.isShortOfMemory ? [0, 0] : [UPLOADS_AHEAD, COMMIT_AT_CHANGES];
  let checkpoint = await generation.checkpoint();
  yield checkpoint.position;
  for await (const page of journal.log.subscribe(checkpoint.position, signal)) {
    const decoded = await Promise.all(page.map((record) => journal.tryToDecode(record)));
    // Bodies are unpacked ahead. An upload that lacks one is left out here, and fails when it is applied.
    const upcoming = eventsOfType(decoded.filter(isEvent), 'UploadReceived').filter(({ data }) => isObject(data.body));
    let firstUnwritten = 0;
    for (const [index, record] of page.entries()) {
      await yieldIfDue();
      if (signal.aborted) return;
      const event = decoded[index];
      for (const upload of upcoming.slice(0, uploadsAhead)) uploads.prepare(upload);
      if (event === upcoming[0]) upcoming.shift();
      if (record.type === 'RestoreStarted' && (await journal.identity()) !== info.logId) return;
      const cause = isEvent(event) ? await projector.apply(event) : event && projector.setAside(record, event);
      if (cause) notify({ kind: 'warn', message: setAsideEventText({ ...record, cause }) });
      if (record !== page.at(-1) && projector.batch.size < commitAtChanges) continue;
      const next = { position: record.position, stream: record.stream, recordId: record.id };
      const eventIds = decoded
        .slice(firstUnwritten, index + 1)
        .filter(isEvent)
        .map(({ id }) => id);
      watch?.writing(eventIds, info.id);
      await generation.commit(projector.batch.drain(), checkpoint, next);
      watch?.written(eventIds, info.id);
      firstUnwritten = index + 1;
      checkpoint = next;
      yield next.position;
    }
  }
}
