import { uuidOf } from '@libs/domain/commits/commit';
import type { Batch } from '@libs/read-store/batch';
import { groupedBy } from '@libs/support/collections';
import type { ReadModel, RunInLog } from '../read-model';
import { deleteRuns } from '../shared/runs/run-key';
import { blockOf, encodeBlock, SERIES_PER_BLOCK } from '../shared/measurements/block-format';
import { acceptedChanges, measuredRuns, measurementBlocks, seriesByName, seriesPages } from './measurements.tables';
import { SeriesNumbering } from './series-numbering';

/** A batch lasts as long as its projector. */
const numberings = new WeakMap<Batch, SeriesNumbering>();

function numberingOf(batch: Batch): SeriesNumbering {
  if (!numberings.has(batch)) numberings.set(batch, new SeriesNumbering(batch));
  return numberings.get(batch)!;
}

/** Values as they were sent. Change points are worked out from them when asked for. */
export const measurements: ReadModel = {
  name: 'measurements',
  version: 1,
  tables: [seriesPages, seriesByName, measurementBlocks, measuredRuns, acceptedChanges],

  async onRun(run, { batch }) {
    if (run.mayReplace) await removeRun(run, batch);
    if (run.measurements.length === 0) return;
    const numbers = await numberingOf(batch).assign(run.suite, run.position, run.measurements);
    const entries = run.measurements.map((measurement, at) => [numbers[at]!, measurement] as const);
    const blocks = groupedBy(entries, ([series]) => blockOf(series)).map((own) => ({
      block: blockOf(own[0]![0]),
      ...encodeBlock(own),
    }));
    for (const key of run.keys) {
      for (const block of blocks) batch.put(measurementBlocks, { ...key, ...block });
      batch.put(measuredRuns, { ...key, uploadId: run.uploadId, blocks: blocks.map(({ block }) => block) });
    }
  },

  onWithdrawal: (run, { batch }) => removeRun(run, batch),

  onEvent(event, { batch }) {
    if (event.type !== 'ChangeAccepted') return;
    const { suite, commit, test, metric, reason } = event.data;
    const key = { suite, repository: commit.repository_id, branch: commit.branch, uuid: uuidOf(commit), test, metric };
    if (reason === undefined) batch.delete(acceptedChanges, key);
    else batch.put(acceptedChanges, { ...key, reason });
  },
};

/** Deleting every block that could exist needs no read of the run's own, and so can be repeated. */
async function removeRun({ suite, position, keys }: RunInLog, batch: Batch): Promise<void> {
  const count = await numberingOf(batch).count(suite, position);
  if (count > 0) deleteRuns(batch, [measuredRuns], keys);
  for (let block = 0; block * SERIES_PER_BLOCK < count; block++)
    for (const key of keys) batch.delete(measurementBlocks, { ...key, block });
}
