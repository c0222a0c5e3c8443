import { type Rules, rulesId } from '@libs/domain/classification/rules';
import { nowInSeconds } from '@libs/support/clock';
import { newId } from '@libs/support/ids';
import {
  changeManifest,
  generationIds,
  type GenerationInfo,
  type Job,
  type Manifest,
  readManifest,
  withJobEnded,
} from './manifest';
import type { OpenGeneration, RunnerContext } from './runner-context';
import { openIfValid } from './validate-generation';

/** What there is to do: follow the live generation, work on a job, both, or during a restore neither. */
export interface Plan {
  live?: OpenGeneration;
  job?: Job;
  /** The generation that the job fills. A dry run has none. */
  target?: OpenGeneration;
}

/** Brings the manifest in line with the log and the code, a step at a time, and opens what it names. */
export async function makePlan(context: RunnerContext): Promise<Plan> {
  for (;;) {
    const plan: Plan = {};
    let isSettled = false;
    try {
      const manifest = await changeManifest(context.readStore, async (current) => {
        releasePlan(plan);
        const repaired = await repair(context, current, plan);
        isSettled = repaired === undefined;
        return repaired;
      });
      await (isSettled ? dropUnlisted(context) : createListed(context, manifest));
    } catch (error) {
      releasePlan(plan);
      throw error;
    }
    if (isSettled) return plan;
    releasePlan(plan);
  }
}

export function releasePlan(plan: Plan): void {
  plan.live?.generation.release();
  plan.target?.generation.release();
  plan.live = plan.target = plan.job = undefined;
}

/** Returns a better manifest or, if it needs no repair, fills in the plan. */
async function repair(context: RunnerContext, manifest: Manifest, plan: Plan): Promise<Manifest | undefined> {
  const { journal, projectionsVersion } = context;
  const { job } = manifest;
  const [restore, { inForce }] = await Promise.all([journal.restoreState(), journal.rulesHistory()]);
  if (restore === 'unfinished') {
    const isClear = !job && generationIds(manifest).length === 0;
    return isClear ? undefined : { finished: withJobEnded(manifest, 'failed', 'A restore began').finished };
  }

  const hasRules = (info: { rules: Rules } | undefined, rules: Rules): boolean =>
    !!info && rulesId(info.rules) === rulesId(rules);
  if (manifest.live) {
    const isUnderOtherRules = !hasRules(manifest.live, inForce) && !job?.isSwapping;
    const live = isUnderOtherRules
      ? { invalidBecause: 'the log names other rules' }
      : await openIfValid(context, manifest.live, projectionsVersion);
    if ('invalidBecause' in live) {
      context.notify({ kind: 'info', message: `The read models must be built again: ${live.invalidBecause}` });
      // What was asked of another log must not change this one's rules.
      const isSameLog = manifest.live.logId === (await journal.identity());
      return { finished: manifest.finished, job: isSameLog ? job : undefined };
    }
    plan.live = { info: manifest.live, generation: live };
  } else if (job?.kind === 'dry-run') {
    return withJobEnded(manifest, 'failed', 'There are no read models to compare with');
  } else if (!job || (job.kind === 'automatic' && !hasRules(job, inForce))) {
    return { ...manifest, job: { id: newId(), kind: 'automatic', rules: inForce, requestedAt: nowInSeconds() } };
  }

  plan.job = job;
  if (!job || job.kind === 'dry-run') return undefined;
  if (!job.generation && job.kind === 'rollback' && hasRules(manifest.previous, job.rules)) {
    return { ...manifest, job: { ...job, generation: manifest.previous } };
  }
  const target = await openIfValid(context, job.generation, projectionsVersion);
  if (!('invalidBecause' in target)) {
    plan.target = { info: job.generation!, generation: target };
    return undefined;
  }
  const generation: GenerationInfo = {
    id: newId(),
    logId: await journal.identity(),
    projectionsVersion,
    rules: job.rules,
  };
  return { ...manifest, job: { ...job, generation } };
}

/** A generation enters the manifest first, and is made only then. */
async function createListed({ readStore, models }: RunnerContext, { job, previous }: Manifest): Promise<void> {
  const id = job?.generation?.id;
  if (id === undefined || id === previous?.id || (await readStore.listGenerations()).includes(id)) return;
  await readStore.createGeneration(
    id,
    models.flatMap((model) => model.tables),
  );
}

/**
 * Generations are listed before the manifest is read. Since each enters the manifest before it is made, one that the
 * manifest then lacks is safe to drop, even if another projector has taken over meanwhile.
 */
async function dropUnlisted({ readStore }: RunnerContext): Promise<void> {
  const existing = await readStore.listGenerations();
  const listed = generationIds(await readManifest(readStore));
  for (const id of existing) if (!listed.includes(id)) await readStore.dropGeneration(id);
}
