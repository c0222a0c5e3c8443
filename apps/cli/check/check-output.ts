import type { Cause } from '@libs/analysis/clusters/causes';
import { type FailureGroup, groupFailures } from '@libs/analysis/clusters/group-failures';
import type { VerdictWord } from '@libs/analysis/verdicts/grounds';
import { configurationText } from '@libs/domain/configurations/configuration';
import { sumOf } from '@libs/support/collections';
import { codeSpan } from '@libs/support/markup';
import { counted, firstLine } from '@libs/support/wording';
import { INDENT, sharedCauseLines, TESTS_SHOWN } from '../queries/cause-lines';
import { type Line, paint, type Painted } from '../terminal';
import type { ExplainedOutcome } from './failure-causes';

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
  ExplainedOutcome['failures'][number],
  'test' | 'actual' | 'reason' | 'message' | 'verdict' | 'ground' | 'unsure'
> & { cause?: Cause };

const RETRIED = {
  actual: 'PASS',
  verdict: 'flaky',
  ground: 'passed-on-retry',
  reason: 'It passed on a retry in this very run.',
} as const;

const listedIn = ({ failures, retried }: ExplainedOutcome): Listed[] => [
  ...failures,
  ...retried.map((test) => ({ test, ...RETRIED })),
];
const having = (outcome: ExplainedOutcome, group: Group): Listed[] =>
  listedIn(outcome).filter(({ verdict, unsure }) => (unsure ? 'unsure' : verdict) === group);

function headline(outcome: ExplainedOutcome): string {
  const count = having(outcome, 'new').length;
  return count > 0 ? counted(count, 'new failure') : outcome.outcome === 'unsure' ? 'No verdict' : 'No new failures';
}

function totals(outcome: ExplainedOutcome): string {
  const [failing, flaky] = [having(outcome, 'failing').length, having(outcome, 'flaky').length];
  const unsure = having(outcome, 'unsure').length;
  return `${counted(outcome.tests, 'test')}, ${failing} already failing, ${flaky} flaky${unsure > 0 ? `, ${unsure} unclear` : ''}`;
}

/** It is no warning, since every shard lacks the others' tests. */
function coverage({ base_tests, missing, skipped }: ExplainedOutcome): string[] {
  const parts = [
    missing > 0 && `${missing.toLocaleString('en')} missing`,
    skipped > 0 && `${skipped.toLocaleString('en')} skipped`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Of the base's ${counted(base_tests, 'test')}, this run has ${parts.join(' and ')}.`] : [];
}

function sources({ history }: ExplainedOutcome): string[] {
  return history
    .slice(0, MOST_NOTES)
    .map(
      ({ project, branch, configuration, commit }) =>
        `${project} ${branch} on ${configurationText(configuration)} up to ${commit}`,
    );
}

export function checkJson(outcome: ExplainedOutcome): object {
  const { failures, retried, ...rest } = outcome;
  const sorted = GROUPS.flatMap(({ group }) => having(outcome, group));
  return {
    ...Object.fromEntries(
      GROUPS.map(({ group }) => [group, listedIn(outcome).filter(({ verdict }) => verdict === group).length]),
    ),
    // These are among the others too.
    unsure: having(outcome, 'unsure').length,
    verdicts: Object.fromEntries(sorted.map(({ test, ...verdict }) => [test, verdict])),
    causes: groupFailures(failures).map(({ failures: own, ...cause }) => ({
      ...cause,
      tests: own.map(({ test }) => test),
    })),
    ...rest,
  };
}

/** It is told once if all have the same. */
const sharedReason = (failures: readonly Listed[]): string | undefined =>
  failures.every(({ reason }) => reason === failures[0]!.reason) ? failures[0]!.reason : undefined;

const andMore = (count: number): string => `and ${count.toLocaleString('en')} more`;

function entryLines(entry: FailureGroup<Listed>, colour: Painted['colour'], showsMessage: boolean): Line[] {
  const notes = (...texts: (string | undefined)[]): Line[] =>
    texts.filter(Boolean).map((text) => [paint('gray', INDENT + text)]);
  const shared = sharedReason(entry.failures);
  if (entry.failures.length > 1)
    return [...sharedCauseLines(entry, colour, ({ reason }) => (shared ? '' : reason)), ...notes(shared)];
  const { test, actual, message } = entry.failures[0]!;
  return [
    ['  ', paint(colour, actual.padEnd(7)), `  ${test}`],
    ...notes(showsMessage ? firstLine(message) : '', shared),
  ];
}

function entryMarkdown({ title, failures }: FailureGroup<Listed>): string {
  const { test, actual, message, reason } = failures[0]!;
  if (failures.length === 1)
    return `- ${codeSpan(test)} (${actual}${message ? `: ${codeSpan(firstLine(message))}` : ''}). ${reason}`;
  const shared = sharedReason(failures);
  const rest = failures.length - TESTS_SHOWN;
  return [
    `- ${counted(failures.length, 'test')}: ${codeSpan(title)}.${shared ? ` ${shared}` : ''}`,
    ...failures
      .slice(0, TESTS_SHOWN)
      .map((one) => `  - ${codeSpan(one.test)} (${one.actual})${shared ? '' : `. ${one.reason}`}`),
    ...(rest > 0 ? [`  - ${andMore(rest)}`] : []),
  ].join('\n');
}

export function checkLines(outcome: ExplainedOutcome): Line[] {
  const groups = GROUPS.flatMap(({ group, title, colour }): Line[] => {
    const failures = having(outcome, group);
    const lines = groupFailures(failures).flatMap((entry) => entryLines(entry, colour, isUrgent(group)));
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
export function checkMarkdown(outcome: ExplainedOutcome): string[] {
  const groups = GROUPS.flatMap(({ group, title }) => {
    const failures = having(outcome, group);
    if (failures.length === 0) return [];
    let room = MARKDOWN_CHARACTERS[group];
    const entries = groupFailures(failures)
      .map((entry) => ({ item: entryMarkdown(entry), count: entry.failures.length }))
      .filter(({ item }) => (room -= item.length + 1) >= 0);
    const rest = failures.length - sumOf(entries, ({ count }) => count);
    const items = [...entries.flatMap(({ item }) => item.split('\n')), ...(rest > 0 ? [`- ${andMore(rest)}`] : [])];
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
