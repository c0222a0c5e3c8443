import type { JsonObject } from '@libs/support/json/values';
import type { Attempt, Entry } from './report';
import { fileOfTest } from './test-files';

export type Outcome = 'passed' | 'failed' | 'errored' | 'skipped' | 'flaky';

const ERRORS: readonly Attempt[] = ['ERROR', 'TIMEOUT', 'CRASH'];
const MOST_ATTEMPTS_SHOWN = 100;

export const isBad = (attempt: Attempt): boolean => attempt !== 'PASS' && attempt !== 'SKIP';

/** Only the last try can redeem a test: a pass and then a failure is a failure. */
export function outcomeOf(attempts: readonly Attempt[]): Outcome {
  const last = attempts.findLast((attempt) => attempt !== 'SKIP');
  if (!last) return 'skipped';
  if (last === 'PASS') return attempts.some(isBad) ? 'flaky' : 'passed';
  return attempts.some((attempt) => ERRORS.includes(attempt)) ? 'errored' : 'failed';
}

/** A test that ran, as an upload would give it. One that passed on a retry is a pass that says how many tries it took. */
export function leafOf(test: Entry): JsonObject {
  const { attempts, reruns = [], expected, milliseconds, message, log, leaf } = test;
  if (leaf) return leaf;
  const outcome = outcomeOf(attempts);
  if (outcome === 'passed' && attempts.length === 1) return { expected, time: milliseconds };
  const tries = [...attempts, ...reruns].filter((attempt) => attempt !== 'SKIP');
  const hasFailed = outcome === 'failed' || outcome === 'errored';
  return {
    actual: hasFailed ? [...new Set(attempts.filter(isBad))].join(' ') : undefined,
    expected,
    time: milliseconds,
    ...(tries.length > 1 && { attempts: tries.slice(-MOST_ATTEMPTS_SHOWN) }),
    ...(outcome === 'flaky' && {
      flakiness_num_passes: tries.filter((attempt) => attempt === 'PASS').length,
      flakiness_num_tries: tries.length,
    }),
    ...(outcome !== 'passed' && { message, log, file: fileOfTest(test) }),
  };
}
