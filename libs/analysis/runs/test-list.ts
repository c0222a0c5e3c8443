import { compareText } from '@libs/support/text-order';
import { isFailure, isOutright, isUnexpected, type State } from '../states';

/** In the order in which a run's tests are listed. */
export const TEST_STATES = ['failed', 'retried', 'expected', 'passed', 'skipped'] as const;
export type TestState = (typeof TEST_STATES)[number];

/** `slow` keeps the tests that have a time, the slowest first. */
export type TestFilter = TestState | 'slow';

export interface ListedTest {
  test: string;
  state: TestState;
  time?: number;
}

/** For a test that ran. */
export function testStateOf(state: State): TestState {
  if (!isFailure(state)) return 'passed';
  if (!isUnexpected(state)) return 'expected';
  return isOutright(state) ? 'failed' : 'retried';
}

export function countTests(tests: readonly ListedTest[]): Record<TestFilter, number> {
  const counts = { failed: 0, retried: 0, expected: 0, passed: 0, skipped: 0, slow: 0 };
  for (const { state, time } of tests) {
    counts[state]++;
    if (time !== undefined) counts.slow++;
  }
  return counts;
}

/** A name must have every word of `q`, in any case. */
export function selectTests<Test extends ListedTest>(tests: readonly Test[], only?: TestFilter, q = ''): Test[] {
  const words = q.toLowerCase().split(/\s+/).filter(Boolean);
  const named = tests.filter(({ test }) => words.every((word) => test.toLowerCase().includes(word)));
  const byName = (a: Test, b: Test): number => compareText(a.test, b.test);
  if (only === 'slow')
    return named.filter(({ time }) => time !== undefined).sort((a, b) => b.time! - a.time! || byName(a, b));
  return (only ? [only] : TEST_STATES).flatMap((wanted) => named.filter(({ state }) => state === wanted).sort(byName));
}
