import { runToShow } from '../../apps/web/run/run-choice';
import { headlineOf, type TestStanding } from '../../apps/web/test/test-standing';

// The rules share a file with a hook, which needs a browser.
jest.mock('preact/hooks', () => ({}));
jest.mock('../../apps/web/data/use-load', () => ({}));

const standing = (marks: TestStanding['marks'], more: Partial<TestStanding> = {}) => ({ marks, ...more }) as any;

it.each([
  ['green Passing', [standing(['pass', 'pass'])]],
  ['green Passing', [standing(['pass']), standing(['failure'], { isRetired: true })]],
  ['amber Passing now', [standing(['failure', 'pass'])]],
  ['red Failing', [standing(['pass']), standing(['pass', 'crash'])]],
  ['amber Not run since it failed', [standing(['pass']), standing(['failure'], { isMissing: true })]],
  ['amber Flaky', [standing(['retried'])]],
  ['grey Skipped', [standing(['failure', 'skipped'])]],
  ['grey Not run', [standing(['pass'], { isMissing: true })]],
])('says of a test: %s', (expected, standings) => {
  const { tone, title } = headlineOf(standings);
  expect(`${tone} ${title}`).toBe(expected);
});

it('opens a red shard before a later green one, unless it was run again', () => {
  const run = (failed: number): any => ({ stats: { tests_run: 5, tests_unexpected_failed: failed } });
  const [red, green] = [run(1), run(0)];
  expect(runToShow([red, green])).toBe(red);
  expect(runToShow([{ ...red, superseded: true }, green])).toBe(green);
});
