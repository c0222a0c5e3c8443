import { readAll, type TableReader } from '@libs/read-store/read-store';
import { seriesByName, type SeriesName, seriesPages } from '../../measurements/measurements.tables';

export interface SeriesFilter {
  test?: string[];
  metric?: string[];
}

/** The series of a suite that match, by number. */
export async function findSeries(
  tables: TableReader,
  suite: string,
  { test: tests, metric: metrics }: SeriesFilter = {},
): Promise<Map<number, SeriesName>> {
  const found: [number, SeriesName][] = [];
  for (const test of new Set(tests))
    for (const { metric, number } of await readAll(tables, seriesByName, {
      where: { suite, test: test.toWellFormed() },
    }))
      found.push([number, [test, metric]]);
  if (!tests)
    for (const { first, names } of await readAll(tables, seriesPages, { where: { suite } }))
      names.forEach((name, at) => found.push([first + at, name]));
  return new Map(found.filter(([, [, metric]]) => metrics?.includes(metric) ?? true));
}
