import type { FailureGroup } from '@libs/analysis/clusters/group-failures';
import { counted } from '@libs/support/wording';
import { firstOf } from '../analysis/each-suite';
import { type Line, paint, type Painted } from '../terminal';

/** An entry names this many of its tests. `--json` has them all. */
export const TESTS_SHOWN = 10;
export const INDENT = ' '.repeat(11);

/** One entry for the failures that share a cause. */
export function sharedCauseLines<Item extends { test: string; actual: string }>(
  { title, failures }: FailureGroup<Item>,
  colour: Painted['colour'],
  noteOf: (failure: Item) => string = (): string => '',
): Line[] {
  const words = [...new Set(failures.map(({ actual }) => actual))].join(', ');
  const tests = failures.slice(0, TESTS_SHOWN).map((one): Line => {
    const note = noteOf(one);
    return note ? [INDENT + one.test, paint('gray', `  ${note}`)] : INDENT + one.test;
  });
  return [
    ['  ', paint(colour, words.padEnd(7)), `  ${counted(failures.length, 'test')}: ${title}`],
    ...firstOf(tests, TESTS_SHOWN, INDENT, failures.length),
  ];
}
