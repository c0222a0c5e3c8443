import { NEARLY_ALL } from '../outages';
import { decideGate } from '../verdicts/gate';

/** The worst first. `no-tests` is for a suite of benchmarks or builds, which decides nothing beside other jobs. */
export const JOB_STATES = ['failed', 'unsure', 'incomplete', 'excused', 'passed', 'no-tests'] as const;
export type JobState = (typeof JOB_STATES)[number];

export interface JobEvidence {
  /** Those that no re-run has replaced. */
  failures: Parameters<typeof decideGate>[0];
  /** How many more failed than were judged. */
  unjudged: number;
  tests: number;
  /** A run had no tests, stopped at a failure, or its report says that it went wrong. */
  wentWrong: boolean;
  /** A part of it has not reported on the newest push. */
  isIncomplete?: boolean;
  /** Its failures were judged by earlier commits of the very change, which may have caused them. */
  isJudgedByItself?: boolean;
}

export function jobStateOf(job: JobEvidence): JobState {
  const { failures, unjudged, tests, wentWrong, isIncomplete, isJudgedByItself } = job;
  const { outcome } = decideGate(failures, tests, tests);
  if (outcome === 'fail') return 'failed';
  const excusesItself = isJudgedByItself && failures.some(({ quarantine }) => !quarantine);
  if (outcome === 'unsure' || unjudged > 0 || wentWrong || tests === 0 || excusesItself) return 'unsure';
  if (isIncomplete) return 'incomplete';
  return failures.length > 0 ? 'excused' : 'passed';
}

export const worstState = (states: readonly JobState[]): JobState =>
  JOB_STATES.find((state) => states.includes(state)) ?? 'no-tests';

export interface Size {
  runs: number;
  tests: number;
}

/** Fewer runs alone may be fewer re-runs, and fewer tests alone may be the change's doing. */
export const lacksShards = (now: Size, before?: Size): boolean =>
  before !== undefined && now.runs < before.runs && now.tests < NEARLY_ALL * before.tests;
