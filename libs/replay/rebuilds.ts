import type { RebuildStatus } from '@libs/api/rebuilds';
import { type Rules, rulesId } from '@libs/domain/classification/rules';
import type { Journal } from '@libs/event-log/journal';
import type { ReadStore } from '@libs/read-store/read-store';
import { nowInSeconds } from '@libs/support/clock';
import { Conflict, NotFound, quote } from '@libs/support/errors';
import { newId } from '@libs/support/ids';
import { readProgress, readReport } from './job-progress';
import { changeManifest, type Job, type Manifest, readManifest, withJobEnded } from './manifest';

export interface RebuildRequest {
  /** Asking again with the same id starts nothing new. */
  id?: string;
  kind: Exclude<Job['kind'], 'automatic'>;
  /** By default, the rules in force. */
  rules?: Rules;
}

/** Lets any process hand the projector a job, watch it and cancel it. */
export class Rebuilds {
  constructor(
    private readonly journal: Journal,
    private readonly readStore: ReadStore,
  ) {}

  async start({ id = newId(), kind, rules }: RebuildRequest): Promise<RebuildStatus> {
    await this.journal.refuseWhileRestoring();
    await changeManifest(this.readStore, async (manifest) => {
      if (manifest.job?.id === id || manifest.finished.some((job) => job.id === id)) return undefined;
      if (manifest.job) {
        throw new Conflict(
          `Another rebuild is under way (${manifest.job.kind}, id ${manifest.job.id}). Wait for it, or cancel it`,
        );
      }
      const { inForce, before } = await this.journal.rulesHistory();
      const chosen = kind === 'rollback' ? before : (rules ?? inForce);
      if (!chosen) throw new Conflict('There is no rebuild to roll back');
      return { ...manifest, job: { id, kind, rules: chosen, requestedAt: nowInSeconds() } };
    });
    return this.statusOf(id);
  }

  async cancel(id: string): Promise<RebuildStatus> {
    await changeManifest(this.readStore, (manifest) => {
      if (manifest.job?.id !== id) return undefined;
      if (manifest.job.kind === 'automatic')
        throw new Conflict('This rebuild cannot be cancelled: no read can be served without it');
      if (manifest.job.isSwapping)
        throw new Conflict('It is too late to cancel: the rebuild is swapping. Roll it back instead');
      return withJobEnded(manifest, 'cancelled');
    });
    const status = await this.statusOf(id);
    if (status.state !== 'cancelled') throw new Conflict(`It is too late to cancel: the rebuild is ${status.state}`);
    return status;
  }

  async statusOf(id: string): Promise<RebuildStatus> {
    const status = (await this.list()).find((job) => job.id === id);
    if (!status)
      throw new NotFound(
        `There is no rebuild ${quote(id)}. One that is unfinished goes when the read store is emptied`,
      );
    const hasReport = status.kind === 'dry-run' && status.state === 'done';
    return hasReport ? { ...status, difference: await readReport(this.readStore, id) } : status;
  }

  /** The one under way, if any, and then the latest that have ended. */
  async list(): Promise<RebuildStatus[]> {
    const manifest = await readManifest(this.readStore);
    const ended = manifest.finished.map(({ requestedAt, rulesId: rules_id, ...job }) => ({
      ...job,
      rules_id,
      requested_at: requestedAt,
    }));
    return [...(await this.underWay(manifest)), ...ended];
  }

  private async underWay({ job }: Manifest): Promise<RebuildStatus[]> {
    if (!job) return [];
    const progress = await readProgress(this.readStore, job.id);
    return [
      {
        id: job.id,
        kind: job.kind,
        state: progress ? 'running' : 'waiting',
        rules_id: rulesId(job.rules),
        requested_at: job.requestedAt,
        progress: progress?.fraction,
        seconds_left: progress?.secondsLeft,
      },
    ];
  }
}
