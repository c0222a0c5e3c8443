import { areSideBySide, type Build } from '@libs/analysis/builds';
import type { TableReader } from '@libs/read-store/read-store';
import type { StateRun } from '../../run-states/run-states.tables';
import type { StoredResult } from './block-format';
import { resultsIn, type TestInRun } from './test-in-run';

/** Each test's result in the run that has replaced its own, if one has. */
export async function rerunResults(
  tables: TableReader,
  builds: readonly Build<StateRun>[],
  places: readonly TestInRun[],
): Promise<(StoredResult | undefined)[]> {
  const found = places.map((): StoredResult | undefined => undefined);
  for (const build of builds.filter(({ runs }) => runs.length > 1)) {
    const { uuid, runs } = build;
    const { stands } = build.result();
    for (const later of runs.toReversed()) {
      const replaced = runs.filter((run) => run.startTime < later.startTime && !areSideBySide(run, later));
      const open = [...places.keys()].filter((at) => {
        const { run, number } = places[at]!;
        return (
          !found[at] &&
          run.uuid === uuid &&
          replaced.some((own) => own.startTime === run.startTime && own.sdk === run.sdk && !stands(own, number))
        );
      });
      const results = await resultsIn(
        tables,
        open.map((at) => ({ number: places[at]!.number, run: later })),
      );
      open.forEach((at, index) => (found[at] = results[index]));
    }
  }
  return found;
}
