import { sumOf } from '@libs/support/collections';
import type { Build, BuildResult, CountedRun } from './builds';
import { isLoadError } from './failure-messages';

/** Fewer tests than this may well fail for a reason each. */
export const FEWEST_IN_OUTAGE = 5;
/** With nothing to compare it to, a suite that mostly fails may just be young. */
export const NEARLY_ALL = 0.9;

/** Consecutive builds of one configuration in which most tests failed or vanished together. */
export interface Outage<Run extends CountedRun> {
  builds: Build<Run>[];
  /** They are no evidence about any one test. */
  runs: Run[];
  /** The healthy builds on either side. */
  before?: Build<Run>;
  after?: Build<Run>;
  /** Its newest build is still down, and none follows. */
  isOpen: boolean;
  /** One of its commits has a healthy run too. */
  hasPassed: boolean;
  /** In its first build. */
  failing: number[];
  /** How many tests that passed before it did not then. */
  lost: number;
}

export const looksDown = ({ tests, failures, message }: Pick<CountedRun, 'tests' | 'failures' | 'message'>): boolean =>
  tests === 0 || 2 * failures > tests || (failures > 0 && isLoadError(message));

export function findOutages<Run extends CountedRun>(builds: readonly Build<Run>[]): Outage<Run>[] {
  const outages: Outage<Run>[] = [];
  let healthy: Build<Run> | undefined;
  let reference: BuildResult<Run> | undefined;
  let current: Outage<Run> | undefined;
  for (const build of builds) {
    // Nearly all builds are told by their counts alone.
    const down = build.runs.some(looksDown) ? downtimeOf(build, (reference ??= healthy?.result())) : undefined;
    // Other tests failing is another incident: an import error straight after a database's outage, say.
    if (current && !(down && haveOneCause(current.failing, down.failing))) {
      Object.assign(current, { isOpen: false, after: build });
      current = undefined;
    }
    if (down && current) {
      current.builds.push(build);
      current.runs.push(...down.runs);
      Object.assign(current, { isOpen: down.isOpen, hasPassed: current.hasPassed || down.hasPassed });
    } else if (down) {
      outages.push((current = { ...down, builds: [build], before: builds[builds.indexOf(build) - 1] }));
    }
    if (!down?.isOpen) [healthy, reference] = [build, undefined];
  }
  return outages;
}

function haveOneCause(a: readonly number[], b: readonly number[]): boolean {
  const known = new Set(a);
  return a.length === 0 || b.length === 0 || b.some((test) => known.has(test));
}

function downtimeOf<Run extends CountedRun>(
  build: Build<Run>,
  reference: BuildResult<Run> | undefined,
): Omit<Outage<Run>, 'builds'> | undefined {
  const suspect = build.runs.filter(looksDown);
  const facts = (result: BuildResult<Run>): Pick<Outage<Run>, 'failing' | 'lost'> => ({
    failing: [...result.failing.keys()],
    lost: reference ? passesIn(reference) - passesIn(result) : result.failing.size,
  });
  const result = build.result();
  if (isDown(result, suspect, reference)) {
    const others = build.resultOf(build.runs.filter((run) => !suspect.includes(run)));
    const hasPassed = 2 * passesIn(others) > (reference ? passesIn(reference) : result.tests);
    return { ...facts(result), runs: hasPassed ? suspect : [...build.runs], isOpen: true, hasPassed };
  }
  const stillFailing = new Set(result.failing.values());
  const replaced = suspect.filter(
    (run) => !build.countingRuns.includes(run) || (run.failures > 0 && !stillFailing.has(run)),
  );
  const first = build.resultOf(replaced);
  // A re-run that failed just as much replaces a run too.
  const hasRecovered =
    replaced.length > 0 &&
    2 * [...first.failing.keys()].filter((test) => result.failing.has(test)).length <= first.failing.size;
  return hasRecovered && isDown(first, replaced, reference)
    ? { ...facts(first), runs: replaced, isOpen: false, hasPassed: true }
    : undefined;
}

const passesIn = <Run>({ tests, failing }: BuildResult<Run>): number => tests - failing.size;

function isDown<Run extends CountedRun>(
  result: BuildResult<Run>,
  runs: readonly Run[],
  reference?: BuildResult<Run>,
): boolean {
  const failing = [...result.failing.keys()];
  const hasLoadError = runs.some(({ message }) => isLoadError(message));
  if (!reference)
    return failing.length >= NEARLY_ALL * result.tests && (failing.length >= FEWEST_IN_OUTAGE || hasLoadError);
  if (2 * passesIn(result) >= passesIn(reference)) return false;
  const fresh = failing.filter((test) => !reference.failing.has(test));
  if (result.tests === 0 || (fresh.length >= FEWEST_IN_OUTAGE && 2 * failing.length > result.tests)) return true;
  // Tests also vanish with a shard that has not reported yet. In an outage, an error that is no test stands in for them.
  const hasStandIn = fresh.some((test) => !reference.states[test]);
  return hasStandIn && (hasLoadError || (passesIn(result) === 0 && passesIn(reference) >= FEWEST_IN_OUTAGE));
}

/** Each thing that can tell an outage's cause, and the cause that it tells. */
export const OUTAGE_SIGNS = {
  'same-commit-passed': { cause: 'environment', reason: 'The same commit also passed, so no commit is to blame.' },
  'load-error': { cause: 'commit', reason: 'The code could not be built or imported.' },
  'earlier-commit-passed': { cause: 'commit', reason: 'The commit before it still passed when it was run meanwhile.' },
  'other-branches-failed': {
    cause: 'environment',
    reason: 'Branches without its first commit failed alike, so no commit is to blame.',
  },
  reverted: { cause: 'commit', reason: 'It ended with a revert.' },
  none: { cause: 'unknown', reason: 'Its first commit is a possible cause. To tell, run the commit before it again.' },
} as const;
export type OutageSign = keyof typeof OUTAGE_SIGNS;

/** What the outage's own configuration tells of its cause, if anything. */
export function ownSignOf<Run extends CountedRun>({
  runs,
  before,
  after,
  hasPassed,
}: Outage<Run>): OutageSign | undefined {
  if (hasPassed) return 'same-commit-passed';
  if (isLoadError(runs[0]!.message)) return 'load-error';
  const [start, end] = [runs[0]!.startTime, after?.runs[0]!.startTime ?? Infinity];
  const meanwhile = before?.runs.filter((run) => run.startTime > start && run.startTime < end && !looksDown(run)) ?? [];
  return meanwhile.length > 0 && 2 * sumOf(meanwhile, ({ tests }) => tests) > before!.result().tests
    ? 'earlier-commit-passed'
    : undefined;
}
