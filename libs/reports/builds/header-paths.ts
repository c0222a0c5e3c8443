import { posix } from 'node:path';

/** Clang spells a path as it was given: with "..", doubled slashes or backslashes. */
export function normalPath(spelled: string): string {
  return posix.normalize(spelled.replaceAll('\\', '/'));
}

/** As opposed to a source that a unified build includes, or a table such as a .def file. */
export function isHeader(path: string): boolean {
  return /^(\.[hi].*)?$/i.test(posix.extname(path));
}
