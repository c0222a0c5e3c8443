import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Table } from '@libs/read-store/table';
import type { ProjectView } from '../shared/projects/project-views';
import { readRuns } from '../shared/runs/read-histories';
import type { RunKey } from '../shared/runs/run-key';
import { configurationsWith, selectionOf } from '../shared/runs/run-selection';
import { type Base, findBase } from './find-base';

export interface RunsAtBase<Value> {
  view: ProjectView;
  configuration: Configuration;
  base: Base;
  /** Oldest first. */
  runs: (RunKey & Value)[];
  notes: string[];
}

/** For each configuration that matches, its latest rows on the change's target or, if that has none, on the default branch. */
export async function runsAtBase<Value extends object>(
  view: ProjectView,
  suite: string,
  question: VerdictQuestion,
  table: Table<RunKey, Value>,
  limit: number,
): Promise<RunsAtBase<Value>[]> {
  const base = await findBase(view, question);
  const found: RunsAtBase<Value>[] = [];
  for (const branch of new Set([base.branch, view.project.defaultBranch.branch])) {
    const all = await selectionOf(view, { ...question.filter, branch: [branch], recent: false }, limit);
    const selection = { ...all, uuids: { min: 0, max: base.uuid } };
    for (const one of configurationsWith(suite, selection)) {
      const runs = await readRuns(view.tables, selection, suite, one, table);
      if (runs.length > 0) found.push({ view, configuration: one.configuration, base, runs, notes: base.notes });
    }
    if (found.length > 0) break;
  }
  return found;
}
