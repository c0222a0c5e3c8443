import { setAsideEventText } from '@libs/api/status-wording';
import { RULES_STREAM, type RulesAdopted, type RulesRolledBack } from '@libs/domain/events';
import { type Position, START } from '@libs/event-log/event-log';
import { eventsOfType } from '@libs/event-log/journal';
import { setAsideEvents } from '@libs/read-models/set-aside/set-aside-events';
import { setAsideUploads } from '@libs/read-models/set-aside/set-aside.tables';
import { readAll } from '@libs/read-store/read-store';
import { followLog } from './follow-log';
import { progressReporter } from './job-progress';
import { changeManifest, type Job, withJobEnded } from './manifest';
import type { OpenGeneration, RunnerContext } from './runner-context';
import { SLICE_MS } from './time-slice';

/** The live generation is stopped once the new one has reached a head of the log that is at most this old. */
const CAUGHT_UP_MS = 1000;

export interface LiveFollower extends OpenGeneration {
  stop(): Promise<void>;
}

/**
 * Fills a job's generation beside the live one, and swaps them. The last stretch is done with the live one stopped,
 * so that no upload that a client has seen in the old generation is missing from the new.
 */
export async function runBuildJob(
  context: RunnerContext,
  job: Job,
  target: OpenGeneration,
  live: LiveFollower | undefined,
  signal: AbortSignal,
): Promise<void> {
  const { log } = context;
  const report = progressReporter(context.readStore, job.id);
  let pass = { end: await log.head(), startedAt: performance.now(), isLast: false };
  const hasFinished = async (position: Position): Promise<boolean> => {
    while (position >= pass.end && !pass.isLast) {
      const isLast = performance.now() - pass.startedAt < CAUGHT_UP_MS;
      if (isLast) await live?.stop();
      pass = { end: await log.head(), startedAt: performance.now(), isLast };
    }
    return position >= pass.end;
  };
  for await (const position of followLog(context, target, SLICE_MS.job, signal)) {
    if (await hasFinished(position)) return swap(context, job, target, live);
    await report(log.distance(START, position), log.distance(START, pass.end));
  }
}

/** Each step can be repeated, so a crash anywhere in it ends with the swap made once. */
async function swap(context: RunnerContext, job: Job, target: OpenGeneration, live?: OpenGeneration): Promise<void> {
  const { readStore, notify } = context;
  const refusal = live && !job.isSwapping ? await reasonNotToSwap(target, live) : undefined;
  const { job: decided } = await changeManifest(readStore, (manifest) => {
    if (manifest.job?.generation?.id !== target.info.id || manifest.job.id !== job.id) return undefined;
    return refusal ? withJobEnded(manifest, 'failed', refusal) : { ...manifest, job: { ...job, isSwapping: true } };
  });
  if (decided?.id !== job.id || decided.generation?.id !== target.info.id) return;
  if (job.kind !== 'automatic') await recordRules(context, job);
  await changeManifest(readStore, (manifest) =>
    manifest.job?.id === job.id && manifest.job.generation?.id === target.info.id
      ? { ...withJobEnded(manifest, 'done'), live: target.info, previous: manifest.live }
      : undefined,
  );
  notify({ kind: 'info', message: `Generation ${target.info.id} of the read models is live` });
}

/** A new generation must not replace the live one if it had to skip events or uploads that the live one applied. */
async function reasonNotToSwap(target: OpenGeneration, live: OpenGeneration): Promise<string | undefined> {
  const { position: seenByBoth } = await live.generation.checkpoint();
  const known = new Set((await readAll(live.generation, setAsideEvents)).map(({ position }) => position));
  const event = (await readAll(target.generation, setAsideEvents)).find(
    ({ position }) => position <= seenByBoth && !known.has(position),
  );
  if (event)
    return `It lacks an event that the live read models have, so nothing was swapped. ${setAsideEventText(event)}`;
  const before = await readAll(live.generation, setAsideUploads);
  const after = (await readAll(target.generation, setAsideUploads)).filter(({ position }) => position <= seenByBoth);
  if (after.length <= before.length) return undefined;
  const { upload } = after.find(({ stream }) => !before.some((row) => row.stream === stream)) ?? after[0]!;
  return `It set aside ${after.length} uploads, against ${before.length} now, so nothing was swapped. Upload ${upload.id}: ${upload.cause}`;
}

async function recordRules({ journal }: RunnerContext, { id: jobId, kind, rules }: Job): Promise<void> {
  const data = { jobId, rules };
  const event: RulesAdopted | RulesRolledBack =
    kind === 'rollback' ? { type: 'RulesRolledBack', data } : { type: 'RulesAdopted', data };
  await journal.decide<RulesAdopted | RulesRolledBack>(
    RULES_STREAM,
    (history) => eventsOfType(history, event.type).find((earlier) => earlier.data.jobId === jobId) ?? event,
  );
}
