import { InvalidInput } from '@libs/support/errors';
import { normalPath } from './header-paths';

const VERSIONS = { oldest: 5, newest: 7 };
/** Thirty days. */
const LONGEST_MS = 2_592_000_000;

/** One output of one step. */
export interface LogLine {
  start: number;
  end: number;
  /** In milliseconds, from a zero that depends on the system. Absent for a step that wrote no file. */
  mtime?: number;
  output: string;
  command: string;
}

export interface NinjaLog {
  version: number;
  lines: LogLine[];
  /** Its last line is not whole, as when ninja is still writing. */
  isCut: boolean;
}

export const startsAsNinjaLog = (text: string): boolean => /^\s*# ninja log v\d/.test(text);

export function readNinjaLog(text: string): NinjaLog {
  const version = Number(/^\s*# ninja log v(\d+)/.exec(text)?.[1]);
  if (Number.isNaN(version)) throw new InvalidInput('It does not start with "# ninja log"');
  if (version < VERSIONS.oldest || version > VERSIONS.newest)
    throw new InvalidInput(
      `It has version ${version} of ninja's log, and only ${VERSIONS.oldest} to ${VERSIONS.newest} can be read`,
    );
  const rows = text.split(/\r\n|\r|\n/);
  const lines: LogLine[] = [];
  let isCut = false;
  rows.forEach((row, at) => {
    if (/^\s*(#|$)/.test(row)) return;
    const line = readLine(row.trimEnd());
    if (line) lines.push(line);
    else if (rows.slice(at + 1).every((later) => later.trim() === '')) isCut = true;
    else throw new InvalidInput(`Line ${at + 1} is not a start, an end, a time, an output and a hash, split by tabs`);
  });
  return { version, lines, isCut };
}

function readLine(row: string): LogLine | undefined {
  const fields = /^(\d+)\t(\d+)\t(-?\d+)\t(.+)\t([0-9a-f]+)$/is.exec(row);
  if (!fields) return undefined;
  const [start, end, mtime] = fields.slice(1, 4).map(Number) as [number, number, number];
  if (end < start || end > LONGEST_MS) return undefined;
  return { start, end, mtime: millisecondsOf(mtime), output: normalPath(fields[4]!), command: fields[5]! };
}

/** Nanoseconds since 1970, or on Windows tenths of a microsecond since about 2000. Seconds are too coarse to be of use. */
function millisecondsOf(mtime: number): number | undefined {
  if (mtime < 1e14 || mtime > 1e19) return undefined;
  return mtime / (mtime < 1e17 ? 1e4 : 1e6);
}
