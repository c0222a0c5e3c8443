import { digestOf } from '@libs/support/digest';
import { plainText } from './text';

/** Leaves room under the API's limit for four bytes a character, and for what tells two tests apart. */
const LONGEST_NAME = 3000;
const LONGEST_FILE = 500;

/** Python, Ruby and Java print an object's address where it has no better name. It differs in every run. */
const ADDRESS =
  /(?<=\$\$Lambda)[$/][\w$/]{1,40}(@[0-9a-f]{5,8}\b)?|(?<= at 0x|#<[\w:]{1,99}:0x)[0-9a-f]{6,16}\b|(?<=\[[BCDFIJSZ]@)[0-9a-f]{5,8}\b|(?<=\b[a-z]\w{0,99}\.[A-Z][\w$]{0,99};?@)[0-9a-f]{5,8}\b/g;
const ORDINARY = /^[ -?A-~]*$/;

/** Joins the parts of a name, leaving out those that are empty or repeat the one before. */
export function joinName(parts: readonly (string | undefined)[]): string {
  const given = parts.map((part) => part?.trim()).filter(Boolean);
  return stableName(given.filter((part, at) => part !== given[at - 1]).join('/'));
}

export function stableName(name: string): string {
  const isOrdinary = ORDINARY.test(name) && !name.includes(' at 0x') && !name.includes('#') && !name.includes('$$');
  const clean = isOrdinary
    ? name
    : plainText(name)
        .replace(/[\t\n]/g, ' ')
        .replace(ADDRESS, '*');
  if (clean.length <= LONGEST_NAME) return clean || '(unnamed)';
  return `${clean.slice(0, LONGEST_NAME).toWellFormed()}… ${digestOf(clean).slice(0, 8)}`;
}

/** A path as every machine would write it: of an absolute one, only the last part is the same everywhere. */
export function portablePath(path: string): string {
  const slashed = path.replaceAll('\\', '/').replace(/^\.\//, '');
  return /^(\/|[a-z]:\/|file:\/)/i.test(slashed) ? slashed.slice(slashed.lastIndexOf('/') + 1) : slashed;
}

/** A Go package outside any module is named after its absolute path. */
export const goPackageName = (name: string): string => (name.startsWith('_/') ? portablePath(name.slice(1)) : name);

/** Gives tests that share a name one of their own: by their files if those differ, or else by a number. */
export function separateNames(
  twins: readonly { name: string; file?: string; variant?: string }[],
  isTaken: (name: string) => boolean,
): void {
  const hasVariants = twins.some(({ variant }) => variant !== twins[0]!.variant);
  const files = distinguishingEnds(
    twins.map(({ file, variant }) => (hasVariants ? [file, variant].filter(Boolean).join('/') : (file ?? ''))),
  );
  const lastNumbers = new Map<string, number>();
  twins.forEach((test, index) => {
    const base = files[index] ? `${test.name} (${stableName(files[index])})` : test.name;
    let number = lastNumbers.get(base) ?? 0;
    do test.name = ++number === 1 ? base : `${base} #${number}`;
    while (isTaken(test.name));
    lastNumbers.set(base, number);
  });
}

/** The fewest last segments that tell the paths apart. All are empty if the paths are the same. */
export function distinguishingEnds(paths: readonly string[]): string[] {
  const split = paths.map((path) => path.slice(-LONGEST_FILE).split(/[\\/]/));
  const wanted = new Set(split.map((segments) => segments.join('/'))).size;
  if (wanted === 1) return paths.map(() => '');
  for (let length = 1; ; length++) {
    const ends = split.map((segments) => segments.slice(-length).join('/'));
    if (new Set(ends).size === wanted) return ends;
  }
}

/** The names that a test would have beside a twin, which may be in another shard. */
export function namesAsTwin({ name, file, variant }: { name: string; file?: string; variant?: string }): string[] {
  return [file, [file, variant].filter(Boolean).join('/')].flatMap((path) => {
    const segments = path ? path.slice(-LONGEST_FILE).split(/[\\/]/) : [];
    return segments.map((_, at) => `${name} (${stableName(segments.slice(at).join('/'))})`);
  });
}
