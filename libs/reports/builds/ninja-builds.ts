// Ninja marks no border between builds, and mixes them when it rewrites its log. But a line's mtime, less its time
// within the build, tells when its build began.
import type { Step } from '@libs/domain/build-times/build-profile';
import { groupedBy } from '@libs/support/collections';
import type { LogLine, NinjaLog } from './ninja-log';

/** How far the lines of one build disagree on its beginning. */
const JITTER_MS = 120;
/** Ninja starts a step this soon after another has made room. */
const HANDOVER_MS = 5;

export interface NinjaBuild {
  steps: Step[];
  outputs: string[];
  /** By the log's mtimes, if it has any: a time just before it began, and one at which it was running. */
  times?: { beganMs: number; runningMs: number };
}

interface Line extends LogLine {
  at: number;
  /** Ninja appends a line as its step ends, so one build's lines are all in one stretch of rising ends. */
  stretch: number;
}

interface Build {
  began: number;
  lines: Line[];
}

/** Oldest first. */
export function splitBuilds({ version, lines: all }: NinjaLog): NinjaBuild[] {
  let stretch = 0;
  const lines = withoutUpkeep(
    all.map((line, at): Line => {
      if (line.end < (all[at - 1]?.end ?? 0)) stretch++;
      return { ...line, at, stretch };
    }),
  );
  const dated = lines.filter(({ mtime }) => mtime !== undefined);
  const builds = withCopiesJoined(withOverlapsJoined(byBeginning(dated, version)).map(withoutRepeats));
  return withRestPlaced(builds, lines).map((own) => ({
    steps: stepsOf(own),
    outputs: own.map(({ output }) => output),
    times: timesOf(own),
  }));
}

/** The latest mtimes tell, since those of copies are too early. */
function timesOf(lines: readonly Line[]): NinjaBuild['times'] {
  const latest = (timeOf: (line: Line) => number): number =>
    lines.reduce((last, line) => (line.mtime === undefined ? last : Math.max(last, timeOf(line))), -Infinity);
  const runningMs = latest(({ mtime }) => mtime!);
  return runningMs > 0 ? { beganMs: latest(({ mtime, end }) => mtime! - end), runningMs } : undefined;
}

const stepOf = ({ start, end, command }: LogLine): string => `${start} ${end} ${command}`;

/**
 * Cleaning, and writing ninja's own file, are runs of their own that build nothing. CMake also gives the line of
 * build.ninja a new mtime whenever it is run, which would make that line the last build.
 */
function withoutUpkeep(lines: readonly Line[]): Line[] {
  const isUpkeep = ({ output, mtime }: Line): boolean =>
    output === 'build.ninja' || (output === 'clean' && mtime === undefined);
  const upkeep = new Set(lines.filter(isUpkeep).map(stepOf));
  return lines.filter((line) => upkeep.size === 0 || !upkeep.has(stepOf(line)));
}

function byBeginning(lines: readonly Line[], version: number): Build[] {
  // Up to version 5 the mtime is the output's, and from 6 on mostly the step's start.
  const beganOf = ({ mtime, start, end }: Line): number => mtime! - (version <= 5 ? end : start);
  const groups: Line[][] = [];
  for (const line of lines.toSorted((a, b) => beganOf(a) - beganOf(b))) {
    const group = groups.at(-1);
    if (group && beganOf(line) - beganOf(group.at(-1)!) <= JITTER_MS) group.push(line);
    else groups.push([line]);
  }
  return groups.map((group) => ({ began: beganOf(group[group.length >> 1]!), lines: group }));
}

const lastEndOf = ({ began, lines }: Build): number => began + lines.reduce((last, { end }) => Math.max(last, end), 0);

/** A step may write its file at any time while it runs, and so seem to be a build of its own. */
function withOverlapsJoined(groups: readonly Build[]): Build[] {
  const all = groups.map((group) => ({ ...group, ended: lastEndOf(group), outputs: new Set<string>(), rank: -1 }));
  all
    .toSorted((a, b) => b.lines.length - a.lines.length)
    .forEach((group, rank) => {
      // Only a build that began about then can have written this line, and a log may have thousands of others.
      const { mtime, start, end } = group.lines[0]!;
      const near = all.slice(
        countBefore(all, mtime! - end - JITTER_MS - 1),
        countBefore(all, mtime! - start + JITTER_MS + 1),
      );
      const hosts = near.filter((build) => build.rank >= 0).sort((a, b) => a.rank - b.rank);
      const host = hosts.find((build) => {
        const isAtOnce = group.began < build.ended - JITTER_MS && build.began < group.ended - JITTER_MS;
        const fits = isAtOnce ? isWrittenDuring : isWrittenAtEdge;
        return group.lines.every((line) => fits(line, build.began) && !build.outputs.has(line.output));
      });
      for (const { output } of group.lines) (host ?? group).outputs.add(output);
      if (!host) return void (group.rank = rank);
      for (const line of group.lines) host.lines.push(line);
      host.ended = Math.max(host.ended, lastEndOf({ began: host.began, lines: group.lines }));
    });
  return all.filter(({ rank }) => rank >= 0);
}

/** How many of the builds, which have the oldest first, began before a time. */
function countBefore(builds: readonly Build[], time: number): number {
  let [low, high] = [0, builds.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (builds[middle]!.began < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const isWrittenDuring = ({ mtime, start, end }: Line, began: number): boolean =>
  mtime! >= began + start - JITTER_MS && mtime! <= began + end + JITTER_MS;

const isWrittenAtEdge = ({ mtime, start, end }: Line, began: number): boolean =>
  [start, end].some((edge) => Math.abs(mtime! - began - edge) <= JITTER_MS);

/** A step that leaves its output as it was keeps the mtime of an earlier build. No build makes an output twice. */
function withoutRepeats({ began, lines }: Build): Build {
  const byOutput = groupedBy(
    lines.toSorted((a, b) => a.at - b.at),
    ({ output }) => output,
  );
  return { began, lines: byOutput.map((same) => same[0]!) };
}

/** A build whose lines are all in one stretch. */
interface Host {
  lines: Line[];
  outputs: Set<string>;
  firstAt: number;
  firstStart: number;
}

/** A copy that keeps an old mtime seems to be an earlier build, but stands among the lines of its own. */
function withCopiesJoined(builds: readonly Build[]): Line[][] {
  const joined: Line[][] = [];
  const inStretch = new Map<number, Host[]>();
  for (const { lines } of builds.toReversed()) {
    const { stretch } = lines[0]!;
    if (lines.some((line) => line.stretch !== stretch)) {
      joined.push(lines);
      continue;
    }
    const hosts = inStretch.get(stretch) ?? [];
    let host = hosts.find((later) => standsAmong(lines, later));
    if (!host) {
      host = { lines: [], outputs: new Set(), firstAt: Infinity, firstStart: Infinity };
      joined.push(host.lines);
      hosts.push(host);
      inStretch.set(stretch, hosts);
    }
    for (const line of lines) {
      host.lines.push(line);
      host.outputs.add(line.output);
      host.firstAt = Math.min(host.firstAt, line.at);
      host.firstStart = Math.min(host.firstStart, line.start);
    }
  }
  return joined.reverse();
}

/** After the other's first line, or else making room for its first step. */
function standsAmong(lines: readonly Line[], { outputs, firstAt, firstStart }: Host): boolean {
  if (lines[0]!.at > firstAt) return true;
  const makesRoom = ({ start, end }: Line): boolean =>
    start < firstStart && firstStart >= end && firstStart - end <= HANDOVER_MS;
  return lines.some(makesRoom) && !lines.some(({ output }) => outputs.has(output));
}

/** A line that its mtime does not place goes with its neighbours, as the order of the ends has it. */
function withRestPlaced(builds: Line[][], lines: readonly Line[]): Line[][] {
  const buildOf = new Map(builds.flatMap((build) => build.map((line) => [line, build] as const)));
  const outputs = new Map(builds.map((build) => [build, new Set(build.map(({ output }) => output))]));
  const lastAt = new Map(builds.map((build) => [build, build.reduce((last, { at }) => Math.max(last, at), 0)]));
  for (const stretch of groupedBy(lines, (line) => line.stretch)) {
    let current: Line[] | undefined;
    let nextPlaced = 0;
    stretch.forEach((line, at) => {
      if (buildOf.has(line)) return void (current = buildOf.get(line));
      while (nextPlaced < stretch.length && (nextPlaced < at || !buildOf.has(stretch[nextPlaced]!))) nextPlaced++;
      const next = buildOf.get(stretch[nextPlaced]!);
      current = [current, next].find((build) => build && !outputs.get(build)!.has(line.output));
      if (!current) {
        outputs.set((current = []), new Set());
        builds.splice(builds.findLastIndex((build) => lastAt.get(build)! < line.at) + 1, 0, current);
      }
      current.push(line);
      lastAt.set(current, Math.max(lastAt.get(current) ?? 0, line.at));
      outputs.get(current)!.add(line.output);
    });
  }
  return builds.map((build) => build.sort((a, b) => a.at - b.at));
}

/** A step with several outputs has a line for each. */
function stepsOf(lines: readonly Line[]): Step[] {
  return groupedBy(lines, stepOf).map(([line]) => ({
    name: line!.output,
    start_ms: line!.start,
    ms: line!.end - line!.start,
  }));
}
