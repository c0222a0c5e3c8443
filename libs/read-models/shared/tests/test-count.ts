import { readAll, type TableReader } from '@libs/read-store/read-store';
import { testCounts } from '../../catalogue/catalogue.tables';

export async function testCountOf(tables: TableReader, suite: string): Promise<number> {
  return (await readAll(tables, testCounts, { where: { suite }, descending: true, limit: 1 }))[0]?.count ?? 0;
}
