import { packFiles } from '@libs/analysis/test-files';
import { DEFAULT_PARTITION } from '@libs/domain/commits/branches';
import { Batch } from '@libs/read-store/batch';
import { digestOf } from '@libs/support/digest';
import type { JsonObject } from '@libs/support/json/values';
import { compareText } from '@libs/support/text-order';
import type { ReadModel } from '../read-model';
import { deleteRuns, type HistoryKey, historyOf } from '../shared/runs/run-key';
import { encodeDifference, encodeStates } from '../shared/timelines/state-format';
import { baselines, branchFailures, type Counts, runStates } from './run-states.tables';
import { runStatesOf } from './states-of-run';

/** A run becomes the next baseline once its difference takes more than this. */
const mostDifferenceBytes = (baseline: Uint8Array): number => 256 + baseline.length / 8;

/**
 * What the analysis reads. A run differs little from the ones around it, so it is stored against a baseline. No row depends
 * on its neighbours and none holds a conclusion, so a late or retracted run leaves nothing to correct.
 */
export const runStatesModel: ReadModel = {
  name: 'run-states',
  version: 3,
  tables: [baselines, runStates, branchFailures],

  async onRun(run, { batch, classifier }) {
    const { position } = run;
    const { states, failedTests, ...failed } = runStatesOf(run, classifier);
    const { tests_passed_unlisted: passes } = run.runStats;
    const unlisted = Number.isSafeInteger(passes) ? Math.max(0, passes as number) : 0;
    const counts = {
      ...failed,
      ...jobOf(run.details),
      files: packFiles(run.testFiles),
      tests: run.results.count + unlisted,
      unlisted,
    };
    for (const key of run.keys) {
      if (key.branch !== DEFAULT_PARTITION && failedTests.length > 0)
        batch.put(branchFailures, { ...key, ...counts, failedTests });
      else if (run.mayReplace) batch.delete(branchFailures, key);
      const history = historyOf(key);
      const baseline = await baselineBefore(batch, history, position);
      const difference = baseline && encodeDifference(states, baseline.packed);
      if (difference && difference.length <= mostDifferenceBytes(baseline.packed)) {
        batch.put(runStates, { ...key, ...counts, baseline: baseline.position, difference });
      } else {
        batch.put(baselines, { ...history, position, packed: encodeStates(states) });
        batch.put(runStates, { ...key, ...counts, baseline: position, difference: new Uint8Array() });
      }
    }
  },

  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runStates, branchFailures], keys),
};

/** Later ones are passed over, so that an event which is delivered again gives the same rows. */
async function baselineBefore(
  batch: Batch,
  history: HistoryKey,
  position: string,
): Promise<{ position: string; packed: Uint8Array } | undefined> {
  const rows = await batch.rowsWithLast(baselines, history, position);
  return rows.sort((a, b) => compareText(a.position, b.position)).at(-1);
}

function jobOf({ ci_attempt: attempt, ci_job: job }: JsonObject): Pick<Counts, 'attempt' | 'job'> {
  const isTold = typeof attempt === 'string' && typeof job === 'string';
  // They are only ever compared, and every row that the analysis reads has them.
  return isTold ? { attempt: digestOf(attempt).slice(0, 8), job: digestOf(job).slice(0, 8) } : { attempt: '', job: '' };
}
