import type { Verdict } from '@libs/analysis/verdicts/explain';
import type { VerdictWord } from '@libs/analysis/verdicts/judge';
import { configurationText } from '@libs/domain/configurations/configuration';
import { codeSpan } from '@libs/domain/markup';
import { counted } from '@libs/domain/wording';
import type { Verdicts } from '@libs/read-models/trends/verdicts';
import type { UnexpectedFailure } from '@libs/reports/unexpected-failures';
import { type Line, paint } from '../terminal';

export interface CheckOutcome extends Omit<Verdicts, 'verdicts'> {
  suite: string;
  tests: number;
  failures: (UnexpectedFailure & Verdict)[];
  warnings: string[];
}

type NameOf = (uuid: number) => string;

const GROUPS = [
  { verdict: 'new', title: 'New', colour: 'red' },
  { verdict: 'failing', title: 'Already failing', colour: 'yellow' },
  { verdict: 'flaky', title: 'Flaky', colour: 'yellow' },
] as const;

/** GitHub takes 65,536 characters in a comment. */
const MARKDOWN_CHARACTERS = { new: 36_000, failing: 10_000, flaky: 10_000 };
const MOST_NOTES = 10;

const having = ({ failures }: CheckOutcome, word: VerdictWord): CheckOutcome['failures'] =>
  failures.filter(({ verdict }) => verdict === word);
const firstLine = (message = ''): string => message.split('\n', 1)[0]!.slice(0, 160);

function headline(outcome: CheckOutcome): string {
  const count = having(outcome, 'new').length;
  return count > 0 ? counted(count, 'new failure') : 'No new failures';
}

function totals(outcome: CheckOutcome): string {
  const [failing, flaky] = [having(outcome, 'failing').length, having(outcome, 'flaky').length];
  return `${counted(outcome.tests, 'test')}, ${failing} already failing, ${flaky} flaky`;
}

function sources({ history }: CheckOutcome, nameOf: NameOf): string[] {
  return history
    .slice(0, MOST_NOTES)
    .map(({ configuration, uuid }) => `${configurationText(configuration)} up to ${nameOf(uuid)}`);
}

export function checkJson(outcome: CheckOutcome): object {
  const { failures, ...rest } = outcome;
  const sorted = GROUPS.flatMap(({ verdict }) => having(outcome, verdict));
  return {
    ...Object.fromEntries(GROUPS.map(({ verdict }) => [verdict, having(outcome, verdict).length])),
    verdicts: Object.fromEntries(sorted.map(({ test, ...verdict }) => [test, verdict])),
    ...rest,
  };
}

export function checkLines(outcome: CheckOutcome, nameOf: NameOf): Line[] {
  const groups = GROUPS.flatMap(({ verdict, title, colour }): Line[] => {
    const failures = having(outcome, verdict);
    const lines = failures.flatMap(({ test, actual, reason, message }): Line[] => [
      ['  ', paint(colour, actual.padEnd(7)), `  ${test}`],
      ...[verdict === 'new' ? firstLine(message) : '', reason]
        .filter(Boolean)
        .map((text) => [paint('gray', `           ${text}`)]),
    ]);
    return failures.length > 0 ? [[paint('bold', `${title} (${failures.length})`)], ...lines, ''] : [];
  });
  return [
    ...groups,
    ...[outcome.mass_failure?.description ?? [], outcome.warnings]
      .flat(2)
      .map((warning) => [paint('yellow', 'Warning: '), warning]),
    ...sources(outcome, nameOf).map((source) => `Judged by ${source}`),
    [
      paint(having(outcome, 'new').length > 0 ? 'red' : 'green', headline(outcome)),
      ` in ${outcome.suite}: ${totals(outcome)}`,
    ],
  ];
}

/** Whatever came from a report or the server's data is in a code span, where it is neither markup nor a mention. */
export function checkMarkdown(outcome: CheckOutcome, nameOf: NameOf): string[] {
  const groups = GROUPS.flatMap(({ verdict, title }) => {
    const failures = having(outcome, verdict);
    if (failures.length === 0) return [];
    let room = MARKDOWN_CHARACTERS[verdict];
    const items = failures
      .map(
        ({ test, actual, reason, message }) =>
          `- ${codeSpan(test)} (${actual}${message ? `: ${codeSpan(firstLine(message))}` : ''}). ${reason}`,
      )
      .filter((item) => (room -= item.length + 1) >= 0);
    if (items.length < failures.length)
      items.push(`- and ${(failures.length - items.length).toLocaleString('en')} more`);
    return verdict === 'new'
      ? [...items, '']
      : [`<details><summary>${title} (${failures.length})</summary>`, '', ...items, '', '</details>', ''];
  });
  const judgedBy = sources(outcome, nameOf).map(codeSpan).join(', ');
  return [
    `### ${headline(outcome)} in ${codeSpan(outcome.suite)}`,
    '',
    ...(outcome.mass_failure ? [`> ${outcome.mass_failure.description}`, ''] : []),
    ...groups,
    ...outcome.warnings.slice(0, MOST_NOTES).flatMap((warning) => [`Warning: ${codeSpan(warning.slice(0, 300))}`, '']),
    `${totals(outcome)}.${judgedBy && ` Judged by ${judgedBy}.`}`,
  ];
}
