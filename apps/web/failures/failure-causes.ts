import { groupFailures } from '@libs/analysis/clusters/group-failures';
import type { JudgedFailure } from '@libs/api/verdicts';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { groupOf, GROUPS } from '../data/failing-tests';

export interface PlacedFailure extends JudgedFailure {
  suite: string;
  /** That of its run, where `configuration` is the one that it was judged by. */
  ranOn: Configuration;
  uuid: number;
  target?: string;
}

const { rerun, ...stillFailing } = GROUPS;
/** The most urgent first. */
export const STANDINGS = { ...stillFailing, retried: { tone: 'grey', title: 'Passed on a retry' }, rerun };
type Standing = keyof typeof STANDINGS;
const URGENCY = Object.keys(STANDINGS) as Standing[];

export function standingOf(failure: JudgedFailure): Standing {
  const group = groupOf(failure);
  return group === 'flaky' && failure.ground === 'passed-on-retry' ? 'retried' : group;
}

const byUrgency = (a: JudgedFailure, b: JudgedFailure): number =>
  URGENCY.indexOf(standingOf(a)) - URGENCY.indexOf(standingOf(b));

/** Each test's failures. Both are the most urgent first. */
const byTest = (failures: readonly PlacedFailure[]): PlacedFailure[][] =>
  groupedBy(failures.toSorted(byUrgency), ({ suite, test }) => JSON.stringify([suite, test]));

export interface FailureCause {
  id: string;
  title: string;
  tests: PlacedFailure[][];
}

/** Those that need a person first, and then the largest. */
export function causesOf(failures: readonly PlacedFailure[]): FailureCause[] {
  const groups = groupFailures(failures);
  const silent = groups.filter(({ no_message }) => no_message).flatMap((group) => group.failures);
  return [
    ...groups.filter(({ no_message }) => !no_message),
    ...(silent.length > 0 ? [{ id: '', title: 'No message, so the cause is not known', failures: silent }] : []),
  ]
    .map(({ id, title, failures: own }) => ({ id, title, tests: byTest(own) }))
    .sort((a, b) => byUrgency(a.tests[0]![0]!, b.tests[0]![0]!));
}

/** Such as "2 new, 1 flaky". A test counts once, at its worst. */
export function standingsText(failures: readonly PlacedFailure[]): string {
  return groupedBy(byTest(failures), ([worst]) => standingOf(worst!))
    .map((tests) => {
      const standing = standingOf(tests[0]![0]!);
      const words = standing === 'unsure' ? 'unclear' : STANDINGS[standing].title.toLowerCase();
      return `${tests.length.toLocaleString('en')} ${words}`;
    })
    .join(', ');
}
