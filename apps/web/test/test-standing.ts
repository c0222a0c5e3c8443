import { causeOf } from '@libs/analysis/clusters/causes';
import type { ConfigurationBuilds, FullHistory, HistoryRow } from '@libs/api/builds';
import type { Classifier } from '@libs/domain/classification/classifier';
import { type Configuration, differingFields } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { textOr } from '@libs/support/json/values';
import { counted } from '@libs/support/wording';
import { isRed, type MarkName, markOfResults } from '../data/marks';

/** How a test stands in one configuration. */
export interface TestStanding {
  configuration: Configuration;
  last: HistoryRow;
  /** One for each commit, oldest first. */
  marks: MarkName[];
  /** The configuration has since tested a commit without it. */
  isMissing: boolean;
  isRetired: boolean;
  /** The median of its timed runs. */
  milliseconds?: number;
}

export function standingsOf(
  histories: readonly FullHistory[],
  builds: readonly ConfigurationBuilds[],
  classifier: Classifier,
): TestStanding[] {
  return histories.map(({ configuration, results }) => {
    const own = builds.find((one) =>
      differingFields(one.configuration, configuration).every((field) => field === 'sdk'),
    );
    const last = results.at(-1)!;
    const times = results.flatMap(({ time }) => (typeof time === 'number' ? time : [])).sort((a, b) => a - b);
    return {
      configuration,
      last,
      marks: groupedBy(results, ({ uuid }) => uuid).map((rows) => markOfResults(rows, classifier, false)),
      isMissing: last.uuid < (own?.results.at(-1)?.uuid ?? 0),
      isRetired: Boolean(own?.retired),
      milliseconds: times[times.length >> 1],
    };
  });
}

export const hasFailed = (mark: MarkName): boolean => isRed(mark) || mark === 'retried' || mark === 'expected';

/** Only a pass on a configuration's newest commit is green. */
export function headlineOf(all: readonly TestStanding[]): { tone: string; title: string; text: string } {
  const current = all.some(({ isRetired }) => !isRetired) ? all.filter(({ isRetired }) => !isRetired) : all;
  const present = current.filter(({ isMissing }) => !isMissing);
  const having = (some: readonly TestStanding[], fits: (mark: MarkName) => boolean): number =>
    some.filter(({ marks }) => fits(marks.at(-1)!)).length;
  const where = (count: number): string =>
    current.length === 1 ? '' : ` in ${count} of ${counted(current.length, 'configuration')}`;
  const marks = current.flatMap((one) => one.marks).filter((mark) => mark !== 'skipped');
  const failed = marks.filter(hasFailed).length;
  const record = `${failed || 'None'} of its last ${counted(marks.length, 'result')} had a failure.`;
  const say = (tone: string, title: string, count: number, what: string): ReturnType<typeof headlineOf> => ({
    tone,
    title,
    text: `It ${what}${where(count)}. ${marks.length > 0 ? record : ''}`,
  });

  const failing = having(present, isRed);
  if (failing > 0) return say('red', 'Failing', failing, 'failed on the last tested commit');
  const awaited = having(current, isRed);
  if (awaited > 0) return say('amber', 'Not run since it failed', awaited, 'has no result on the last tested commit');
  const [retried, expected, passed] = (['retried', 'expected', 'pass'] as const).map((wanted) =>
    having(present, (mark) => mark === wanted),
  ) as [number, number, number];
  if (retried > 0) return say('amber', 'Flaky', retried, 'passed only on a retry on the last tested commit');
  if (expected > 0) return say('grey', 'Failing as expected', expected, 'is expected to fail, and does');
  if (passed > 0)
    return say(
      failed > 0 ? 'amber' : 'green',
      failed > 0 ? 'Passing now' : 'Passing',
      passed,
      'passed on the last tested commit',
    );
  if (present.length > 0) return say('grey', 'Skipped', present.length, 'was skipped on the last tested commit');
  return say('grey', 'Not run', current.length, 'has no result on the last tested commit');
}

export interface LatestMessage {
  configuration: Configuration;
  /** The latest with that cause. */
  row: HistoryRow;
  message?: string;
  count: number;
}

/** One for each cause, the latest first. A pass may have output too, which is no failure's. */
export function messagesOf(test: string, histories: readonly FullHistory[], classifier: Classifier): LatestMessage[] {
  const failures = histories
    .flatMap(({ configuration, results }) =>
      results.map((row) => ({ configuration, row, message: textOr(row.message) })),
    )
    .filter(({ row }) => hasFailed(markOfResults([{ ...row, superseded: undefined }], classifier, false)))
    .sort((a, b) => b.row.start_time - a.row.start_time);
  return groupedBy(failures, ({ row, message }) => causeOf({ test, actual: row.actual, message }).id).map((alike) => ({
    ...alike[0]!,
    count: alike.length,
  }));
}
