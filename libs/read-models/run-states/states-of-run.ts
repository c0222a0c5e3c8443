import { commonestMessage } from '@libs/analysis/failure-messages';
import { ABSENT, isFailure, isOutright, isUnexpected, PASSED, stateOf } from '@libs/analysis/states';
import { Classifier } from '@libs/domain/classification/classifier';
import { failedSomeTries } from '@libs/domain/classification/classify';
import { textOr } from '@libs/support/json/values';
import type { ProjectedRun } from '../read-model';
import { testsMarkedSkipped } from '../shared/tests/marked-skipped';

export interface RunStates {
  /** By test number. */
  states: Uint8Array;
  /** Unexpected and outright. */
  failures: number;
  /** The commonest among the first of those, or "". */
  message: string;
  /** The numbers of the first tests that failed unexpectedly in any try. */
  failedTests: number[];
}

const MOST = { messages: 100, characters: 300, failedTests: 200 };

export function runStatesOf(
  { results, classified, tests }: Pick<ProjectedRun, 'results' | 'classified' | 'tests'>,
  classifier: Classifier,
): RunStates {
  const { actual, expected } = classified;
  const { numbers } = tests;
  const states = new Uint8Array(tests.names.size);
  const messages: string[] = [];
  const failedTests: number[] = [];
  let failures = 0;
  for (let test = 0; test < numbers.length; test++) {
    const isPlain = !((actual[test]! | expected[test]!) & classifier.failures);
    const state = isPlain ? PASSED : stateOf(actual[test]!, expected[test]!, classifier);
    states[numbers[test]!] = state;
    if (isPlain || !isUnexpected(state)) continue;
    if (failedTests.length < MOST.failedTests) failedTests.push(numbers[test]!);
    if (!isOutright(state) || failures++ >= MOST.messages) continue;
    const message = textOr(results.extras.get(test)?.message);
    if (message) messages.push(message);
  }
  // Reports give a test that passed on a retry as a pass, with its tries beside it.
  for (const [test, extras] of results.extras) {
    if (isFailure(states[numbers[test]!]!) || !failedSomeTries(extras)) continue;
    const tried = Array.isArray(extras.attempts)
      ? extras.attempts.filter((word) => typeof word === 'string').join(' ')
      : '';
    const words = classifier.parse(tried) & classifier.failures || classifier.anyFailure;
    states[numbers[test]!] = stateOf(words | classifier.passes, expected[test]!, classifier);
    if (failedTests.length < MOST.failedTests) failedTests.push(numbers[test]!);
  }
  for (const test of testsMarkedSkipped(results, classifier)) states[numbers[test]!] = ABSENT;
  const message = (commonestMessage(messages) ?? '').slice(0, MOST.characters).toWellFormed();
  return { states, failures, message, failedTests };
}
