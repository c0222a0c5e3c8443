import type { VerdictWord } from '@libs/analysis/verdicts/grounds';
import { configurationText } from '@libs/domain/configurations/configuration';
import { codeSpan } from '@libs/support/markup';
import { counted, firstLine } from '@libs/support/wording';
import { type Line, paint } from '../terminal';
import type { CheckOutcome } from './judge-run';

type Group = VerdictWord | 'unsure';

const GROUPS = [
  { group: 'new', title: 'New', colour: 'red' },
  { group: 'unsure', title: 'Cannot tell', colour: 'yellow' },
  { group: 'failing', title: 'Already failing', colour: 'yellow' },
  { group: 'flaky', title: 'Flaky', colour: 'yellow' },
] as const;
const COLOURS = { pass: 'green', fail: 'red', unsure: 'yellow' } as const;

/** GitHub takes 65,536 characters in a comment. */
const MARKDOWN_CHARACTERS = { new: 30_000, unsure: 10_000, failing: 8000, flaky: 8000 };
const MOST_NOTES = 10;

const isUrgent = (group: Group): boolean => group === 'new' || group === 'unsure';

type Listed = Pick<
  CheckOutcome['failures'][number],
  'test' | 'actual' | 'reason' | 'message' | 'verdict' | 'ground' | 'unsure'
>;

const RETRIED = {
  actual: 'PASS',
  verdict: 'flaky',
  ground: 'passed-on-retry',
  reason: 'It passed on a retry in this very run.',
} as const;

const listedIn = ({ failures, retried }: CheckOutcome): Listed[] => [
  ...failures,
  ...retried.map((test) => ({ test, ...RETRIED })),
];
const having = (outcome: CheckOutcome, group: Group): Listed[] =>
  listedIn(outcome).filter(({ verdict, unsure }) => (unsure ? 'unsure' : verdict) === group);

function headline(outcome: CheckOutcome): string {
  const count = having(outcome, 'new').length;
  return count > 0 ? counted(count, 'new failure') : outcome.outcome === 'unsure' ? 'No verdict' : 'No new failures';
}

function totals(outcome: CheckOutcome): string {
  const [failing, flaky] = [having(outcome, 'failing').length, having(outcome, 'flaky').length];
  const unsure = having(outcome, 'unsure').length;
  return `${counted(outcome.tests, 'test')}, ${failing} already failing, ${flaky} flaky${unsure > 0 ? `, ${unsure} unclear` : ''}`;
}

/** It is no warning, since every shard lacks the others' tests. */
function coverage({ base_tests, missing, skipped }: CheckOutcome): string[] {
  const parts = [
    missing > 0 && `${missing.toLocaleString('en')} missing`,
    skipped > 0 && `${skipped.toLocaleString('en')} skipped`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Of the base's ${counted(base_tests, 'test')}, this run has ${parts.join(' and ')}.`] : [];
}

function sources({ history }: CheckOutcome): string[] {
  return history
    .slice(0, MOST_NOTES)
    .map(
      ({ project, branch, configuration, commit }) =>
        `${project} ${branch} on ${configurationText(configuration)} up to ${commit}`,
    );
}

export function checkJson(outcome: CheckOutcome): object {
  const { failures, retried, ...rest } = outcome;
  const sorted = GROUPS.flatMap(({ group }) => having(outcome, group));
  return {
    ...Object.fromEntries(
      GROUPS.map(({ group }) => [group, listedIn(outcome).filter(({ verdict }) => verdict === group).length]),
    ),
    // These are among the others too.
    unsure: having(outcome, 'unsure').length,
    verdicts: Object.fromEntries(sorted.map(({ test, ...verdict }) => [test, verdict])),
    ...rest,
  };
}

export function checkLines(outcome: CheckOutcome): Line[] {
  const groups = GROUPS.flatMap(({ group, title, colour }): Line[] => {
    const failures = having(outcome, group);
    const lines = failures.flatMap(({ test, actual, reason, message }): Line[] => [
      ['  ', paint(colour, actual.padEnd(7)), `  ${test}`],
      ...[isUrgent(group) ? firstLine(message) : '', reason]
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
    ...coverage(outcome),
    ...sources(outcome).map((source) => `Judged by ${source}`),
    [paint(COLOURS[outcome.outcome], headline(outcome)), ` in ${outcome.suite}: ${totals(outcome)}`],
  ];
}

/** Whatever came from a report or the server's data is in a code span, where it is neither markup nor a mention. */
export function checkMarkdown(outcome: CheckOutcome): string[] {
  const groups = GROUPS.flatMap(({ group, title }) => {
    const failures = having(outcome, group);
    if (failures.length === 0) return [];
    let room = MARKDOWN_CHARACTERS[group];
    const items = failures
      .map(
        ({ test, actual, reason, message }) =>
          `- ${codeSpan(test)} (${actual}${message ? `: ${codeSpan(firstLine(message))}` : ''}). ${reason}`,
      )
      .filter((item) => (room -= item.length + 1) >= 0);
    if (items.length < failures.length)
      items.push(`- and ${(failures.length - items.length).toLocaleString('en')} more`);
    return isUrgent(group)
      ? [...items, '']
      : [`<details><summary>${title} (${failures.length})</summary>`, '', ...items, '', '</details>', ''];
  });
  const judgedBy = sources(outcome).map(codeSpan).join(', ');
  return [
    `### ${headline(outcome)} in ${codeSpan(outcome.suite)}`,
    '',
    ...(outcome.mass_failure ? [`> ${outcome.mass_failure.description}`, ''] : []),
    ...groups,
    ...outcome.warnings.slice(0, MOST_NOTES).flatMap((warning) => [`Warning: ${codeSpan(warning.slice(0, 300))}`, '']),
    [`${totals(outcome)}.`, ...coverage(outcome), ...(judgedBy ? [`Judged by ${judgedBy}.`] : [])].join(' '),
  ];
}
