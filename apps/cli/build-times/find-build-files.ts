import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { startsAsNinjaLog } from '@libs/reports/builds/ninja-log';
import { XCODE_HEADING } from '@libs/reports/builds/xcode-summary';
import { InvalidInput } from '@libs/support/errors';
import { detectEncoding } from '@libs/support/json/text-encoding';
import { fileProblem } from '../files';
import { startOf, unzipped } from './trace-file';

export interface FoundTrace {
  file: string;
  /** From the folder that was named, with forward slashes. */
  path: string;
  bytes: number;
  writtenMs: number;
  /** When the object beside it was written. */
  objectMs?: number;
}

export interface FoundLog {
  file: string;
  /** Its folder, as for a trace's `path`: empty, or ending with a slash. */
  folder: string;
  text: string;
}

/** What one argument of the command stands for. */
export interface BuildFiles {
  /** Absent if a file was named. */
  folder?: string;
  traces: FoundTrace[];
  ninjaLogs: FoundLog[];
  xcodeLogs: FoundLog[];
}

const PASSED_OVER = new Set(['.git', 'node_modules']);

/** Names the file in whatever goes wrong with it. */
export function reading<Value>(file: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new InvalidInput(`Cannot read ${file}: ${fileProblem(error)}`);
  }
}

function textOf(bytes: Buffer): string {
  const plain = unzipped(bytes);
  return new TextDecoder(detectEncoding(plain)).decode(plain);
}

/** A file that several of the paths lead to is found once. */
export function findBuildFiles(paths: readonly string[]): BuildFiles[] {
  const seen = new Set<string>();
  const isNew = (real: string): boolean => seen.size < seen.add(real).size;
  return paths.map((path) => {
    if (path === '-') return named('standard input', readFileSync(0), undefined);
    const entry = reading(path, () => statSync(path));
    if (entry.isDirectory()) return inFolder(path, isNew);
    if (entry.isFile() && !isNew(realpathSync(path))) return { traces: [], ninjaLogs: [], xcodeLogs: [] };
    const isTrace = entry.isFile() && /\.json(\.gz)?$/i.test(path);
    return named(path, isTrace ? undefined : reading(path, () => readFileSync(path)), entry);
  });
}

/** By its content, unless it is left for later as a trace. */
function named(file: string, bytes: Buffer | undefined, entry: Stats | undefined): BuildFiles {
  const found: BuildFiles = { traces: [], ninjaLogs: [], xcodeLogs: [] };
  const start = bytes ? reading(file, () => startOf(bytes)) : '{';
  if (start.startsWith('{')) {
    if (!entry?.isFile()) throw new InvalidInput(`Cannot read ${file}: a trace must be a file, and not a pipe`);
    const path = file.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
    found.traces.push({ file, path, bytes: entry.size, writtenMs: entry.mtimeMs });
    return found;
  }
  const log = { file, folder: '', text: reading(file, () => textOf(bytes!)) };
  if (startsAsNinjaLog(start)) found.ninjaLogs.push(log);
  else if (log.text.includes(XCODE_HEADING)) found.xcodeLogs.push(log);
  else
    throw new InvalidInput(
      `Cannot read ${file}: it is neither a trace of clang's, nor a ninja log, nor a log of xcodebuild's with its "${XCODE_HEADING}"`,
    );
  return found;
}

function inFolder(root: string, isNew: (real: string) => boolean): BuildFiles {
  const found: BuildFiles = { folder: root, traces: [], ninjaLogs: [], xcodeLogs: [] };
  const realRoot = realpathSync(root);
  const folders = [''];
  for (const folder of folders) {
    const entries = reading(join(root, folder), () => readdirSync(join(root, folder), { withFileTypes: true }));
    const names = new Set(entries.map(({ name }) => name));
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const { name } = entry;
      if (entry.isDirectory() && !PASSED_OVER.has(name)) folders.push(`${folder}${name}/`);
      const isTrace = /\.json(\.gz)?$/i.test(name) && !name.startsWith('._');
      const isNinjaLog = /\.ninja_log(\.gz)?$/.test(name);
      // Deeper down, a build folder has thousands of other text files.
      const mayBeXcodeLog = folder === '' && /\.(log|txt)(\.gz)?$/i.test(name);
      if (!isTrace && !isNinjaLog && !mayBeXcodeLog) continue;
      const file = join(root, folder, name);
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile() || !isNew(entry.isSymbolicLink() ? realpathSync(file) : join(realRoot, folder, name)))
        continue;
      if (isTrace) {
        const object = ['.o', '.obj'].map((end) => name.replace(/\.json(\.gz)?$/i, end)).find((one) => names.has(one));
        const objectMs = object && statSync(join(root, folder, object), { throwIfNoEntry: false })?.mtimeMs;
        const times = { writtenMs: stats.mtimeMs, objectMs: objectMs || undefined };
        found.traces.push({ file, path: folder + name, bytes: stats.size, ...times });
        continue;
      }
      const log = { file, folder, text: reading(file, () => textOf(readFileSync(file))) };
      if (isNinjaLog) found.ninjaLogs.push(log);
      else if (log.text.includes(XCODE_HEADING)) found.xcodeLogs.push(log);
    }
  }
  return found;
}
