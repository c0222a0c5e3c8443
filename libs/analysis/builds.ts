import { groupedBy, sumOf } from '@libs/support/collections';
import { isLoadError } from './failure-messages';
import { ABSENT, isOutright, isUnexpected, type State } from './states';
import { haveOtherFiles } from './test-files';

/** Which job of a CI made a run. All are "" where that was not told. */
export interface Job {
  sdk: string;
  attempt: string;
  job: string;
  /** From `packFiles`. */
  files?: Uint8Array;
}

export interface CountedRun extends Job {
  uuid: number;
  startTime: number;
  /** With the passes that its report gave only as a number, which `unlisted` counts. */
  tests: number;
  unlisted: number;
  /** Unexpected and outright. */
  failures: number;
  /** The commonest among those, or "". */
  message: string;
}

/** Visits a run's states, as stretches of test numbers. It may leave out absent tests. */
export type StateReader<Run> = (run: Run, visit: (start: number, end: number, state: State) => void) => void;

/** Neither is a re-run of the other, so a pass in one does not undo a failure in the other. */
export function areSideBySide(a: Job, b: Job): boolean {
  return (
    a.sdk !== b.sdk ||
    (a.attempt !== '' && a.attempt === b.attempt && a.job !== b.job) ||
    haveOtherFiles(a.files, b.files)
  );
}

/** `runs` are one commit's, oldest first. These later ones may be re-runs of one of them, by what the CI told of their jobs. */
function rerunsOf<Run extends Job>(run: Run, runs: readonly Run[]): Run[] {
  const jobsBeside = runs
    .filter((other) => other.attempt === run.attempt && other.job !== run.job)
    .map(({ job }) => job);
  return runs
    .slice(runs.indexOf(run) + 1)
    .filter((later) => !areSideBySide(run, later) && !jobsBeside.includes(later.job));
}

const jobsIn = (runs: readonly Job[]): number => new Set(runs.map(({ attempt, job }) => `${attempt} ${job}`)).size;

/**
 * Whether a run's result for a test has been replaced. `runs` are those of its commit that have the test, oldest first.
 * A CI may give a re-run's job a new name, and it then takes as many re-runs as there were red jobs.
 */
export function isRunAgain<Run extends Job & { failures: number }>(run: Run, runs: readonly Run[]): boolean {
  const reruns = rerunsOf(run, runs);
  if (reruns.length === 0) return false;
  if (run.attempt === '' || reruns.some(({ job }) => job === run.job || job === '')) return true;
  const isUnmatched = (other: Run): boolean => !rerunsOf(other, runs).some(({ job }) => job === other.job);
  const red = runs.filter((other) => other.attempt === run.attempt && other.sdk === run.sdk && other.failures > 0);
  return jobsIn(reruns) >= jobsIn(red.filter(isUnmatched));
}

export const isRed = (state: State): boolean => isOutright(state) && isUnexpected(state);

const hasNotLoaded = ({ tests, message }: CountedRun): boolean => tests === 0 || isLoadError(message);

/** So many earlier builds tell what a whole one has, since one alone may lack a shard. */
const WHOLE_BUILDS = 2;

/** What some runs of one commit come to. */
export interface BuildResult<Run> {
  /** By test number. */
  states: Uint8Array;
  tests: number;
  /** The tests that fail unexpectedly, each with the run in which it does. */
  failing: Map<number, Run>;
  /** Whether a result that a run has still counts. */
  stands: (run: Run, test: number) => boolean;
}

/** One commit's runs in one configuration, oldest first. Shards add up, and a re-run replaces what it ran again. */
export class Build<Run extends CountedRun> {
  readonly uuid: number;
  private counting?: Run[];

  constructor(
    readonly runs: readonly Run[],
    private readonly read: StateReader<Run>,
    private readonly previous?: Build<Run>,
  ) {
    this.uuid = runs[0]!.uuid;
  }

  get countingRuns(): Run[] {
    return (this.counting ??= this.runs.filter((run) => !(hasNotLoaded(run) && this.isMadeUpFor(run))));
  }

  /** A later run has all of its tests. */
  isRunAgain(run: Run): boolean {
    return rerunsOf(run, this.runs).some((later) => this.resultOf([run, later]).tests === later.tests);
  }

  result(): BuildResult<Run> {
    return this.resultOf(this.countingRuns);
  }

  resultOf(runs: readonly Run[]): BuildResult<Run> {
    const stretches = runs.map((run) => {
      const own: Stretch[] = [];
      this.read(run, (start, end, state) => state !== ABSENT && own.push({ start, end, state }));
      return own;
    });
    const stands = (run: Run, test: number): boolean =>
      runs.includes(run) &&
      !isRunAgain(
        run,
        runs.filter((other, at) => other === run || stretchWith(stretches[at]!, test)),
      );
    const states = new Uint8Array(Math.max(0, ...stretches.map((own) => own.at(-1)?.end ?? 0)));
    for (const { start, end, state } of stretches.flat()) states.fill(state, start, end);
    const failing = new Map<number, Run>();
    runs.forEach((run, at) => {
      for (const { start, end, state } of stretches[at]!.filter((stretch) => isRed(stretch.state))) {
        for (let test = start; test < end; test++) {
          if (!stands(run, test) || (failing.has(test) && states[test]! > state)) continue;
          states[test] = state;
          failing.set(test, run);
        }
      }
    });
    // Passes without names cannot be matched, so a job's latest number of them counts.
    const unlisted = sumOf(
      groupedBy(runs, ({ job }) => job),
      (own) => own.at(-1)!.unlisted,
    );
    return { states, tests: distinctTests(stretches.flat()) + unlisted, failing, stands };
  }

  /** What fails in a run that could not load is a file, which no re-run has. So its re-run is told by the other tests. */
  private isMadeUpFor(run: Run): boolean {
    const reruns = rerunsOf(run, this.runs).filter(({ tests }) => tests > 0);
    if (reruns.length === 0) return false;
    const own = this.resultOf([run]).states;
    const again = this.resultOf(reruns).states;
    if (own.some((state, test) => state !== ABSENT && !isOutright(state) && !again[test])) return false;
    const whole = this.lastWholeBuilds().map((build) => build.result().states);
    if (whole.length === 0)
      return run.attempt !== '' && reruns.every(({ attempt }) => attempt !== run.attempt) && isRunAgain(run, this.runs);
    const { states } = this.resultOf([...this.runs.filter((other) => areSideBySide(run, other)), ...reruns]);
    return whole.every((earlier) => earlier.every((state, test) => state === ABSENT || states[test]));
  }

  private lastWholeBuilds(): Build<Run>[] {
    const whole: Build<Run>[] = [];
    for (let build = this.previous; build && whole.length < WHOLE_BUILDS; build = build.previous)
      if (!build.countingRuns.some(hasNotLoaded)) whole.push(build);
    return whole;
  }
}

/** The runs are one configuration's, in commit order. */
export function buildsOf<Run extends CountedRun>(runs: readonly Run[], read: StateReader<Run>): Build<Run>[] {
  const builds: Build<Run>[] = [];
  for (const own of groupedBy(runs, ({ uuid }) => uuid)) builds.push(new Build(own, read, builds.at(-1)));
  return builds;
}

interface Stretch {
  start: number;
  end: number;
  state: State;
}

function stretchWith(sorted: readonly Stretch[], test: number): boolean {
  for (let low = 0, high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test < sorted[middle]!.start) high = middle;
    else if (test >= sorted[middle]!.end) low = middle + 1;
    else return true;
  }
  return false;
}

function distinctTests(stretches: Stretch[]): number {
  let [count, reached] = [0, 0];
  for (const { start, end } of stretches.sort((a, b) => a.start - b.start)) {
    count += Math.max(0, end - Math.max(start, reached));
    reached = Math.max(reached, end);
  }
  return count;
}
