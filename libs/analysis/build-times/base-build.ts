import type { BuildKind } from '@libs/domain/build-times/build-profile';
import type { BuildTotals } from './build-totals';
import type { Cause } from './cause';

/** How many builds to look back over for a clean one. */
export const BASE_BUILDS = 200;

/** The latest build that has compiled all the files which this one has, if there is one. `earlier` has the oldest first. */
export function baseAmong<Build extends { totals: BuildTotals }>(
  earlier: readonly Build[],
  kind: BuildKind,
): Build | undefined {
  const latestOf = (wanted: BuildKind): Build | undefined => earlier.findLast(({ totals }) => totals.kind === wanted);
  return (kind === 'unknown' ? latestOf(kind) : undefined) ?? latestOf('clean') ?? earlier.at(-1);
}

/** What an incremental build since the base has shown already came with an earlier commit. */
export function withoutKnown(causes: readonly Cause[], known: readonly Cause[]): Cause[] {
  // The folders of two checkouts may differ.
  const endOf = (path: string): string => path.split('/').slice(-2).join('/');
  const isKnown = (cause: Cause, other: Cause): boolean =>
    cause.kind === other.kind &&
    endOf(cause.name) === endOf(other.name) &&
    (cause.kind === 'include'
      ? cause.added.every((path) => other.added.map(endOf).includes(endOf(path)))
      : cause.us / Math.max(1, cause.files) < (2 * other.us) / Math.max(1, other.files));
  return causes.filter((cause) => !known.some((other) => isKnown(cause, other)));
}
