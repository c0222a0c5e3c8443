import { viewOf } from '@libs/support/bytes';
import { digestOf } from '@libs/support/digest';

const HASH_BYTES = 4;
/** Every run that the analysis reads carries them. */
const MOST_FILES = 1000;

/** A run's test files, as sorted hashes. Empty where they are not known. */
export function packFiles(files: readonly string[]): Uint8Array {
  const hashes = files.length > MOST_FILES ? [] : files.map((file) => digestOf(file).slice(0, 2 * HASH_BYTES));
  return Buffer.from(hashes.sort().join(''), 'hex');
}

/** Two runs with no file in common are shards, even where a name is in both. */
export function haveOtherFiles(a?: Uint8Array, b?: Uint8Array): boolean {
  if (!a?.length || !b?.length) return false;
  const [own, other] = [viewOf(a), viewOf(b)];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const difference = own.getUint32(i) - other.getUint32(j);
    if (difference === 0) return false;
    if (difference < 0) i += HASH_BYTES;
    else j += HASH_BYTES;
  }
  return true;
}

/** Whether two results with one name are of different tests. A path may be given from another folder, or not at all. */
export function areOtherFiles(a?: string, b?: string): boolean {
  return Boolean(a && b && !`/${a}`.endsWith(`/${b}`) && !`/${b}`.endsWith(`/${a}`));
}
