import type { ResultSet } from '@libs/domain/results/result-set';
import type { Position } from '@libs/event-log/event-log';
import { readAll, type TableReader } from '@libs/read-store/read-store';
import type { RunKey } from '../shared/runs/run-key';
import { NAMES_PER_PAGE, testCounts, testNamePages } from './catalogue.tables';
import { NameIndex } from './name-index';

export interface NumberedTests {
  /** The number of each test of the run. */
  numbers: Uint32Array;
  /** All names of the suite. Those from `firstNew` on came with this run. */
  names: NameIndex;
  firstNew: number;
}

/** Holds the test numbers of the suites that a projector has met. */
export class TestNumbering {
  private readonly suites = new Map<string, NameIndex>();

  constructor(private readonly stored: TableReader) {}

  async namesOf(suite: string, position: Position): Promise<NameIndex> {
    return this.suites.get(suite) ?? this.load(suite, position);
  }

  async assign(
    { suite, position, keys }: { suite: string; position: Position; keys: RunKey[] },
    results: ResultSet,
  ): Promise<NumberedTests> {
    const names = await this.namesOf(suite, position);
    const firstNew = names.size;
    // If numbering fails halfway, the names that it added must not stay behind without rows.
    try {
      return { numbers: names.numbersOf(results, keys[0]!.configurationId), names, firstNew };
    } catch (error) {
      names.truncate(firstNew);
      throw error;
    }
  }

  /** Loads only the names from before the position, so that an event delivered again gives the same numbers. */
  private async load(suite: string, position: Position): Promise<NameIndex> {
    const counts = await readAll(this.stored, testCounts, {
      where: { suite },
      max: position,
      descending: true,
      limit: 2,
    });
    const count = counts.find((row) => row.position < position)?.count ?? 0;
    const names = new NameIndex();
    const range = { where: { suite }, limit: Math.ceil(count / NAMES_PER_PAGE) };
    for await (const pages of this.stored.scan(testNamePages, range)) {
      for (const page of pages) for (const name of page.names) if (names.size < count) names.add(name);
    }
    this.suites.set(suite, names);
    return names;
  }
}
