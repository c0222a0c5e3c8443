import type { ListedRun } from '@libs/api/runs';
import { type Configuration, differingFields } from '@libs/domain/configurations/configuration';
import { totalsOf } from '../data/marks';

/** It failed or went wrong, and has not been run again. */
export const needsAttention = (run: ListedRun): boolean => !run.superseded && totalsOf([run]).mark !== 'pass';

/** Of several that match, a green shard must not hide a red one. They are oldest first. */
export function runToShow(runs: readonly ListedRun[]): ListedRun | undefined {
  const open = runs.filter(needsAttention);
  return open.findLast(({ stats }) => stats.tests_unexpected_failed > 0) ?? open.at(-1) ?? runs.at(-1);
}

export const configurationOf = ({ configuration, sdk }: ListedRun): Configuration => ({
  ...configuration,
  ...(sdk && { sdk }),
});

export const isSameRun = (a: ListedRun, b: ListedRun): boolean =>
  a.start_time === b.start_time && differingFields(configurationOf(a), configurationOf(b)).length === 0;
