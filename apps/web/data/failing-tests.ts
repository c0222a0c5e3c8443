import type { Cause } from '@libs/analysis/clusters/causes';
import { groupFailures } from '@libs/analysis/clusters/group-failures';
import type { Investigation, JudgedFailure } from '@libs/api/verdicts';
import { groupedBy } from '@libs/support/collections';
import { sortedDistinct } from '@libs/support/text-order';
import { counted } from '@libs/support/wording';

/** The most urgent first. */
export const GROUPS = {
  new: { tone: 'red', title: 'New' },
  unsure: { tone: 'amber', title: 'Cannot tell' },
  failing: { tone: 'amber', title: 'Already failing' },
  flaky: { tone: 'grey', title: 'Flaky' },
  quarantined: { tone: 'grey', title: 'In quarantine' },
  rerun: { tone: 'green', title: 'Passed on a re-run' },
};
type Group = keyof typeof GROUPS;
const URGENCY = Object.keys(GROUPS) as Group[];

/** One test, with its failure in each configuration that has one. */
export interface FailingTest {
  test: string;
  cells: (JudgedFailure | undefined)[];
  worst: JudgedFailure;
  group: Group;
}

/** Tests that fail for one cause, the most urgent first. `group` is that of the first. */
export interface SharedCause {
  cause: Cause;
  tests: FailingTest[];
  group: Group;
}

const byUrgency = (a: { group: Group }, b: { group: Group }): number =>
  URGENCY.indexOf(a.group) - URGENCY.indexOf(b.group);

export const groupOf = ({ superseded, quarantine, unsure, verdict }: JudgedFailure): Group =>
  superseded ? 'rerun' : quarantine ? 'quarantined' : unsure ? 'unsure' : verdict;

export function failingTestsOf(investigations: readonly Investigation[]): FailingTest[] {
  const byTest = investigations.map(
    ({ failures }) => new Map(failures.map((failure) => [failure.test, { failure, group: groupOf(failure) }])),
  );
  return sortedDistinct(byTest.flatMap((failures) => [...failures.keys()]))
    .map((test) => {
      const found = byTest.map((failures) => failures.get(test));
      const { failure, group } = found.filter((one) => one !== undefined).sort(byUrgency)[0]!;
      return { test, cells: found.map((one) => one?.failure), worst: failure, group };
    })
    .sort(byUrgency);
}

/** The most urgent first, and then the largest. What passed on a re-run stays apart from what still fails. */
export function byCause(tests: readonly FailingTest[]): SharedCause[] {
  return groupedBy(tests, ({ group }) => String(group === 'rerun'))
    .flatMap((some) => groupFailures(some.map((row) => ({ ...row.worst, row }))))
    .map(({ failures, ...cause }) => ({ cause, tests: failures.map(({ row }) => row), group: failures[0]!.row.group }))
    .sort(byUrgency);
}

export function summaryOf(tests: readonly FailingTest[]): string {
  const countOf = (wanted: Group): number => tests.filter(({ group }) => group === wanted).length;
  const rerun = countOf('rerun');
  if (rerun === tests.length) return `${counted(rerun, 'test')} failed at first, and passed on a re-run`;
  const counts = (['new', 'failing', 'flaky'] as const).map(
    (group) => `${countOf(group)} ${GROUPS[group].title.toLowerCase()}`,
  );
  if (countOf('unsure') > 0) counts.push(`cannot tell for ${countOf('unsure')}`);
  if (countOf('quarantined') > 0) counts.push(`${countOf('quarantined')} in quarantine`);
  const more = rerun > 0 ? `. ${rerun} more passed on a re-run` : '';
  return `${counted(tests.length - rerun, 'failing test')}: ${counts.join(', ')}${more}`;
}
