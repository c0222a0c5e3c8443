import { buildTestOf, measurementsOf } from '@libs/analysis/build-times/build-measurements';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';

export interface SeriesName {
  test: string;
  metric: string;
}

export type SeriesByName = Record<'files' | 'headers' | 'phases', Map<string, SeriesName>>;

/**
 * The series of a build's files, headers and phases, among those that its suite has. A series lacks the checkout's
 * folder, which the profile does not tell, so it is the one named by the longest end of the path.
 */
export function seriesByName(profile: BuildProfile, known: readonly SeriesName[]): SeriesByName {
  const tests = new Set(known.map(({ test }) => test));
  const measured = measurementsOf(profile, []);
  const find = (part: keyof SeriesByName, names: readonly string[] = []): Map<string, SeriesName> => {
    const prefix = `${buildTestOf(profile.kind)}/${part}/`;
    const own = measured.filter(({ test }) => test.startsWith(prefix));
    return new Map(
      own.flatMap(({ test: whole, metric }, at) => {
        const folders = whole.slice(prefix.length).split('/');
        const test = folders.map((_, cut) => prefix + folders.slice(cut).join('/')).find((end) => tests.has(end));
        return test === undefined ? [] : [[names[at]!, { test, metric }]];
      }),
    );
  };
  const { clang, xcode } = profile;
  return {
    files: find(
      'files',
      clang?.files.map(({ path }) => path),
    ),
    headers: find(
      'headers',
      clang?.headers.map(({ path }) => path),
    ),
    phases: find(
      'phases',
      xcode?.phases.map(({ name }) => name),
    ),
  };
}
