import { RulesComparison } from '@libs/domain/classification/rules-comparison';
import { readTestResults } from '@libs/domain/uploads/read-upload';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import { loadUpload, shownUploads } from '@libs/read-models/runs/shown-uploads';
import { messageOf, Unavailable } from '@libs/support/errors';
import { progressReporter, writeReport } from './job-progress';
import { changeManifest, type Job, withJobEnded } from './manifest';
import type { OpenGeneration, RunnerContext } from './runner-context';

/** Classifies every run that is shown under both sets of rules. It builds no generation and writes no event. */
export async function runDryRunJob(
  { journal, readStore }: RunnerContext,
  job: Job,
  live: OpenGeneration,
  signal: AbortSignal,
): Promise<void> {
  const comparison = new RulesComparison(live.info.rules, job.rules);
  const report = progressReporter(readStore, job.id);
  const uploads = await shownUploads(live.generation);
  let failure: string | undefined;
  for (const [done, address] of uploads.entries()) {
    if (signal.aborted) return;
    await report(done, uploads.length);
    try {
      // Unpacking waits on another thread, which gives the live generation its turn.
      const { run, body } = await loadUpload(journal, address);
      comparison.add(run.suite, readTestResults(scanUpload(await body()), { isStored: true }).results);
    } catch (error) {
      if (error instanceof Unavailable) throw error;
      failure = `Upload ${address.uploadId} cannot be read: ${messageOf(error)}`;
      break;
    }
  }
  if (!failure) await writeReport(readStore, job.id, comparison.report());
  await changeManifest(readStore, (manifest) =>
    manifest.job?.id === job.id ? withJobEnded(manifest, failure ? 'failed' : 'done', failure) : undefined,
  );
}
