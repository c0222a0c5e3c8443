import { unescapeName } from '@libs/domain/results/name-escapes';
import type { TableReader } from '@libs/read-store/read-store';
import { NAMES_PER_PAGE, testNamePages, testsByName } from './catalogue.tables';

/** The name is tried unescaped first, then as it is: a Java class may really be called `Outer$23`. */
export async function numberOfTest(tables: TableReader, suite: string, name: string): Promise<number | undefined> {
  const keys = [...new Set([unescapeName(name), name])].map((candidate) => ({ suite, name: candidate }));
  return (await tables.getMany(testsByName, keys)).find((row) => row !== undefined)?.number;
}

/** Loads the names of some tests, and returns the way to look them up. */
export async function namesOfTests(
  tables: TableReader,
  suite: string,
  numbers: Iterable<number>,
): Promise<(number: number) => string> {
  const pageOf = (number: number): number => Math.floor(number / NAMES_PER_PAGE);
  const keys = [...new Set(Array.from(numbers, pageOf))].map((page) => ({ suite, page }));
  const pages = new Map((await tables.getMany(testNamePages, keys)).map((row) => [row?.page, row?.names]));
  return (number) => {
    const name = pages.get(pageOf(number))?.[number % NAMES_PER_PAGE];
    if (name === undefined) throw new Error(`Test number ${number} of ${suite} has no name`);
    return name;
  };
}
