import { baseName, isObjectFile } from '@libs/domain/build-times/build-profile';
import type { NinjaBuild } from './ninja-builds';

/** With no log to go by, so long a time without a compile ends a build. */
const PAUSE_MS = 30 * 60_000;

/** CMake tries the compiler out with the project's flags. */
export const isCompilerProbe = (path: string): boolean =>
  /(^|\/)CMakeFiles\/(\d[^/]*\/CompilerId|CMakeScratch\/|CMakeTmp\/)/.test(path) ||
  // With -ftime-trace=FOLDER, those traces lie among the others.
  /^(CMake[A-Z]+Compiler(Id|ABI)|test(C|CXX)Compiler)[-.]/.test(baseName(path));

/** Clang names a trace after its object: a.cc.o gives a.cc.json. */
export const stemOfTrace = (path: string): string => path.replace(/(\.json)?(\.gz)?$/i, '');
const stemOfOutput = (path: string): string => path.replace(/\.[^./]*$/, '');

/**
 * Tells which traces the last build of a log wrote, by their stems from the log's folder, or undefined for one that the
 * log has never known. Undefined itself if the log knows none of them, and so is about some other build.
 * A project inside another is run several times in one outer build, or not at all, so `outer` says which runs count.
 */
export function ofLastBuild(
  stems: readonly string[],
  builds: readonly NinjaBuild[],
  outer?: NinjaBuild,
): ((stem: string) => boolean | undefined) | undefined {
  const since = outer?.times?.beganMs;
  const recent =
    since === undefined ? builds.slice(-1) : builds.filter(({ times }) => times && times.runningMs >= since);
  // With -ftime-trace=FOLDER, or with outputs named by their whole paths, only the last part agrees.
  for (const keyOf of [(stem: string): string => stem, baseName]) {
    const keysOf = (some: readonly NinjaBuild[]): Set<string> =>
      new Set(some.flatMap(({ outputs }) => outputs.filter(isObjectFile).map((one) => keyOf(stemOfOutput(one)))));
    const [ever, last] = [keysOf(builds), keysOf(recent)];
    if (stems.some((stem) => ever.has(keyOf(stem))))
      return (stem) => (ever.has(keyOf(stem)) ? last.has(keyOf(stem)) : undefined);
  }
  return undefined;
}

/** Tells whether a file's time is within a build. That of a later copy is not. */
export function duringBuild({ steps, times }: NinjaBuild): (ms: number) => boolean {
  const longestMs = steps.reduce((longest, { ms }) => Math.max(longest, ms), 0);
  return (ms) => times !== undefined && ms >= times.beganMs && ms <= times.runningMs + longestMs;
}

/** Those before the last long pause. */
export function beforeLastPause<Item>(
  items: readonly Item[],
  timesOf: (item: Item) => [startMs: number, endMs: number],
): Item[] {
  const ordered = items.toSorted((a, b) => timesOf(a)[0] - timesOf(b)[0]);
  let [first, busyUntil] = [0, -Infinity];
  ordered.forEach((item, at) => {
    const [start, end] = timesOf(item);
    if (start - busyUntil > PAUSE_MS) first = at;
    busyUntil = Math.max(busyUntil, end);
  });
  return ordered.slice(0, first);
}

/** What earlier builds made and the last did not. A clean build leaves none, but for sources that have been removed. */
export function notRebuilt(builds: readonly NinjaBuild[]): string[] {
  const last = new Set(builds.at(-1)?.outputs);
  const all = [...new Set(builds.flatMap(({ outputs }) => outputs))];
  // Other steps, such as a check of the sources, need not run in a clean build.
  const telling = all.some(isObjectFile) ? all.filter(isObjectFile) : all;
  return telling.filter((output) => !last.has(output));
}
