import { basename, resolve } from 'node:path';
import { hadNoChange, parallelismOf } from '@libs/analysis/build-times/build-totals';
import { microsecondsText } from '@libs/analysis/build-times/build-wording';
import { untracedSteps } from '@libs/analysis/build-times/untraced-steps';
import {
  type BuildKind,
  type BuildProfile,
  type ClangProfile,
  type NinjaTotals,
  PROFILE_FORMAT,
} from '@libs/domain/build-times/build-profile';
import { clangProfileOf } from '@libs/reports/builds/clang-profile';
import { type NinjaBuild, splitBuilds } from '@libs/reports/builds/ninja-builds';
import { readNinjaLog } from '@libs/reports/builds/ninja-log';
import { ninjaProfileOf, ninjaTotalsOf } from '@libs/reports/builds/ninja-profile';
import { beforeLastPause, stemOfTrace } from '@libs/reports/builds/stale-traces';
import { joinXcodeProfiles, readXcodeSummary, type XcodeSummary } from '@libs/reports/builds/xcode-summary';
import { groupedBy } from '@libs/support/collections';
import { InvalidInput } from '@libs/support/errors';
import { counted } from '@libs/support/wording';
import { chooseTraces, isCleanBuild, looksLikeTrace, type ReadLog } from './choose-traces';
import { loadDemangler } from './demangle';
import { type BuildFiles, findBuildFiles, type FoundLog, type FoundTrace, reading } from './find-build-files';
import { readTraces } from './read-traces';

export interface LoadOptions {
  kind?: BuildKind;
  allTraces?: boolean;
  sinceMs?: number;
}

export interface LoggedBuild extends NinjaTotals {
  parallelism: number;
  slowest: { name: string; ms: number };
}

export interface LoadedBuild {
  profile: BuildProfile;
  /** All those of the ninja log, oldest first, if there is just one log. */
  loggedBuilds?: LoggedBuild[];
  /** The folders that were named, as absolute paths. */
  folders: string[];
  /** When its newest trace was written. */
  writtenMs?: number;
  hasFailed: boolean;
  warnings: string[];
}

/** `mayBeStale` is the folder among whose traces it is judged by its time, if no log vouches for it. */
type ChosenTrace = FoundTrace & { isExpected: boolean; isNamed: boolean; mayBeStale?: string };

export async function loadBuild(paths: readonly string[], options: LoadOptions = {}): Promise<LoadedBuild> {
  const found = findBuildFiles(paths);
  const warnings: string[] = [];
  const logs = found.map(({ ninjaLogs }) => ninjaLogs.flatMap((log) => readLog(log, warnings)));
  const outer = logs.flatMap(outermost);
  const chosen = found.map((files, at) => tracesOf(files, logsFor(files, logs[at]!, outer), options, found.length > 1));
  const read = await readClang(
    chosen.flatMap(({ traces }) => traces),
    warnings,
  );
  const stale = chosen.reduce((count, one) => count + one.stale, read.stale);
  if (stale > 0)
    warnings.push(`Passed over ${counted(stale, 'trace')} of an earlier build. --all-traces reads them too.`);

  const summaries = found
    .flatMap(({ xcodeLogs }) => xcodeLogs)
    .map(({ file, text }) => reading(file, () => readXcodeSummary(text)));
  if (!read.clang && outer.length === 0 && summaries.length === 0)
    throw new InvalidInput(
      stale > 0
        ? `Every trace in ${paths.join(', ')} is of an earlier build. --all-traces reads them all the same`
        : `Found no trace of clang's, no .ninja_log with steps and no summary of Xcode's in ${paths.join(', ')}. For traces, compile with -ftime-trace`,
    );
  const hasFolder = found.some(({ folder }) => folder !== undefined);
  const kind = options.kind ?? kindOf(outer, summaries, stale > 0 ? 'incremental' : hasFolder ? 'clean' : 'unknown');
  const profile: BuildProfile = {
    format: PROFILE_FORMAT,
    kind,
    ...(read.clang && { clang: read.clang }),
    ...(outer.length > 0 && { ninja: ninjaProfileOf(outer.map(({ builds }) => builds.at(-1)!.steps)) }),
    ...(summaries.length > 0 && { xcode: joinXcodeProfiles(summaries) }),
  };
  warnings.push(...untracedWarnings(profile));
  return {
    profile,
    loggedBuilds: outer.length === 1 ? outer[0]!.builds.map(describeLogged) : undefined,
    folders: found.flatMap(({ folder }) => (folder === undefined ? [] : resolve(folder))),
    writtenMs: read.writtenMs,
    hasFailed: summaries.some(({ hasFailed }) => hasFailed),
    warnings,
  };
}

function untracedWarnings(profile: BuildProfile): string[] {
  // Assembly and other languages have no traces to miss.
  const missing = untracedSteps(profile).filter((name) => !/\.(s|asm|rc|cu|f\d*|swift|rs)\.\w+$/i.test(name));
  if (missing.length === 0) return [];
  return [
    `There is no trace for ${counted(missing.length, 'compile')}, such as ${missing[0]}. A compiler cache leaves none, and in one folder of traces, files of one name overwrite each other's.`,
  ];
}

function readLog({ file, folder, text }: FoundLog, warnings: string[]): ReadLog[] {
  const log = reading(file, () => readNinjaLog(text));
  if (log.isCut) warnings.push(`The last line of ${file} is cut off, and was passed over.`);
  const builds = splitBuilds(log);
  return builds.length > 0 ? [{ file, folder, builds }] : [];
}

/** The steps of a project inside another run within one of the outer steps. */
const outermost = (logs: readonly ReadLog[]): ReadLog[] =>
  logs.filter((log) => !logs.some(({ folder }) => folder !== log.folder && log.folder.startsWith(folder)));

/** A folder that -ftime-trace=FOLDER has filled has neither objects nor a log, and goes by the log that is named with it. */
function logsFor({ traces }: BuildFiles, own: readonly ReadLog[], outer: readonly ReadLog[]): readonly ReadLog[] {
  const isApart = own.length === 0 && outer.length === 1 && traces.every(({ objectMs }) => objectMs === undefined);
  return isApart ? [{ ...outer[0]!, folder: '' }] : own;
}

function describeLogged({ steps }: NinjaBuild): LoggedBuild {
  const totals = ninjaTotalsOf(steps);
  const { name, ms } = steps.reduce((slowest, step) => (step.ms > slowest.ms ? step : slowest));
  return { ...totals, parallelism: Math.round(parallelismOf(totals) * 100) / 100, slowest: { name, ms } };
}

function tracesOf(
  { folder, traces }: BuildFiles,
  logs: readonly ReadLog[],
  { allTraces, sinceMs }: LoadOptions,
  isOneOfSeveral: boolean,
): { traces: ChosenTrace[]; stale: number } {
  if (folder === undefined)
    return { traces: traces.map((one) => ({ ...one, isExpected: true, isNamed: true })), stale: 0 };
  const { logged, unlogged, stale } = chooseTraces(traces, logs, sinceMs);
  const prefix = isOneOfSeveral ? `${basename(resolve(folder))}/` : '';
  const describe = (trace: FoundTrace, isExpected: boolean, mayBeStale?: string): ChosenTrace => ({
    ...trace,
    path: prefix + trace.path,
    isExpected,
    isNamed: false,
    mayBeStale,
  });
  return {
    traces: [
      ...[...logged, ...(allTraces ? stale : [])].map((trace) => describe(trace, true)),
      ...unlogged.map((trace) => describe(trace, looksLikeTrace(trace), allTraces ? undefined : folder)),
    ],
    stale: allTraces ? 0 : stale.length,
  };
}

async function readClang(
  traces: readonly ChosenTrace[],
  warnings: string[],
): Promise<{ clang?: ClangProfile; stale: number; writtenMs?: number }> {
  const data = await readTraces(traces);
  const read = new Set(data.files.map(({ number }) => traces[number]));
  const other = traces.find((trace) => trace.isNamed && !read.has(trace));
  if (other && traces.length === 1) throw new InvalidInput(`Cannot read ${other.file}: it is not a trace of clang's`);
  // A copy has new dates on its files, but a trace also says when its compile began.
  const dated = data.files.filter(({ number, beganUs }) => beganUs && traces[number]!.mayBeStale !== undefined);
  const old = groupedBy(dated, ({ number }) => traces[number]!.mayBeStale).flatMap((own) =>
    beforeLastPause(own, ({ beganUs, us }) => [beganUs! / 1000, (beganUs! + us) / 1000]),
  );
  if (old.length > 0) {
    for (const { number } of old) read.delete(traces[number]);
    const fresh = traces.filter((trace) => read.has(trace));
    return { ...(await readClang(fresh, warnings)), stale: old.length };
  }
  if (read.size === 0) return { stale: 0 };
  const { shortByUs } = data.templates;
  if (shortByUs >= 1000)
    warnings.push(
      `There are too many templates to keep, so a template's time may be short by ${microsecondsText(shortByUs)}.`,
    );
  const paths = traces.map(({ path }) => stemOfTrace(path));
  return {
    clang: clangProfileOf(data, paths, await loadDemangler()),
    stale: 0,
    writtenMs: [...read].reduce((latest, trace) => Math.max(latest, trace!.writtenMs), 0),
  };
}

/** `byTraces` is for where no log tells. */
function kindOf(logs: readonly ReadLog[], summaries: readonly XcodeSummary[], byTraces: BuildKind): BuildKind {
  if (logs.length > 0) return logs.every(isCleanBuild) ? 'clean' : 'incremental';
  if (summaries.length === 0) return byTraces;
  if (summaries.every(({ wasCleaned }) => wasCleaned)) return 'clean';
  return summaries.every(hadNoChange) || byTraces === 'incremental' ? 'incremental' : 'unknown';
}
