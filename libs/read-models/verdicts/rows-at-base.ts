import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { uuidOf } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Table } from '@libs/read-store/table';
import type { ProjectView } from '../shared/projects/project-views';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { readRuns } from '../shared/runs/read-histories';
import type { RunKey } from '../shared/runs/run-key';
import type { SuiteScope } from '../shared/timelines/read-timelines';
import { findBase } from './find-base';
import { runsAtBase, scopeBefore } from './runs-at-base';

export interface RowsAtBase<Value> {
  view: ProjectView;
  configuration: Configuration;
  /** Oldest first. */
  runs: (RunKey & Value)[];
  notes: string[];
}

/**
 * For each configuration that matches, a table's latest rows on the change's target, and before the first of those on
 * the default branch up to the fork. `noun` is what a row holds.
 */
export async function rowsAtBase<Value extends object>(
  views: readonly ProjectView[],
  suite: string,
  question: VerdictQuestion,
  { table, limit, noun }: { table: Table<RunKey, Value>; limit: number; noun: string },
): Promise<RowsAtBase<Value>[]> {
  const latest = ({ view, selection }: SuiteScope, one: CataloguedConfiguration): Promise<(RunKey & Value)[]> =>
    readRuns(view.tables, { ...selection, limit }, suite, one, table);
  const histories: RowsAtBase<Value>[] = [];
  for (const view of views) {
    const base = await findBase(view, question);
    const { scope, trunk, found, notes } = await runsAtBase(view, suite, question, base, latest);
    for (const { one, runs } of found) {
      const same = scope === trunk ? undefined : trunk?.selection.configurations.find(({ id }) => id === one.id);
      const earlier = same ? await latest(scopeBefore(trunk!, runs), same) : [];
      const isBehind = scope !== trunk && base.commit && runs.at(-1)!.uuid < uuidOf(base.commit);
      const behind = isBehind ? [`The base, ${base.name}, has no ${noun} yet, so only earlier commits count.`] : [];
      histories.push({
        view,
        configuration: one.configuration,
        runs: [...earlier, ...runs],
        notes: [...base.notes, ...notes, ...behind],
      });
    }
  }
  return histories;
}
