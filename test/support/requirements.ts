import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');

/** Adds the long runs, which take several times what all the rest do. */
export const IS_THOROUGH = Boolean(process.env.RESULTSDB_TEST_THOROUGH);

/** Upstream's recorded answers and WebKit's real history. They are not part of this repository. */
export const sharedFile = (path: string) => join(process.env.RESULTSDB_TEST_SHARED ?? join(ROOT, '../shared'), path);

/** Debian keeps servers in /usr/sbin, which is not on an ordinary user's PATH. */
export const findProgram = (name: string) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));

export function describeWithPrograms(...names: string[]) {
  return describeWith(`${names.join(', ')} on the PATH`, names.every(findProgram));
}

/** `describe` when the need is met. Otherwise the tests skip with a notice, or fail where skips are not allowed. */
export function describeWith(need: string, isMet: boolean, { mayAlwaysSkip = false } = {}) {
  return (name: string, body: () => void) => {
    if (isMet) return describe(name, body);
    if (process.env.RESULTSDB_TEST_NO_SKIPS && !mayAlwaysSkip) {
      return it(name, () => {
        throw new Error(`This needs ${need}, which is missing`);
      });
    }
    process.stderr.write(`SKIPPED: ${name}: needs ${need}\n`);
    describe.skip(name, body);
  };
}

export const describeWithShared = (path: string) => describeWith(sharedFile(path), existsSync(sharedFile(path)));
