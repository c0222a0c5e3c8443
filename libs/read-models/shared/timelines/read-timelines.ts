import { setImmediate as nextTurn } from 'node:timers/promises';
import { BRIEF } from '@libs/analysis/failure-streaks';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { emptyIf, NotFound } from '@libs/support/errors';
import type { ReadView } from '../../read-view';
import type { StateRun } from '../../run-states/run-states.tables';
import { type ProjectView, viewsOfSuite } from '../projects/project-views';
import type { CataloguedConfiguration } from '../runs/configurations';
import {
  ALL_TIME,
  configurationsWith,
  type RunParameters,
  type RunSelection,
  selectionOf,
} from '../runs/run-selection';
import { readStateRuns } from './state-runs';
import { Timeline } from './timeline';

/** Which runs of a configuration to analyse. */
export interface Window {
  /** At most so many of the selected commits, the newest. */
  commits: number;
  /** How many more commits to take on each side. */
  context?: number;
}

/** For regressions and outages. */
export const LONG_WINDOW: Window = { commits: 2000, context: 200 };

/** One project's part of a query about a suite. */
export interface SuiteScope {
  view: ProjectView;
  suite: string;
  selection: RunSelection;
}

/** The project that a query names, or else each that has the suite, on its own default branch. */
export async function scopesOf(
  whole: ReadView,
  suite: string,
  parameters: RunParameters,
  defaultLimit: number,
): Promise<SuiteScope[]> {
  // It also refuses what is wrong with the query itself.
  await selectionOf(whole, parameters, defaultLimit);
  const scopes: SuiteScope[] = [];
  for (const view of await viewsOfSuite(whole, suite, parameters.project)) {
    // A commit that is named may be another project's.
    const selection = await selectionOf(view, parameters, defaultLimit).catch(
      (error: unknown) => emptyIf(NotFound, error)[0],
    );
    if (selection) scopes.push({ view, suite, selection });
  }
  return scopes;
}

/** One at a time, with a turn for other requests in between. */
export async function* timelinesOf(scope: SuiteScope, window: Window): AsyncIterable<Timeline> {
  const systems = groupedBy(
    configurationsWith(scope.suite, scope.selection),
    ({ configuration: { version, version_name, ...rest } }) => JSON.stringify(rest),
  );
  for (const versions of systems) {
    const histories: History[] = [];
    for (const one of versions)
      histories.push({ configuration: one.configuration, runs: await readWindow(scope, one, window) });
    for (const { configuration, runs } of withUpgradesJoined(histories).flatMap(bySdk)) {
      yield await Timeline.of(scope.view.tables, configuration, runs);
      await nextTurn();
    }
  }
}

interface History {
  configuration: Configuration;
  runs: StateRun[];
}

async function readWindow(
  { view, suite, selection }: SuiteScope,
  one: CataloguedConfiguration,
  { commits, context = 0 }: Window,
): Promise<StateRun[]> {
  const read = (min: number, max: number, count: number, end?: 'oldest'): Promise<StateRun[]> =>
    readStateRuns(view.tables, { ...selection, uuids: { min, max } }, suite, one, count, end);
  const { min, max } = selection.uuids;
  const within = await read(min, max, commits);
  const [earlier, later] = await Promise.all([
    read(0, (within[0]?.uuid ?? min) - 1, context),
    read(max + 1, ALL_TIME.max, context, 'oldest'),
  ]);
  return [...earlier, ...within, ...later];
}

/** A system's version that takes over from another goes on with its history. */
function withUpgradesJoined(histories: readonly History[]): History[] {
  const joined: History[] = [];
  for (const { configuration, runs } of histories
    .filter((one) => one.runs.length > 0)
    .sort((a, b) => a.runs[0]!.uuid - b.runs[0]!.uuid)) {
    const [before, another] = joined.filter((other) => other.runs.at(-1)!.uuid < runs[0]!.uuid);
    if (before && !another) Object.assign(before, { configuration, runs: [...before.runs, ...runs] });
    else joined.push({ configuration, runs });
  }
  return joined;
}

/** An sdk that follows another goes on with its history. Those that are tested side by side have one each. */
export function bySdk(history: History): History[] {
  const shared = groupedBy(history.runs, ({ uuid }) => uuid).filter((runs) =>
    runs.some(({ sdk }) => sdk !== runs[0]!.sdk),
  );
  if (shared.length <= BRIEF) return [history];
  return groupedBy(history.runs, ({ sdk }) => sdk).map((runs) => ({
    configuration: { ...history.configuration, sdk: runs[0]!.sdk || undefined },
    runs,
  }));
}
