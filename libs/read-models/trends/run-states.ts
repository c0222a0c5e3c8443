import { isFailure, isOutright, isUnexpected, PASSED, stateOf } from '@libs/analysis/states';
import { Classifier } from '@libs/domain/classification/classifier';
import { failedSomeTries } from '@libs/domain/classification/classify';
import type { ProjectedRun } from '../read-model';

export interface RunStates {
  /** By test number. */
  states: Uint8Array;
  /** Unexpected and outright. */
  failures: number;
}

export function runStatesOf(
  { results, classified, tests }: Pick<ProjectedRun, 'results' | 'classified' | 'tests'>,
  classifier: Classifier,
): RunStates {
  const { actual, expected } = classified;
  const { numbers } = tests;
  const states = new Uint8Array(tests.names.size);
  let failures = 0;
  for (let test = 0; test < numbers.length; test++) {
    const isPlain = !((actual[test]! | expected[test]!) & classifier.failures);
    const state = isPlain ? PASSED : stateOf(actual[test]!, expected[test]!, classifier);
    states[numbers[test]!] = state;
    if (isOutright(state) && isUnexpected(state)) failures++;
  }
  // Reports give a test that passed on a retry as a pass, with its tries beside it.
  for (const [test, extras] of results.extras) {
    if (isFailure(states[numbers[test]!]!) || !failedSomeTries(extras)) continue;
    const tried = Array.isArray(extras.attempts)
      ? extras.attempts.filter((word) => typeof word === 'string').join(' ')
      : '';
    const words = classifier.parse(tried) & classifier.failures || classifier.anyFailure;
    states[numbers[test]!] = stateOf(words | classifier.passes, expected[test]!, classifier);
  }
  return { states, failures };
}
