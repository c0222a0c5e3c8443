import { Classifier, type Outcomes } from '@libs/domain/classification/classifier';

/** What one run says of one test, in four bits. These are stored, so a change needs a new version of the read model. */
export type State = number;

export const ABSENT: State = 0;
export const PASSED: State = 1;
/** It passed, and was expected to fail. */
export const PASSED_MARKED: State = 2;
/** It passed, and was expected to pass or fail. */
export const PASSED_MARKED_FLAKY: State = 3;

/** A failure is one of these, from mild to severe, plus any of the two flags. */
export const KINDS = { failure: 4, timeout: 8, crash: 12 } as const;
export const PASSED_ON_RETRY = 1;
export const EXPECTED = 2;

export const kindOfState = (state: State): number => state & KINDS.crash;
export const isFailure = (state: State): boolean => state >= KINDS.failure;
/** It failed every try. */
export const isOutright = (state: State): boolean => state >= KINDS.failure && !(state & PASSED_ON_RETRY);
export const isUnexpected = (state: State): boolean => state >= KINDS.failure && !(state & EXPECTED);

export function stateOf(actual: Outcomes, expected: Outcomes, classifier: Classifier): State {
  const { failures, passes } = classifier;
  if (!(actual & failures))
    return !(expected & failures) ? PASSED : expected & passes ? PASSED_MARKED_FLAKY : PASSED_MARKED;
  const kind =
    actual & classifier.crashesOrWorse
      ? KINDS.crash
      : actual & classifier.timeoutsOrWorse
        ? KINDS.timeout
        : KINDS.failure;
  return (
    kind +
    (actual & passes ? PASSED_ON_RETRY : 0) +
    (actual & failures & ~classifier.excusedBy(expected) ? 0 : EXPECTED)
  );
}

/** One test's results in one configuration, in commit order, without the runs that lacked it. */
export interface TestHistory {
  states: Uint8Array;
  /** The commit of each. Reruns share one. */
  uuids: readonly number[];
  /** The place of each among the configuration's runs, if some of those lacked it. */
  places?: readonly number[];
  /** What else shows that a brief failure was a break, by the uuid on which it began. */
  breakSigns?: ReadonlyMap<number, 'reverted' | 'other-jobs'>;
}

export function testHistoryOf(states: Uint8Array, uuids: readonly number[]): TestHistory {
  if (!states.includes(ABSENT)) return { states, uuids };
  const present = new Uint8Array(states.length);
  const places: number[] = [];
  for (let run = 0; run < uuids.length; run++) if (states[run] !== ABSENT) present[places.push(run) - 1] = states[run]!;
  return { states: present.subarray(0, places.length), uuids: places.map((run) => uuids[run]!), places };
}

const placesOf = ({ states, places }: TestHistory): readonly number[] => places ?? [...states.keys()];

/** Both are of one configuration's runs. */
export function continued(earlier: TestHistory, later: TestHistory): TestHistory {
  return {
    states: Uint8Array.from([...earlier.states, ...later.states]),
    uuids: [...earlier.uuids, ...later.uuids],
    places: [...placesOf(earlier), ...placesOf(later)],
  };
}

/** The part of a history between two uuids, without either. */
export function historyBetween(history: TestHistory, after: number, before: number = Infinity): TestHistory {
  const [start, end] = [
    history.uuids.findLastIndex((uuid) => uuid <= after) + 1,
    history.uuids.findLastIndex((uuid) => uuid < before) + 1,
  ];
  return {
    states: history.states.subarray(start, end),
    uuids: history.uuids.slice(start, end),
    places: placesOf(history).slice(start, end),
  };
}

export function withoutEntries(history: TestHistory, dropped: ReadonlySet<number>): TestHistory {
  const isKept = (_: number, at: number): boolean => !dropped.has(at);
  return {
    states: history.states.filter(isKept),
    uuids: history.uuids.filter(isKept),
    places: placesOf(history).filter(isKept),
  };
}

/** A set of states, one bit each. */
export function statesWhere(isWanted: (state: State) => boolean): number {
  let set = 0;
  for (let state = PASSED; state < 16; state++) if (isWanted(state)) set |= 1 << state;
  return set;
}

export const FAILURES = statesWhere(isFailure);
export const OUTRIGHT = statesWhere(isOutright);
export const RETRIED = FAILURES & ~OUTRIGHT;
export const UNEXPECTED = statesWhere(isUnexpected);

export const folderOf = (test: string): string => test.slice(0, Math.max(0, test.lastIndexOf('/')));
