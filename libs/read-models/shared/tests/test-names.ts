import { unescapeName } from '@libs/domain/results/name-escapes';
import type { TableReader } from '@libs/read-store/read-store';
import { NAMES_PER_PAGE, testNamePages, testsByName } from '../../catalogue/catalogue.tables';

/** The name is tried unescaped first, then as it is: a Java class may really be called `Outer$23`. */
export async function numberOfTest(tables: TableReader, suite: string, name: string): Promise<number | undefined> {
  const keys = [...new Set([unescapeName(name), name])].map((candidate) => ({ suite, name: candidate }));
  return (await tables.getMany(testsByName, keys)).find((row) => row !== undefined)?.number;
}

/** Undefined for a name that no run has had. */
export async function numbersOfTests(
  tables: TableReader,
  suite: string,
  names: readonly string[],
): Promise<(number | undefined)[]> {
  const keys = names.map((name) => ({ suite, name: name.toWellFormed() }));
  return (await tables.getMany(testsByName, keys)).map((row) => row?.number);
}

const pageOf = (number: number): number => Math.floor(number / NAMES_PER_PAGE);

/** Turns a suite's test numbers back into names, for one query. */
export class TestNames {
  private readonly pages = new Map<number, string[]>();

  constructor(
    private readonly tables: TableReader,
    private readonly suite: string,
  ) {}

  async load(numbers: Iterable<number>): Promise<void> {
    const missing = [...numbers].filter((number) => this.find(number) === undefined);
    const keys = [...new Set(missing.map(pageOf))].map((page) => ({ suite: this.suite, page }));
    for (const row of await this.tables.getMany(testNamePages, keys)) if (row) this.pages.set(row.page, row.names);
  }

  of(number: number): string {
    const name = this.find(number);
    if (name === undefined) throw new Error(`Test number ${number} of ${this.suite} has no name`);
    return name;
  }

  private find(number: number): string | undefined {
    return this.pages.get(pageOf(number))?.[number % NAMES_PER_PAGE];
  }
}
