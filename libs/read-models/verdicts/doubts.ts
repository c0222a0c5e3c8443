import { areAlike, commonestMessage, isLoadError } from '@libs/analysis/failure-messages';
import { FEWEST_IN_OUTAGE } from '@libs/analysis/outages';
import { isOutright, PASSED } from '@libs/analysis/states';
import type { Past } from '@libs/analysis/verdicts/judge';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { uuidOf } from '@libs/domain/commits/commit';
import { commitsOn } from '../shared/commits/commit-history';
import type { ProjectView } from '../shared/projects/project-views';
import { revertsIn } from '../shared/timelines/break-signs';
import { type FailedRun, isDownAlike } from '../shared/timelines/other-branches';
import { Timeline } from '../shared/timelines/timeline';
import { fixedInOtherJobs } from './evidence-elsewhere';
import { failureDetailsOf } from './failure-details';
import type { Base } from './find-base';
import { type AskedTest, sortedNumbers } from './histories-at-base';
import type { Source } from './timelines-at-base';

/** Other branches that failed alike within this many seconds show that an outage is going on. */
const JUST_NOW = 3 * 3600;
const FAR_BEHIND = 10;
const GAPS_LOOKED_AT = 3;
const MOST_COMMITS_COUNTED = 500;

/** For each test, the outage that it fails in at the base, or that has begun since and takes the whole run along. */
export async function outagesAround(
  { scope: { view }, timeline, later }: Source,
  { failures, testsRun = 0 }: VerdictQuestion,
  base: Base,
  tests: readonly AskedTest[],
  elsewhere: readonly FailedRun[],
): Promise<Past['outage'][]> {
  const outage = timeline.outages.at(-1);
  const failing = outage?.isOpen ? outage.builds.at(-1)!.result().failing : undefined;
  const inOutage = tests.flatMap(({ number }) =>
    number !== undefined && failing?.has(number) ? { number, run: failing.get(number)! } : [],
  );
  const details = await failureDetailsOf(view.tables, inOutage);
  const atBase = new Map(inOutage.map(({ number }, at) => [number, details[at]!]));

  const message = commonestMessage(failures.flatMap((failure) => failure.message ?? []));
  const isDown = failures.length >= FEWEST_IN_OUTAGE && 2 * failures.length > testsRun && testsRun > 0;
  const others = [
    ...later.filter(({ uuid }) => uuid !== base.ownUuid),
    ...elsewhere.filter(({ startTime }) => startTime > view.now - JUST_NOW),
  ];
  const hasBegun =
    isDown &&
    message !== undefined &&
    !isLoadError(message) &&
    others.some((run) => run.message !== '' && isDownAlike(run, message));
  return tests.map(
    ({ number }, at) =>
      atBase.get(number ?? -1) ?? (hasBegun && areAlike(failures[at]!.message, message) ? { message } : undefined),
  );
}

/** For each test, why its failure in the history's last run may say nothing of the base. */
export async function doubtsOf(
  source: Source,
  question: VerdictQuestion,
  base: Base,
  tests: readonly AskedTest[],
  pasts: readonly Past[],
): Promise<Past['doubt'][]> {
  const { scope, timeline, later, mayBeLater } = source;
  const { change, ref, uuid, testsRun, isStrict } = question;
  const baseUuid = base.commit ? uuidOf(base.commit) : base.uuid;
  const failing = sortedNumbers(tests.filter((_, at) => isOutright(pasts[at]!.states.at(-1) ?? PASSED)));
  if (failing.length === 0) return [];
  const [afterwards, reverts, isStale, fixed] = await Promise.all([
    Timeline.of(scope.view.tables, timeline.configuration, later),
    revertsIn(scope, { min: timeline.uuids[0] ?? 0, max: base.uuid }),
    isFarBehind(scope.view, timeline, base),
    fixedInOtherJobs(source, failing),
  ]);
  const laterHistories = afterwards.historiesOf(failing);
  return pasts.map((past, at) => {
    const last = past.states.length - 1;
    if (last < 0 || !isOutright(past.states[last]!)) return undefined;
    const lastPass = past.states.findLastIndex((state) => !isOutright(state));
    const isOnOneCommit = past.uuids[lastPass + 1] === past.uuids[last];
    if (change && !change.commit && !change.base && ref === undefined && uuid === undefined && isOnOneCommit)
      return 'may-be-itself';
    if (mayBeLater && lastPass >= 0) return 'may-be-later';

    const { states, uuids } = laterHistories.get(tests[at]!.number!)!;
    const passesOn = (commit: number | undefined): boolean =>
      uuids.includes(commit!) && !isOutright(states[uuids.lastIndexOf(commit!)]!);
    const isUntested = base.isGuess || (base.commit !== undefined && past.uuids[last]! < baseUuid);
    const mayBeFixed =
      isUntested &&
      (isStrict ||
        isStale ||
        fixed.has(tests[at]!.number!) ||
        passesOn(uuids[0]) ||
        reverts.some((revert) => revert > past.uuids[last]!));
    // The change's own commit has passed it, so this run has other code, or the test is no longer broken.
    if (mayBeFixed || passesOn(base.ownUuid)) return 'may-be-fixed';

    const whole = lastPass < 0 ? 0 : timeline.runOf(past, lastPass).tests;
    return testsRun !== undefined && 2 * Math.max(testsRun, timeline.runOf(past, last).tests) < whole
      ? 'cut-short'
      : undefined;
  });
}

/** The configuration has missed many commits up to the base, and many more than it usually does. */
async function isFarBehind(view: ProjectView, { allBuilds }: Timeline, { branch, uuid }: Base): Promise<boolean> {
  const latest = allBuilds.slice(-GAPS_LOOKED_AT - 1).map((build) => build.uuid);
  const stretch = { min: latest[0]! + 1, max: uuid, descending: true, limit: MOST_COMMITS_COUNTED };
  const commits = (await commitsOn(view, { repository: view.project.name, branch }, stretch)).map(uuidOf);
  const missed = commits.filter((commit) => commit > latest.at(-1)!).length;
  return missed > Math.max(FAR_BEHIND, commits.length - missed);
}
