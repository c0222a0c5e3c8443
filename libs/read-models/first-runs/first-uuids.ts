import type { TableReader } from '@libs/read-store/read-store';
import type { RunSelection } from '../runs/run-selection';
import { firstRunPages } from './first-runs.projection';
import { firstUuidOf, PAGE_SIZE } from './page-format';

/** By configuration id, a uuid before which a test has no result. It is infinite where the test has never run. */
export async function firstUuidsOf(
  tables: TableReader,
  { branch, configurations }: RunSelection,
  suite: string,
  number: number,
): Promise<Map<string, number>> {
  const page = Math.floor(number / PAGE_SIZE);
  const keys = configurations
    .filter(({ suites }) => suites.includes(suite))
    .map(({ id }) => ({ suite, branch, configurationId: id, page }));
  const rows = await tables.getMany(firstRunPages, keys);
  return new Map(keys.map((key, at) => [key.configurationId, firstUuidOf(rows[at]?.packed, number % PAGE_SIZE)]));
}
