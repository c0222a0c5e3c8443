import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { NinjaBuild } from '@libs/reports/builds/ninja-builds';
import {
  beforeLastPause,
  duringBuild,
  isCompilerProbe,
  notRebuilt,
  ofLastBuild,
  stemOfTrace,
} from '@libs/reports/builds/stale-traces';
import type { FoundLog, FoundTrace } from './find-build-files';

/** Clang writes a trace together with its object. A much newer object came from a cache, or from a compile without one. */
const OBJECT_LAG_MS = 10 * 60_000;

export interface ReadLog extends Omit<FoundLog, 'text'> {
  builds: NinjaBuild[];
}

export interface ChosenTraces {
  /** The last build of a ninja log has written these. */
  logged: FoundTrace[];
  /** No log tells of these. */
  unlogged: FoundTrace[];
  stale: FoundTrace[];
}

/** Sorts a folder's JSON files by whether the last build can have written them. Outer logs come first. */
export function chooseTraces(found: readonly FoundTrace[], logs: readonly ReadLog[], sinceMs?: number): ChosenTraces {
  const candidates = found.filter(({ path }) => !isCompilerProbe(path));
  let rest = candidates.filter(
    ({ writtenMs, objectMs = 0 }) => writtenMs >= (sinceMs ?? 0) && objectMs - writtenMs < OBJECT_LAG_MS,
  );
  const logged: FoundTrace[] = [];
  // A project inside another has a log of its own, which knows better.
  for (const { folder, builds } of logs.toReversed()) {
    const stemOf = ({ path }: FoundTrace): string => stemOfTrace(path.slice(folder.length));
    const inside = rest.filter(({ path }) => path.startsWith(folder));
    const outer = logs.find((log) => log.folder !== folder && folder.startsWith(log.folder));
    const isFresh = ofLastBuild(inside.map(stemOf), builds, outer?.builds.at(-1));
    if (!isFresh) continue;
    // A step may run another build tool, whose compiles the log does not list.
    const isDuring = duringBuild(builds.at(-1)!);
    for (const trace of inside)
      if (isFresh(stemOf(trace)) ?? (looksLikeTrace(trace) && isDuring(trace.writtenMs))) logged.push(trace);
    rest = rest.filter(({ path }) => !path.startsWith(folder));
  }
  const old = new Set(beforeLastPause(rest.filter(looksLikeTrace), ({ writtenMs }) => [writtenMs, writtenMs]));
  const unlogged = rest.filter((trace) => !old.has(trace));
  const fresh = new Set([...logged, ...unlogged]);
  return { logged, unlogged, stale: candidates.filter((trace) => !fresh.has(trace) && looksLikeTrace(trace)) };
}

/** Without reading it: it is named after a source, or lies beside an object. */
export const looksLikeTrace = ({ path, objectMs }: FoundTrace): boolean =>
  objectMs !== undefined || /\.(c|cc|cpp|cxx|c\+\+|m|mm|cu|cppm|ixx)$/i.test(stemOfTrace(path));

/** Whether the last build made all that is there. The log also remembers what has since been deleted. */
export function isCleanBuild({ file, builds }: ReadLog): boolean {
  const isThere = (output: string): boolean => existsSync(resolve(dirname(file), output));
  const left = notRebuilt(builds);
  const isInPlace = builds.at(-1)!.outputs.some(isThere);
  return isInPlace ? !left.some(isThere) : left.length === 0;
}
