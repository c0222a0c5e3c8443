import { looksDown } from '@libs/analysis/outages';
import { areNear, areVersions } from '@libs/analysis/retired-configurations';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { VERDICT_COMMITS } from '@libs/analysis/verdicts/record';
import { firstUuidAt } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import type { StateRun } from '../run-states/run-states.tables';
import type { ProjectView } from '../shared/projects/project-views';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { ALL_TIME, configurationsWith } from '../shared/runs/run-selection';
import { bySdk, LONG_WINDOW, type SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';
import { Timeline } from '../shared/timelines/timeline';
import type { Base } from './find-base';
import { type Found, runsAtBase, scopeBefore } from './runs-at-base';

/** A configuration that had been idle for this long at the base counts only if all that match had. */
const IDLE_UUIDS = firstUuidAt(14 * 86_400);
/** With fewer commits than this, a configuration borrows from the one before it. */
const YOUNG = 100;
/** An old system and a new one may both run for a few commits. */
const OVERLAP = 3;
const LATER_COMMITS = 5;

export interface Source {
  /** The branch that it mostly comes from, with all of its configurations. */
  scope: SuiteScope;
  timeline: Timeline;
  /** The first few commits that were tested after the base. The change's own may be among them. */
  later: StateRun[];
  /** Its last commits may be no ancestors of the change. */
  mayBeLater: boolean;
}

/** One for each configuration that the question matches. */
export async function timelinesAtBase(
  view: ProjectView,
  suite: string,
  question: VerdictQuestion,
  base: Base,
): Promise<{ sources: Source[]; notes: string[] }> {
  const { scope, trunk, found, mayBeLater, notes } = await runsAtBase(
    view,
    suite,
    question,
    base,
    ({ selection }, one) => readStateRuns(view.tables, selection, suite, one, VERDICT_COMMITS),
  );
  const sources: Source[] = [];
  for (const { one, runs } of withoutStopped(found)) {
    let all = trunk && scope !== trunk ? [...(await runsBefore(trunk, one, runs)), ...runs] : runs;
    if (commitsIn(all) >= VERDICT_COMMITS && looksDown(all[0]!))
      all = [...(await lastSoundBuild(trunk ?? scope, one, all)), ...all];
    if (commitsIn(all) < YOUNG) all = [...(await runsOfPredecessor(trunk ?? scope, one.configuration, all)), ...all];
    const after = { ...scope.selection, uuids: { min: scope.selection.uuids.max + 1, max: ALL_TIME.max } };
    const later = await readStateRuns(view.tables, after, suite, one, LATER_COMMITS, 'oldest');
    for (const history of bySdk({ configuration: one.configuration, runs: all }))
      sources.push({
        scope,
        timeline: await Timeline.of(view.tables, history.configuration, history.runs),
        later,
        mayBeLater,
      });
  }
  return { sources, notes };
}

const commitsIn = (runs: readonly StateRun[]): number => new Set(runs.map(({ uuid }) => uuid)).size;
const lastOf = ({ runs }: Found<StateRun>): number => runs.at(-1)!.uuid;

/** What failed in a configuration that has since been replaced, or has long been idle, says nothing of the base. */
function withoutStopped(found: readonly Found<StateRun>[]): Found<StateRun>[] {
  const newest = Math.max(...found.map(lastOf));
  const isReplaced = (own: Found<StateRun>): boolean =>
    found.some(
      ({ one, runs }) =>
        commitsIn(runs) < VERDICT_COMMITS &&
        runs[0]!.uuid > lastOf(own) &&
        areNear(one.configuration, own.one.configuration),
    );
  return found.filter((own) => lastOf(own) >= newest - IDLE_UUIDS && !isReplaced(own));
}

/** What a configuration ran before some runs, up to the number of commits that a verdict looks back over. */
async function runsBefore(
  scope: SuiteScope,
  { id }: CataloguedConfiguration,
  later: readonly StateRun[],
  commits: number = VERDICT_COMMITS - commitsIn(later),
): Promise<StateRun[]> {
  const { view, suite, selection } = scopeBefore(scope, later);
  const one = selection.configurations.find((other) => other.id === id);
  return one ? readStateRuns(view.tables, selection, suite, one, commits) : [];
}

/** An outage that fills all that a verdict looks back over is known as one only by what came before it. */
async function lastSoundBuild(
  scope: SuiteScope,
  one: CataloguedConfiguration,
  later: readonly StateRun[],
): Promise<StateRun[]> {
  const builds = groupedBy(await runsBefore(scope, one, later, LONG_WINDOW.commits), ({ uuid }) => uuid);
  return builds.findLast((runs) => !runs.some(looksDown)) ?? [];
}

/** The same job on another version of its system, or one that differs in one thing and stopped as this one began. */
async function runsOfPredecessor(
  scope: SuiteScope,
  configuration: Configuration,
  own: readonly StateRun[],
): Promise<StateRun[]> {
  const { view, suite, selection } = scope;
  const since = { ...selection, uuids: { min: own[0]!.uuid, max: selection.uuids.max } };
  let best: StateRun[] = [];
  for (const one of configurationsWith(suite, selection)) {
    if (one.id === own.at(-1)!.configurationId || !areNear(one.configuration, configuration)) continue;
    const beside = commitsIn(await readStateRuns(view.tables, since, suite, one, OVERLAP + 1));
    if (!areVersions(one.configuration, configuration) && (beside > OVERLAP || beside >= commitsIn(own))) continue;
    const runs = await runsBefore(scope, one, own);
    if (runs.length > 0 && runs.at(-1)!.uuid > (best.at(-1)?.uuid ?? 0)) best = runs;
  }
  return best;
}
