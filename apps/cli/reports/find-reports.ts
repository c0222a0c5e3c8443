import { readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { glob, isDynamicPattern } from 'tinyglobby';
import { LARGEST_UPLOAD } from '@libs/domain/limits';
import type { Direction } from '@libs/domain/measurements/measurement';
import { readReports, type ReportedRun } from '@libs/reports/read-reports';
import type { Repeats, ReportFile } from '@libs/reports/report';
import { unpackReports } from '@libs/reports/unpack-reports';
import { InvalidInput } from '@libs/support/errors';
import { fileProblem } from '../files';

export const FILES_HELP = 'reports, folders of them, or quoted globs; plain, .gz or .br; - for standard input';

const IN_FOLDER = '**/*.{xml,trx,tap,json,jsonp,jsonl,ndjson}{,.gz,.br}';
const SEARCH = { caseSensitiveMatch: false, expandDirectories: false, ignore: ['**/node_modules/**'] };
/** Shard 2 comes before shard 10. */
const byName = new Intl.Collator('en', { numeric: true }).compare;

type Found = ReportFile & { isOptional?: boolean; writtenMs?: number };

/** Reads what the arguments name as one run. `files` leaves out those that were found, but are no reports. Of those, `unread` names the ones that look like reports. */
export async function loadReports(
  patterns: readonly string[],
  repeats?: Repeats,
  better?: Direction,
): Promise<{ run: ReportedRun; files: Found[]; unread: string[] }> {
  const found = new Map<string, Found>();
  for (const pattern of patterns) {
    if (pattern === '-') {
      if (!found.has('-')) found.set('-', { name: 'standard input', bytes: await buffer(process.stdin) });
      continue;
    }
    for (const { name, isOptional } of await expand(pattern)) {
      try {
        const path = await realpath(name).catch(() => name);
        if (!found.has(path))
          found.set(path, { name, isOptional, bytes: await readFile(name), writtenMs: (await stat(name)).mtimeMs });
      } catch (error) {
        throw new InvalidInput(`Cannot read ${name}: ${fileProblem(error)}`);
      }
    }
  }
  const files = await unpackReports([...found.values()], LARGEST_UPLOAD);
  const run = readReports(files, repeats, better);
  const isDoubted = (name: string): boolean => run.doubts.some((doubt) => doubt.startsWith(`${name}: `));
  const unread = files.flatMap(({ name }, index) => (!run.formats[index] && isDoubted(name) ? name : []));
  return { run, files: files.filter((_, index) => run.formats[index]), unread };
}

async function expand(pattern: string): Promise<Omit<Found, 'bytes'>[]> {
  const entry = await stat(pattern).catch(() => undefined);
  if (entry ? !entry.isDirectory() : !isDynamicPattern(pattern)) return [{ name: pattern }];
  const names = entry
    ? (await glob(IN_FOLDER, { ...SEARCH, cwd: pattern })).map((name) => join(pattern, name))
    : await glob(process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern, SEARCH);
  if (names.length === 0) {
    throw new InvalidInput(
      entry ? `The folder ${pattern} has no .xml or .json file, nor any other report` : `No file matches ${pattern}`,
    );
  }
  return names.sort(byName).map((name) => ({ name, isOptional: true }));
}
