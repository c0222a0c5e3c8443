import { type Rules, rulesId } from '@libs/domain/classification/rules';
import type { ReadStore } from '@libs/read-store/read-store';
import { refuseNewerFormat } from '@libs/support/errors';

const NAME = 'manifest';
const FORMAT = 1;
const FINISHED_JOBS_KEPT = 10;

/** What a generation, which is one full set of read models, was made from. */
export interface GenerationInfo {
  id: string;
  logId: string;
  projectionsVersion: string;
  rules: Rules;
}

/** Work for the projector beside following the log. An automatic job replaces read models that cannot be served. */
export interface Job {
  id: string;
  kind: 'rebuild' | 'rollback' | 'dry-run' | 'automatic';
  rules: Rules;
  requestedAt: number;
  /** The generation that it fills, once it has one. */
  generation?: GenerationInfo;
  /** Past the point where it can be cancelled: the log may already name its rules. */
  isSwapping?: boolean;
}

export interface FinishedJob extends Pick<Job, 'id' | 'kind' | 'requestedAt'> {
  rulesId: string;
  state: 'done' | 'cancelled' | 'failed';
  error?: string;
}

/** Which generations the read store holds. Moving `live` is what swaps them. */
export interface Manifest {
  live?: GenerationInfo;
  /** Kept for a rollback. It stands still, and catches up when it is needed. */
  previous?: GenerationInfo;
  job?: Job;
  /** Newest first. */
  finished: FinishedJob[];
}

async function readVersioned(readStore: ReadStore): Promise<{ manifest: Manifest; version: number }> {
  const stored = await readStore.readControl<Manifest & { format: number }>(NAME);
  if (!stored) return { manifest: { finished: [] }, version: 0 };
  const { format, ...manifest } = stored.value;
  refuseNewerFormat('The manifest of the read store', format, FORMAT);
  return { manifest, version: stored.version };
}

export async function readManifest(readStore: ReadStore): Promise<Manifest> {
  return (await readVersioned(readStore)).manifest;
}

/** `change` is asked again if another process gets in between. It returns undefined to leave the manifest as it is. */
export async function changeManifest(
  readStore: ReadStore,
  change: (manifest: Manifest) => Manifest | undefined | Promise<Manifest | undefined>,
): Promise<Manifest> {
  for (;;) {
    const { manifest, version } = await readVersioned(readStore);
    const changed = await change(manifest);
    if (!changed) return manifest;
    if (await readStore.swapControl(NAME, version, { format: FORMAT, ...changed })) return changed;
  }
}

export function withJobEnded(manifest: Manifest, state: FinishedJob['state'], error?: string): Manifest {
  const { job, ...rest } = manifest;
  if (!job) return manifest;
  const ended = { id: job.id, kind: job.kind, requestedAt: job.requestedAt, rulesId: rulesId(job.rules), state, error };
  return { ...rest, finished: [ended, ...manifest.finished].slice(0, FINISHED_JOBS_KEPT) };
}

export function generationIds({ live, previous, job }: Manifest): string[] {
  return [live, previous, job?.generation].flatMap((generation) => generation?.id ?? []);
}
