import type { Durations, PerformanceChange, Series } from '@libs/api/measurements';
import type { QueryValues } from '@libs/api/requests';

export const WHOLE_SUITE = 'The whole suite';
export const DURATION = { metric: 'duration', unit: 'ms', better: 'lower' } as const;

/** What the address of a test's chart has, beside the suite. */
export const durationChartOf = ({ test }: { test: string }): QueryValues => ({
  durations: true,
  test: test === WHOLE_SUITE ? undefined : test,
});

/** `test` is the one that was asked about, whose times the totals then are. */
export function durationSeries({ project, configuration, totals }: Durations, test: string): Series {
  const points = totals.map(({ uuid, value }) => ({ uuid, start_time: 0, value, values: [value] }));
  return { project, configuration, test, ...DURATION, points };
}

export function durationChanges({ project, configuration, slower }: Durations): PerformanceChange[] {
  return slower.map(({ test = WHOLE_SUITE, ...step }) => ({
    project,
    configuration,
    test,
    ...DURATION,
    kind: 'regression',
    status: 'open',
    ...step,
  }));
}
