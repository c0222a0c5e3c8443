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
  const lines = all.map((line, at): Line => {
    if (line.end < (all[at - 1]?.end ?? 0)) stretch++;
    return { ...line, at, stretch };
  });
  const dated = lines.filter(({ mtime }) => mtime !== undefined);
  const builds = withCopiesJoined(withOverlapsJoined(byBeginning(dated, version)).map(withoutRepeats));
  return withRestPlaced(builds, lines).map((own) => ({
    steps: stepsOf(own),
    outputs: own.map(({ output }) => output),
  }));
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
  const builds: (Build & { ended: number })[] = [];
  for (const group of groups.toSorted((a, b) => b.lines.length - a.lines.length)) {
    const ended = lastEndOf(group);
    const outputs = new Set(group.lines.map(({ output }) => output));
    const host = builds.find((build) => {
      const isAtOnce = group.began < build.ended - JITTER_MS && build.began < ended - JITTER_MS;
      return (
        group.lines.every((line) => (isAtOnce ? isWrittenDuring : isWrittenAtEdge)(line, build.began)) &&
        !build.lines.some(({ output }) => outputs.has(output))
      );
    });
    if (!host) builds.push({ ...group, ended });
    else {
      host.lines = [...host.lines, ...group.lines];
      host.ended = Math.max(host.ended, lastEndOf({ began: host.began, lines: group.lines }));
    }
  }
  return builds.sort((a, b) => a.began - b.began);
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

/** A copy that keeps an old mtime seems to be an earlier build, but stands among the lines of its own. */
function withCopiesJoined(builds: readonly Build[]): Line[][] {
  const joined: Line[][] = [];
  const inStretch = new Map<number, Line[][]>();
  for (const { lines } of builds.toReversed()) {
    const { stretch } = lines[0]!;
    const isInOrder = lines.every((line) => line.stretch === stretch);
    const host = isInOrder ? inStretch.get(stretch)?.find((later) => standsAmong(lines, later)) : undefined;
    if (host) {
      for (const line of lines) host.push(line);
      host.sort((a, b) => a.at - b.at);
      continue;
    }
    joined.push(lines);
    if (isInOrder) inStretch.set(stretch, [...(inStretch.get(stretch) ?? []), lines]);
  }
  return joined.reverse();
}

/** After the other's first line, or else making room for one of its steps. */
function standsAmong(lines: readonly Line[], other: readonly Line[]): boolean {
  if (lines[0]!.at > other[0]!.at) return true;
  const follows = (start: number, before: readonly Line[]): boolean =>
    before.some((line) => line.start < start && start - line.end >= 0 && start - line.end <= HANDOVER_MS);
  const outputs = new Set(lines.map(({ output }) => output));
  const { start } = other.reduce((first, line) => (line.start < first.start ? line : first));
  return !other.some(({ output }) => outputs.has(output)) && follows(start, lines);
}

/** A line that its mtime does not place goes with its neighbours, as the order of the ends has it. */
function withRestPlaced(builds: Line[][], lines: readonly Line[]): Line[][] {
  const buildOf = new Map(builds.flatMap((build) => build.map((line) => [line, build] as const)));
  const outputs = new Map(builds.map((build) => [build, new Set(build.map(({ output }) => output))]));
  const lastAt = (build: readonly Line[]): number => build.reduce((last, { at }) => Math.max(last, at), 0);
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
        builds.splice(builds.findLastIndex((build) => lastAt(build) < line.at) + 1, 0, current);
      }
      current.push(line);
      outputs.get(current)!.add(line.output);
    });
  }
  return builds.map((build) => build.sort((a, b) => a.at - b.at));
}

/** A step with several outputs has a line for each. */
function stepsOf(lines: readonly Line[]): Step[] {
  return groupedBy(lines, ({ start, end, command }) => `${start} ${end} ${command}`).map(([line]) => ({
    name: line!.output,
    start_ms: line!.start,
    ms: line!.end - line!.start,
  }));
}
