import type { Build } from '@libs/analysis/builds';
import { type Activity, isRetired } from '@libs/analysis/retired-configurations';
import type { StateRun } from '../../run-states/run-states.tables';
import type { CataloguedConfiguration } from '../runs/configurations';
import { ALL_TIME, configurationsWith } from '../runs/run-selection';
import type { SuiteScope } from '../timelines/read-timelines';
import { readStateRuns } from '../timelines/state-runs';
import { readBuilds } from './build-summaries';

/** Enough to tell a configuration's rhythm, and what a whole build of it is. */
const RHYTHM_COMMITS = 10;

export interface LatestBuilds {
  one: CataloguedConfiguration;
  /** Oldest first, up to the limit. Never empty. */
  builds: Build<StateRun>[];
  /** The newest few, whatever the limit. */
  recent: Build<StateRun>[];
  /** The configuration has stopped, so its last build no longer says how things stand. */
  isRetired: boolean;
}

export async function latestBuildsOf({ view, suite, selection }: SuiteScope, limit: number): Promise<LatestBuilds[]> {
  const found: (Omit<LatestBuilds, 'isRetired'> & { activity: Activity })[] = [];
  for (const one of configurationsWith(suite, selection)) {
    const runs = await readStateRuns(view.tables, selection, suite, one, limit);
    if (runs.length === 0) continue;
    const before = { ...selection, uuids: { min: 0, max: runs[0]!.uuid - 1 }, times: ALL_TIME };
    const earlier = await readStateRuns(view.tables, before, suite, one, RHYTHM_COMMITS);
    const all = await readBuilds(view.tables, [...earlier, ...runs]);
    const recent = all.slice(-RHYTHM_COMMITS);
    const latest = recent.map(({ uuid, runs: [first] }) => ({ uuid, startTime: first!.startTime }));
    const activity = { configuration: one.configuration, builds: latest, isWhole: all.length < RHYTHM_COMMITS };
    found.push({ one, builds: all.filter(({ uuid }) => uuid >= runs[0]!.uuid), recent, activity });
  }
  const activities = found.map(({ activity }) => activity);
  return found.map(({ activity, ...own }) => ({ ...own, isRetired: isRetired(activity, activities, view.now) }));
}
