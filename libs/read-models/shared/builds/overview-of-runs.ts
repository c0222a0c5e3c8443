import type { Build } from '@libs/analysis/builds';
import type { SuiteOverview } from '@libs/api/overview';
import type { Stats } from '@libs/api/shared/shapes';
import type { TableReader } from '@libs/read-store/read-store';
import { keyText } from '@libs/read-store/table';
import type { StateRun } from '../../run-states/run-states.tables';
import { runSummaries } from '../../summaries/summaries.tables';
import type { RunKey } from '../runs/run-key';
import { supersededRunsOf } from './build-summaries';

/** The runs are one configuration's, oldest first, and `builds` has them. */
export async function overviewOfRuns(
  tables: TableReader,
  runs: readonly (RunKey & { stats: Stats })[],
  builds: readonly Build<StateRun>[],
): Promise<SuiteOverview['results']> {
  const superseded = new Set([...(await supersededRunsOf(tables, builds))].map((run) => keyText(runSummaries, run)));
  return runs.map((run) => {
    const { uuid, startTime, sdk, stats } = run;
    return {
      uuid,
      start_time: startTime,
      sdk: sdk || undefined,
      stats,
      ...(superseded.has(keyText(runSummaries, run)) && { superseded: true as const }),
    };
  });
}
