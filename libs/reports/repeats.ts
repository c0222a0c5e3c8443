import { shortenLog } from '@libs/domain/results/shorten-log';
import { type Outcome, outcomeOf } from './outcomes';
import type { Entry } from './report';

const RERUN = /(?<![a-z])(re-?runs?|retry|retries|retried|attempts?)(?![a-z])/;

/** By where their paths differ, one of two reports is of a re-run. */
export function isRerunPair(a: string, b: string): boolean {
  const [own, other] = [a, b].map((path) => path.split(/[\\/]/)) as [string[], string[]];
  return [...own, ...other].some((part) => own.includes(part) !== other.includes(part) && RERUN.test(part));
}

/** Surefire, Gradle and Ant write a file for each class, and a folder for each module or task. */
export const moduleOf = (path: string): string | undefined => /^(|.*[\\/])TEST-[^\\/]*$/.exec(path)?.[1]!.slice(0, -1);

/** Bazel's `attempt` files are the earlier tries, so that word tells nothing. */
const laterWordsIn = (path: string): number => path.match(/(?<![a-z])(re-?runs?|retry|retries)(?![a-z])/g)?.length ?? 0;

/** Files may come in any order. The times of their suites tell which try was first, or else their names do. */
export function ranBefore(one: Entry, itsFile: string, other: Entry, otherFile: string): boolean {
  return (one.startedMs! - other.startedMs! || laterWordsIn(itsFile) - laterWordsIn(otherFile)) < 0;
}

export function addAttempts(test: Entry, repeat: Entry, wasEarlier: boolean): void {
  if (wasEarlier) test.attempts = repeat.attempts.concat(test.attempts);
  else for (const attempt of repeat.attempts) test.attempts.push(attempt);
  for (const attempt of repeat.reruns ?? []) (test.reruns ??= []).push(attempt);
  if (!wasEarlier) test.startedMs = repeat.startedMs;
  if (repeat.attempts.every((attempt) => attempt === 'SKIP')) return;
  const [first, last] = wasEarlier ? [repeat, test] : [test, repeat];
  test.expected = last.expected ?? first.expected;
  test.milliseconds = last.milliseconds ?? first.milliseconds;
  test.message = last.message ?? first.message;
  test.log = first.log && last.log ? shortenLog(`${first.log}\n\n${last.log}`) : (last.log ?? first.log);
  test.leaf = undefined;
}

const WORST_FIRST: readonly Outcome[] = ['errored', 'failed', 'flaky', 'passed', 'skipped'];

export function keepWorse(test: Entry, twin: Entry): void {
  const [own, other] = [test, twin].map(({ attempts }) => WORST_FIRST.indexOf(outcomeOf(attempts)));
  if (other! >= own!) return;
  const { attempts, reruns, expected, milliseconds, message, log, leaf } = twin;
  Object.assign(test, { attempts, reruns, expected, milliseconds, message, log, leaf });
}
