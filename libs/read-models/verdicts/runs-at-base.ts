import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { VERDICT_COMMITS } from '@libs/analysis/verdicts/record';
import { uuidOf } from '@libs/domain/commits/commit';
import { matchesConfiguration } from '@libs/domain/configurations/configuration-filter';
import { nearestAncestorOn } from '../shared/commits/ancestry';
import { commitsOn } from '../shared/commits/commit-history';
import type { ProjectView } from '../shared/projects/project-views';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import type { RunPlace } from '../shared/runs/run-key';
import { configurationsWith, selectionOf } from '../shared/runs/run-selection';
import type { SuiteScope } from '../shared/timelines/read-timelines';
import type { Base } from './find-base';

export interface Found<Run> {
  one: CataloguedConfiguration;
  runs: Run[];
}

export interface RunsAtBase<Run> {
  /** The base's branch up to the base or, if that has no runs, `trunk`. */
  scope: SuiteScope;
  /** The default branch up to where the base's branch left it, unless they are one. */
  trunk?: SuiteScope;
  /** Each configuration that the question matches and that has runs in `scope`. */
  found: Found<Run>[];
  /** The last commits of `scope` may be no ancestors of the change. */
  mayBeLater: boolean;
  notes: string[];
}

/** The runs that a change is judged by, whether for its tests or its measurements. */
export async function runsAtBase<Run>(
  view: ProjectView,
  suite: string,
  question: VerdictQuestion,
  base: Base,
  read: (scope: SuiteScope, one: CataloguedConfiguration) => Promise<Run[]>,
): Promise<RunsAtBase<Run>> {
  const scopeUpTo = async (branch: string, max: number): Promise<SuiteScope> => {
    const selection = await selectionOf(
      view,
      { branch: [branch], sdk: question.filter.sdk, recent: false },
      VERDICT_COMMITS,
    );
    return { view, suite, selection: { ...selection, uuids: { min: 0, max } } };
  };
  const matchingIn = async (scope: SuiteScope): Promise<Found<Run>[]> => {
    const found: Found<Run>[] = [];
    for (const one of configurationsWith(suite, scope.selection))
      if (matchesConfiguration(question.filter, one.configuration)) found.push({ one, runs: await read(scope, one) });
    return found.filter(({ runs }) => runs.length > 0);
  };
  const usual = view.project.defaultBranch.branch;
  const target = await scopeUpTo(base.branch, base.uuid);
  const fork = base.branch === usual ? undefined : await forkOf(view, question, base);
  const trunk = fork && (await scopeUpTo(usual, fork.uuid));
  const own = await matchingIn(target);
  if (own.length > 0 || !trunk)
    return { scope: target, trunk, found: own, mayBeLater: base.mayBeLater === true, notes: [] };
  const found = await matchingIn(trunk);
  const notes = found.length > 0 ? [`${base.branch} has no run up to the base, so ${usual} stands in for it.`] : [];
  return { scope: trunk, trunk, found, mayBeLater: !fork.isKnown && base.isGuess, notes };
}

/** The part of a scope that comes before some runs. */
export function scopeBefore(scope: SuiteScope, [first]: readonly RunPlace[]): SuiteScope {
  const { selection } = scope;
  return {
    ...scope,
    selection: { ...selection, uuids: { min: 0, max: Math.min(selection.uuids.max, first!.uuid - 1) } },
  };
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
