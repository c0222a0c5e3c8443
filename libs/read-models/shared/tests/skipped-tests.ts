import { brotliDecompressSync } from 'node:zlib';
import { readAll, type TableReader } from '@libs/read-store/read-store';
import { runSkips, skipLists } from '../../skips/skips.tables';
import type { RunKey } from '../runs/run-key';

const NONE: ReadonlySet<string> = new Set();

/** Reads the names that runs skipped, each list once, for one query. */
export class SkippedTests {
  private readonly lists = new Map<string, ReadonlySet<string>>();

  constructor(private readonly tables: TableReader) {}

  async inEach(runs: readonly RunKey[]): Promise<ReadonlySet<string>[]> {
    const found: ReadonlySet<string>[] = [];
    for (const row of await this.tables.getMany(runSkips, runs)) found.push(row ? await this.inList(row.list) : NONE);
    return found;
  }

  async inAny(runs: readonly RunKey[]): Promise<ReadonlySet<string>> {
    const lists = [...new Set(await this.inEach(runs))];
    return lists.length === 1 ? lists[0]! : new Set(lists.flatMap((names) => [...names]));
  }

  async inList(list: string): Promise<ReadonlySet<string>> {
    if (!this.lists.has(list)) {
      const pages = await readAll(this.tables, skipLists, { where: { list } });
      const names = pages.flatMap(({ packed }) => JSON.parse(brotliDecompressSync(packed).toString()) as string[]);
      this.lists.set(list, new Set(names));
    }
    return this.lists.get(list)!;
  }
}
