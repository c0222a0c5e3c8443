import { useMemo } from 'preact/hooks';
import { isFailure, isOutright, isUnexpected, kindOfState, KINDS, stateOf } from '@libs/analysis/states';
import { Classifier } from '@libs/domain/classification/classifier';
import { failedSomeTries } from '@libs/domain/classification/classify';
import type { Rules } from '@libs/domain/classification/rules';
import { sumOf } from '@libs/domain/collections';
import { type JsonObject, numberOr } from '@libs/domain/json/values';
import { counted } from '@libs/domain/wording';
import type { TestResult } from '@libs/read-models/results/find-test-results.query';
import { useApi } from './use-load';

/** How a result is drawn. Each has a shape and a sign of its own, so none depends on colour. */
export const MARKS = {
  pass: { sign: '', title: 'Passed' },
  retried: { sign: '~', title: 'Passed on a retry' },
  expected: { sign: 'e', title: 'Failed as expected' },
  failure: { sign: '×', title: 'Failed' },
  timeout: { sign: 'T', title: 'Timed out' },
  crash: { sign: 'C', title: 'Crashed' },
  unrun: { sign: '?', title: 'No test ran' },
} as const;
export type MarkName = keyof typeof MARKS;

const MILD_TO_SEVERE: MarkName[] = ['pass', 'expected', 'retried', 'unrun', 'failure', 'timeout', 'crash'];

export const isRed = (mark: MarkName): boolean => ['failure', 'timeout', 'crash'].includes(mark);
export const worstMark = (marks: readonly MarkName[]): MarkName =>
  MILD_TO_SEVERE.findLast((mark) => marks.includes(mark)) ?? 'unrun';

export function markOfResult(
  result: Pick<TestResult, 'actual' | 'expected'> & JsonObject,
  classifier: Classifier,
  hidesExpected = false,
): MarkName {
  const state = stateOf(classifier.parse(result.actual), classifier.parse(result.expected), classifier);
  if (!isFailure(state)) return failedSomeTries(result) ? 'retried' : 'pass';
  if (!isUnexpected(state)) return hidesExpected ? 'pass' : 'expected';
  if (!isOutright(state)) return 'retried';
  return kindOfState(state) === KINDS.crash ? 'crash' : kindOfState(state) === KINDS.timeout ? 'timeout' : 'failure';
}

export interface Totals {
  mark: MarkName;
  tests: number;
  /** These three are apart, unlike the API's. */
  crashes: number;
  timeouts: number;
  failures: number;
  failing: number;
}

/** Runs of one commit may be shards, so they add up: a green one cannot hide a red one. */
export function totalsOf(all: readonly { stats: JsonObject; superseded?: true }[], hidesExpected = true): Totals {
  const runs = all.filter(({ superseded }) => !superseded);
  const sum = (name: string): number => sumOf(runs, ({ stats }) => numberOr(stats[name], 0));
  const [crashes, slow, failing] = ['crashed', 'timedout', 'failed'].map((word) =>
    sum(`tests_${hidesExpected ? 'unexpected_' : ''}${word}`),
  ) as [number, number, number];
  const hasEmpty = runs.some(({ stats }) => !stats.tests_run && !stats.tests_passed_unlisted);
  const mark = crashes > 0 ? 'crash' : slow > 0 ? 'timeout' : failing > 0 ? 'failure' : hasEmpty ? 'unrun' : 'pass';
  return {
    mark,
    tests: sum('tests_run') + sum('tests_passed_unlisted'),
    crashes,
    timeouts: slow - crashes,
    failures: failing - slow,
    failing,
  };
}

export function totalsText({ mark, tests, crashes, timeouts, failures }: Totals): string {
  if (!isRed(mark)) return mark === 'unrun' ? 'No test ran' : `${counted(tests, 'result')}, none failing`;
  const parts = [
    [crashes, 'crashed'],
    [timeouts, 'timed out'],
    [failures, 'failed'],
  ] as const;
  return `${parts
    .filter(([count]) => count > 0)
    .map(([count, verb]) => `${count.toLocaleString('en')} ${verb}`)
    .join(', ')} of ${tests.toLocaleString('en')}`;
}

export function useClassifier(): Classifier | undefined {
  const { data: rules } = useApi<Rules>('/api/rules');
  return useMemo(() => rules && new Classifier(rules), [JSON.stringify(rules)]);
}
