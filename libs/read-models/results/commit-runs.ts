import type { ReadView } from '../read-view';
import type { StateRun } from '../run-states/run-states.tables';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { configurationsWith, type RunParameters } from '../shared/runs/run-selection';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';

export interface CommitRuns {
  scope: SuiteScope;
  one: CataloguedConfiguration;
  /** Oldest first, and never empty. */
  runs: StateRun[];
}

/** The selected runs of the newest commit that has any, by configuration. */
export async function runsOfNewestCommit(
  view: ReadView,
  suite: string,
  parameters: RunParameters,
): Promise<CommitRuns[]> {
  const found: CommitRuns[] = [];
  for (const scope of await scopesOf(view, suite, parameters, 1)) {
    for (const one of configurationsWith(suite, scope.selection)) {
      const runs = await readStateRuns(view.tables, scope.selection, suite, one, 1);
      if (runs.length > 0) found.push({ scope, one, runs });
    }
  }
  const newest = Math.max(...found.map(({ runs }) => runs[0]!.uuid));
  return found.filter(({ runs }) => runs[0]!.uuid === newest);
}
