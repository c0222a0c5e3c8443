import { stripVTControlCharacters } from 'node:util';
import type { XcodePhase, XcodeProfile } from '@libs/domain/build-times/build-profile';
import { groupedBy, sumOf } from '@libs/support/collections';
import { InvalidInput } from '@libs/support/errors';

export const XCODE_HEADING = 'Build Timing Summary';

/** What a CI or fastlane puts before each line. */
const PREFIX = /^\s*(\[?(\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d(\.\d+)?Z?\]?:?\s*)?(▸\s*)?/;
const ROW = /^(\S.{0,199}?) +\((\d{1,9}) tasks?\) +\| +(\d{1,9}(?:[.,]\d+)?) seconds?$/;
const LIKE_ROW = /\(\d+ tasks?\)|\| +\d/;
const VERDICT = /^\*\* ([A-Z ]+) (SUCCEEDED|FAILED|INTERRUPTED) \*\*(?: \[(\d{1,9}(?:[.,]\d+)?) sec\])?/;

export interface XcodeSummary extends XcodeProfile {
  wasCleaned: boolean;
  hasFailed: boolean;
}

const millisecondsOf = (seconds: string): number => Math.round(Number(seconds.replace(',', '.')) * 1000);

/** The summaries of several actions, such as "build test", are added up. */
export function readXcodeSummary(log: string): XcodeSummary {
  const rows: XcodePhase[] = [];
  const summary = { wasCleaned: false, hasFailed: false };
  let [isInSummary, hasHeading, wall] = [false, false, undefined as number | undefined];
  log.split(/\r\n|\r|\n/).forEach((written, at) => {
    if (!isInSummary && !written.includes('** ') && !written.includes(XCODE_HEADING)) return;
    const line = stripVTControlCharacters(written).replace(PREFIX, '').trimEnd();
    const [row, verdict] = [isInSummary && ROW.exec(line), VERDICT.exec(line)];
    if (line.endsWith(XCODE_HEADING)) isInSummary = hasHeading = true;
    else if (row) rows.push({ name: row[1]!, tasks: Number(row[2]), ms: millisecondsOf(row[3]!) });
    else if (verdict) {
      const [, action, outcome, seconds] = verdict;
      isInSummary = false;
      if (action === 'CLEAN') summary.wasCleaned ||= outcome === 'SUCCEEDED';
      // A test that fails says nothing against the build before it.
      else if (action !== 'TEST' && action !== 'TEST EXECUTE') {
        summary.hasFailed ||= outcome !== 'SUCCEEDED';
        if (seconds) wall = (wall ?? 0) + millisecondsOf(seconds);
      }
    } else if (isInSummary && LIKE_ROW.test(line))
      throw new InvalidInput(`Line ${at + 1} is not a whole row, such as "CompileC (49 tasks) | 174.459 seconds"`);
  });
  if (!hasHeading) throw new InvalidInput(`It has no "${XCODE_HEADING}". Give xcodebuild -showBuildTimingSummary`);
  if (rows.length === 0 && wall === undefined) throw new InvalidInput(`It has no rows after "${XCODE_HEADING}"`);
  return { ...joinXcodeProfiles([{ phases: rows, wall_ms: wall }]), ...summary };
}

export function joinXcodeProfiles(profiles: readonly XcodeProfile[]): XcodeProfile {
  const phases = groupedBy(
    profiles.flatMap((profile) => profile.phases),
    ({ name }) => name,
  ).map((same) => ({ name: same[0]!.name, tasks: sumOf(same, ({ tasks }) => tasks), ms: sumOf(same, ({ ms }) => ms) }));
  const hasWall = profiles.every(({ wall_ms }) => wall_ms !== undefined);
  return {
    ...(hasWall && { wall_ms: sumOf(profiles, ({ wall_ms }) => wall_ms!) }),
    phases: phases.sort((a, b) => b.ms - a.ms),
  };
}
