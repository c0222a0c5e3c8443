import { looksDown } from '@libs/analysis/outages';
import { areNear, areVersions } from '@libs/analysis/retired-configurations';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { VERDICT_COMMITS } from '@libs/analysis/verdicts/record';
import { firstUuidAt, uuidOf } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { matchesConfiguration } from '@libs/domain/configurations/configuration-filter';
import { groupedBy } from '@libs/support/collections';
import type { StateRun } from '../run-states/run-states.tables';
import { nearestAncestorOn } from '../shared/commits/ancestry';
import { commitsOn } from '../shared/commits/commit-history';
import type { ProjectView } from '../shared/projects/project-views';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { ALL_TIME, configurationsWith, selectionOf } from '../shared/runs/run-selection';
import { bySdk, LONG_WINDOW, type SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';
import { Timeline } from '../shared/timelines/timeline';
import type { Base } from './find-base';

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

interface Found {
  one: CataloguedConfiguration;
  runs: StateRun[];
}

/** One for each configuration that the question matches. */
export async function timelinesAtBase(
  view: ProjectView,
  suite: string,
  question: VerdictQuestion,
  base: Base,
): Promise<{ sources: Source[]; notes: string[] }> {
  const scopeUpTo = async (branch: string, max: number): Promise<SuiteScope> => {
    const selection = await selectionOf(
      view,
      { branch: [branch], sdk: question.filter.sdk, recent: false },
      VERDICT_COMMITS,
    );
    return { view, suite, selection: { ...selection, uuids: { min: 0, max } } };
  };
  const usual = view.project.defaultBranch.branch;
  const target = await scopeUpTo(base.branch, base.uuid);
  const fork = base.branch === usual ? undefined : await forkOf(view, question, base);
  const trunk = fork && (await scopeUpTo(usual, fork.uuid));
  const own = await matchingIn(target, question);
  const [scope, found] = own.length === 0 && trunk ? [trunk, await matchingIn(trunk, question)] : [target, own];
  const notes =
    scope === trunk && found.length > 0
      ? [`${base.branch} has no run up to the base, so ${usual} stands in for it.`]
      : [];

  const mayBeLater = scope === trunk ? !fork!.isKnown && base.isGuess : base.mayBeLater === true;
  const sources: Source[] = [];
  for (const { one, runs } of withoutStopped(found)) {
    let all = scope === target && trunk ? [...(await runsBefore(trunk, one, runs)), ...runs] : runs;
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
const lastOf = ({ runs }: Found): number => runs.at(-1)!.uuid;

async function matchingIn({ view, suite, selection }: SuiteScope, { filter }: VerdictQuestion): Promise<Found[]> {
  const found: Found[] = [];
  for (const one of configurationsWith(suite, selection).filter(({ configuration }) =>
    matchesConfiguration(filter, configuration),
  ))
    found.push({ one, runs: await readStateRuns(view.tables, selection, suite, one, VERDICT_COMMITS) });
  return found.filter(({ runs }) => runs.length > 0);
}

/** What failed in a configuration that has since been replaced, or has long been idle, says nothing of the base. */
function withoutStopped(found: readonly Found[]): Found[] {
  const newest = Math.max(...found.map(lastOf));
  const isReplaced = (own: Found): boolean =>
    found.some(
      ({ one, runs }) =>
        commitsIn(runs) < VERDICT_COMMITS &&
        runs[0]!.uuid > lastOf(own) &&
        areNear(one.configuration, own.one.configuration),
    );
  return found.filter((own) => lastOf(own) >= newest - IDLE_UUIDS && !isReplaced(own));
}

/** Where the base's branch left the default one. Without parents to follow, it is just before the branch's first commit. */
async function forkOf(
  view: ProjectView,
  { change }: VerdictQuestion,
  base: Base,
): Promise<{ uuid: number; isKnown: boolean }> {
  const { name: repository, defaultBranch } = view.project;
  const [first] = await commitsOn(view, { repository, branch: base.branch }, { max: base.uuid, limit: 1 });
  const hashes = [...(change?.ancestors ?? []), ...(first?.hash ? [first.hash] : [])];
  const fork = await nearestAncestorOn(view, { repository, branch: defaultBranch.branch }, hashes);
  return { uuid: fork ? uuidOf(fork) : first ? uuidOf(first) - 1 : base.uuid, isKnown: fork !== undefined };
}

/** What a configuration ran before some runs, up to the number of commits that a verdict looks back over. */
async function runsBefore(
  { view, suite, selection }: SuiteScope,
  { id }: CataloguedConfiguration,
  later: readonly StateRun[],
  commits: number = VERDICT_COMMITS - commitsIn(later),
): Promise<StateRun[]> {
  const one = selection.configurations.find((other) => other.id === id);
  const uuids = { min: 0, max: Math.min(selection.uuids.max, later[0]!.uuid - 1) };
  return one ? readStateRuns(view.tables, { ...selection, uuids }, suite, one, commits) : [];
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
