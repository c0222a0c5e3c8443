import { type JsonObject, numberOr } from '@libs/support/json/values';
import type { ResultSet } from '../results/result-set';
import type { Classifier, Outcomes } from './classifier';

/** The Outcomes of each test of a ResultSet. */
export interface Classified {
  actual: Uint32Array;
  expected: Uint32Array;
  /** The actual words that the expectation does not excuse. */
  unexpected: Uint32Array;
}

export function classify(results: ResultSet, classifier: Classifier): Classified {
  const { count } = results;
  const parsed = Uint32Array.from(results.outcomeTexts, (text) => classifier.parse(text));
  const excused = parsed.map((outcomes) => classifier.excusedBy(outcomes));
  const actual = new Uint32Array(count);
  const expected = new Uint32Array(count);
  const unexpected = new Uint32Array(count);
  for (let test = 0; test < count; test++) {
    actual[test] = parsed[results.actual[test]!]!;
    expected[test] = parsed[results.expected[test]!]!;
    unexpected[test] = actual[test]! & ~excused[results.expected[test]!]!;
  }
  return { actual, expected, unexpected };
}

/** A suite's totals. They are cumulative: a crash also counts as a timeout and as a failure. */
export type Totals = Record<'tests_run' | `tests_${'' | 'unexpected_'}${'crashed' | 'timedout' | 'failed'}`, number>;

export const NO_TOTALS: Readonly<Totals> = {
  tests_run: 0,
  tests_crashed: 0,
  tests_timedout: 0,
  tests_failed: 0,
  tests_unexpected_crashed: 0,
  tests_unexpected_timedout: 0,
  tests_unexpected_failed: 0,
};

export function countOutcomes({ actual, unexpected }: Omit<Classified, 'expected'>, classifier: Classifier): Totals {
  return {
    tests_run: actual.length,
    tests_crashed: countAny(actual, classifier.crashesOrWorse),
    tests_timedout: countAny(actual, classifier.timeoutsOrWorse),
    tests_failed: countAny(actual, classifier.failures),
    tests_unexpected_crashed: countAny(unexpected, classifier.crashesOrWorse),
    tests_unexpected_timedout: countAny(unexpected, classifier.timeoutsOrWorse),
    tests_unexpected_failed: countAny(unexpected, classifier.failures),
  };
}

function countAny(column: Uint32Array, wanted: Outcomes): number {
  let count = 0;
  for (let test = 0; test < column.length; test++) if (column[test]! & wanted) count++;
  return count;
}

export function countFlaky({ extras }: ResultSet): number {
  return [...extras.values()].filter(failedSomeTries).length;
}

export function failedSomeTries({ flakiness_num_passes: passes, flakiness_num_tries: tries }: JsonObject): boolean {
  return typeof passes === 'number' && typeof tries === 'number' && passes < tries;
}

/** In how many tries a test failed that is known to have failed in one. */
export function failedTries({
  attempts,
  flakiness_num_passes: passes,
  flakiness_num_tries: tries,
}: JsonObject): number {
  const listed = Array.isArray(attempts) ? attempts.filter((word) => word !== 'PASS' && word !== 'SKIP').length : 0;
  return Math.max(1, listed || numberOr(tries, 0) - numberOr(passes, 0));
}

/** The words that the rules dropped, each with the number of times that it was sent. */
export function countUnknownWords(results: ResultSet, classifier: Classifier): Map<string, number> {
  const counts = new Map<string, number>();
  const uses = new Uint32Array(results.outcomeTexts.length);
  for (let test = 0; test < results.count; test++) {
    uses[results.actual[test]!]!++;
    uses[results.expected[test]!]!++;
  }
  results.outcomeTexts.forEach((text, index) => {
    for (const word of classifier.unknownWords(text)) counts.set(word, (counts.get(word) ?? 0) + uses[index]!);
  });
  return counts;
}
