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
export function matchingTests<Test extends ListedTest>(tests: readonly Test[], only?: TestFilter, q = ''): Test[] {
  const words = q.toLowerCase().split(/\s+/).filter(Boolean);
  return tests.filter(
    ({ test, state, time }) =>
      (only === 'slow' ? time !== undefined : !only || state === only) &&
      words.every((word) => test.toLowerCase().includes(word)),
  );
}

const bySlowness = (a: ListedTest, b: ListedTest): number => b.time! - a.time! || compareText(a.test, b.test);
const byState = (a: ListedTest, b: ListedTest): number =>
  a.state === b.state ? compareText(a.test, b.test) : TEST_STATES.indexOf(a.state) - TEST_STATES.indexOf(b.state);

/** The start of the sorted list. A page is a small part of a large run, so the rest is not sorted. */
export function firstTests<Test extends ListedTest>(tests: readonly Test[], count: number, only?: TestFilter): Test[] {
  const compare = only === 'slow' ? bySlowness : byState;
  let best: Test[] = [];
  let last: Test | undefined;
  for (const test of tests) {
    if ((last && compare(test, last) > 0) || best.push(test) < 2 * count) continue;
    best = best.sort(compare).slice(0, count);
    last = best.at(-1);
  }
  return best.sort(compare).slice(0, count);
}
