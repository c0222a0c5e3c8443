import type { Entry } from './report';
import { portablePath } from './test-names';

const LONGEST = 500;
/** The folder above Maven's or Gradle's own, in a relative path. */
const MODULE = /^(?![\\/]|[a-z]:)(?:.*[\\/])?([^\\/.]+)[\\/](?:target|build)[\\/]/i;

/**
 * A test's file or else its module, as every machine would write it. It tells the test from one with the same name in
 * another shard. A module's digits are left out, since a folder of artifacts often has the build's number.
 */
export function fileOfTest({ file, variant }: Entry): string | undefined {
  if (file) return portablePath(file).slice(-LONGEST).toWellFormed() || undefined;
  return (variant && MODULE.exec(variant)?.[1]?.replace(/\d+/g, '')) || undefined;
}

/** Empty unless every test has one, since the rest could be anywhere. */
export function filesOf(tests: readonly Entry[]): string[] {
  const files = new Set<string>();
  let previous: Entry | undefined;
  for (const test of tests) {
    if (previous && test.file === previous.file && test.variant === previous.variant) continue;
    const file = fileOfTest((previous = test));
    if (file === undefined) return [];
    files.add(file);
  }
  return [...files];
}
