import type { TableReader } from '@libs/read-store/read-store';
import { configurationsWith, type RunSelection } from '../runs/run-selection';
import { firstRunPages } from './first-runs.projection';
import { firstUuidOf, PAGE_SIZE } from './page-format';

/** By configuration id, a uuid before which a test has no result. It is infinite where the test has never run. */
export async function firstUuidsOf(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  number: number,
): Promise<Map<string, number>> {
  const { branch } = selection;
  const page = Math.floor(number / PAGE_SIZE);
  const keys = configurationsWith(suite, selection).map(({ id }) => ({ suite, branch, configurationId: id, page }));
  const rows = await tables.getMany(firstRunPages, keys);
  return new Map(keys.map((key, at) => [key.configurationId, firstUuidOf(rows[at]?.packed, number % PAGE_SIZE)]));
}
