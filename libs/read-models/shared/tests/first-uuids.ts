import type { TableReader } from '@libs/read-store/read-store';
import { firstRunPages } from '../../first-runs/first-runs.tables';
import { historiesOf } from '../runs/configurations';
import type { RunSelection } from '../runs/run-selection';
import { firstUuidOf, NEVER, PAGE_SIZE } from './first-run-format';

/** By configuration id, a uuid before which a test has no result. It is infinite where the test has never run. */
export async function firstUuidsOf(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  number: number,
): Promise<Map<string, number>> {
  const page = Math.floor(number / PAGE_SIZE);
  const keys = selection.configurations
    .flatMap((one) => historiesOf(suite, one))
    .map((history) => ({ ...history, page }));
  const rows = await tables.getMany(firstRunPages, keys);
  const uuids = new Map<string, number>();
  keys.forEach(({ configurationId: id }, at) =>
    uuids.set(id, Math.min(uuids.get(id) ?? NEVER, firstUuidOf(rows[at]?.packed, number % PAGE_SIZE))),
  );
  return uuids;
}
