import { useMemo } from 'preact/hooks';
import { isFailure, isOutright, isUnexpected, kindOfState, KINDS, stateOf } from '@libs/analysis/states';
import type { HistoryRow } from '@libs/api/builds';
import { requestTo } from '@libs/api/requests';
import type { TestResult } from '@libs/api/results';
import { Classifier } from '@libs/domain/classification/classifier';
import { failedSomeTries } from '@libs/domain/classification/classify';
import { sumOf } from '@libs/support/collections';
import { type JsonObject, numberOr } from '@libs/support/json/values';
import { counted } from '@libs/support/wording';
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
  skipped: { sign: 'S', title: 'Skipped' },
  doubtful: { sign: '?', title: 'No test failed, but the run went wrong' },
  awaited: { sign: '…', title: 'A shard that was failing has not reported' },
} as const;
export type MarkName = keyof typeof MARKS;

const MILD_TO_SEVERE: MarkName[] = [
  'skipped',
  'pass',
  'expected',
  'retried',
  'awaited',
  'doubtful',
  'unrun',
  'failure',
  'timeout',
  'crash',
];

export const isRed = (mark: MarkName): boolean => ['failure', 'timeout', 'crash'].includes(mark);
const worstMark = (marks: readonly MarkName[]): MarkName =>
  MILD_TO_SEVERE.findLast((mark) => marks.includes(mark)) ?? 'unrun';

export function markOfResult(
  result: Pick<TestResult, 'actual' | 'expected'> & JsonObject,
  classifier: Classifier,
  hidesExpected = false,
): MarkName {
  if (result.actual === 'SKIP') return 'skipped';
  const state = stateOf(classifier.parse(result.actual), classifier.parse(result.expected), classifier);
  if (!isFailure(state)) return failedSomeTries(result) ? 'retried' : 'pass';
  if (!isUnexpected(state)) return hidesExpected ? 'pass' : 'expected';
  if (!isOutright(state)) return 'retried';
  return kindOfState(state) === KINDS.crash ? 'crash' : kindOfState(state) === KINDS.timeout ? 'timeout' : 'failure';
}

/** Of a test's results on one commit. A failure that a re-run has replaced only turns a pass into a retry. */
export function markOfResults(rows: readonly HistoryRow[], classifier: Classifier, hidesExpected: boolean): MarkName {
  const markOf = (row: HistoryRow): MarkName => markOfResult(row, classifier, hidesExpected);
  const mark = worstMark(rows.filter(({ superseded }) => !superseded).map(markOf));
  return mark === 'pass' && rows.map(markOf).some(isRed) ? 'retried' : mark;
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

/** A build or a run. */
export interface Counted {
  stats: JsonObject;
  empty_runs?: number;
  doubtful_runs?: number;
  awaited?: number;
}

/** They add up, so give a commit's build rather than its runs, of which some may be re-runs. */
export function totalsOf(all: readonly Counted[], hidesExpected = true): Totals {
  const sum = (name: string): number => sumOf(all, ({ stats }) => numberOr(stats[name], 0));
  const [crashes, slow, failing] = ['crashed', 'timedout', 'failed'].map((word) =>
    sum(`tests_${hidesExpected ? 'unexpected_' : ''}${word}`),
  ) as [number, number, number];
  const hasEmpty = all.some(
    ({ stats, empty_runs }) => empty_runs || (!stats.tests_run && !stats.tests_passed_unlisted),
  );
  const isDoubtful = all.some(({ stats, empty_runs, doubtful_runs }) =>
    empty_runs === undefined ? stats.report_doubts : doubtful_runs,
  );
  const unlessRed = hasEmpty
    ? 'unrun'
    : isDoubtful
      ? 'doubtful'
      : all.some(({ awaited }) => awaited)
        ? 'awaited'
        : 'pass';
  const mark = crashes > 0 ? 'crash' : slow > 0 ? 'timeout' : failing > 0 ? 'failure' : unlessRed;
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
  if (mark === 'doubtful') return `${counted(tests, 'result')}, but the run went wrong`;
  if (mark === 'awaited') return `${counted(tests, 'result')} so far`;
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
  const { data: rules } = useApi(requestTo('GET /api/rules'));
  return useMemo(() => rules && new Classifier(rules), [JSON.stringify(rules)]);
}
