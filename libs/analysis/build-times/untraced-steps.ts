// A compile leaves no trace if it comes from a cache, lacks the flag, or has its trace overwritten by a namesake's.
import { baseName, type BuildProfile, isObjectFile } from '@libs/domain/build-times/build-profile';
import { matchPaths } from './match-paths';

/** Clang names a trace after its object: a.cc.o gives a.cc.json. */
const stemOf = (name: string): string => name.replace(/\.[^./]*$/, '');

/** The names of the steps that made an object but no trace, in a build that has traces. */
export function untracedSteps({ clang, ninja }: BuildProfile): string[] {
  if (!clang || !ninja) return [];
  const paths = clang.files.map(({ path }) => path);
  const steps = ninja.timeline.map(({ name }) => name).filter(isObjectFile);
  const stems = steps.map(stemOf);
  // Namesakes in several build folders cannot be paired, but they can be counted.
  const lacking = new Map<string, number>();
  for (const name of stems.map(baseName)) lacking.set(name, (lacking.get(name) ?? 0) + 1);
  for (const name of paths.map(baseName)) lacking.set(name, (lacking.get(name) ?? 0) - 1);
  const matches = matchPaths(paths, stems);
  return steps.filter((_, at) => matches[at] === undefined && lacking.get(baseName(stems[at]!))! > 0);
}

/** Those of the files' paths that one of these steps has compiled. */
export function compiledBy(steps: readonly string[], paths: readonly string[]): string[] {
  const matches = matchPaths(steps.map(stemOf), paths);
  return paths.filter((_, at) => matches[at] !== undefined);
}
