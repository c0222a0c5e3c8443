import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type BuildKind, type BuildProfile, PROFILE_FORMAT } from '@libs/domain/build-times/build-profile';
import { clangProfileOf } from '@libs/reports/builds/clang-profile';
import { readTrace } from '@libs/reports/builds/read-trace';
import { TraceTotals } from '@libs/reports/builds/trace-totals';
import { scratchFolder } from './cleanup';

/** For each file, the milliseconds that it takes itself and what it includes. Sources end with .cc. */
export type Code = Record<string, [ms: number, ...includes: string[]]>;

export const SHOP: Code = {
  'cart.cc': [40, '/src/item.h'],
  'stock.cc': [60, '/src/config.h', '/src/item.h', '/usr/include/map'],
  'search.cc': [300, '/src/item.h', '/usr/include/regex'],
  'tax.cc': [20, '/src/config.h', '/usr/include/cmath'],
  '/src/item.h': [5, '/usr/include/string'],
  '/src/config.h': [0.1],
  '/usr/include/string': [90, '/usr/include/type_traits'],
  '/usr/include/type_traits': [20],
  '/usr/include/cmath': [50, '/usr/include/type_traits'],
  '/usr/include/map': [1, '/usr/include/bits/stl_tree.h'],
  '/usr/include/bits/stl_tree.h': [80],
  '/usr/include/regex': [1, '/usr/include/string', '/usr/include/map', '/usr/include/bits/regex.h'],
  '/usr/include/bits/regex.h': [200],
};

export const including = (code: Code, file: string, ...added: string[]): Code => ({
  ...code,
  [file]: [...code[file]!, ...added],
});

export const sourcesOf = (code: Code) => Object.keys(code).filter((name) => name.endsWith('.cc'));

/** As clang 19 writes it: every header is guarded, and what takes under 500 µs is left out. */
export function traceOf(code: Code, source: string, stretch = () => 1, beganUs = 1.8e15) {
  const [events, seen] = [[] as object[], new Set<string>()];
  const thread = { pid: 1, tid: 1 };
  let [now, work] = [0, 0];
  const read = (name: string) => {
    const [ms, ...includes] = code[name]!;
    for (const detail of includes) {
      if (seen.size === seen.add(detail).size) continue;
      const start = ++now;
      read(detail);
      const half = (ts: number, ph: string) => ({ ...thread, ts, cat: 'Source', ph, id: 0, name: 'Source' });
      if (now - start >= 500) events.push({ ...half(start, 'b'), args: { detail } }, half(now, 'e'));
    }
    now += Math.round(1000 * ms * stretch());
    work += Math.round(10 * ms);
  };
  read(source);
  const whole = (name: string, ts: number, dur: number, args?: object) => ({ ...thread, ts, ph: 'X', dur, name, args });
  events.push(
    whole('InstantiateClass', now - 600, 500, { detail: 'std::vector<int>' }),
    whole('Frontend', 0, now),
    whole('OptFunction', now, 2000, { detail: '_ZN4shop5totalB5cxx11Ei' }),
    whole('Backend', now, 3000),
    whole('ExecuteCompiler', 0, now + 3000),
    whole('Total ParseClass', 0, now, { count: work, 'avg ms': 0 }),
  );
  return JSON.stringify({ traceEvents: events, beginningOfTime: beganUs });
}

export function profileOf(
  code: Code,
  {
    kind = 'clean',
    sources = sourcesOf(code),
    stretch,
  }: { kind?: BuildKind; sources?: string[]; stretch?: () => number } = {},
): BuildProfile {
  const totals = new TraceTotals();
  sources.forEach((source, at) => totals.add(at, readTrace(Buffer.from(traceOf(code, source, stretch)))!));
  return { format: PROFILE_FORMAT, kind, clang: clangProfileOf(totals.data(), sources, (name) => name) };
}

/** Each build compiles its sources one after another, an hour after the build before. */
export function ninjaLogOf(...builds: string[][]) {
  const lines = builds.flatMap((sources, build) =>
    sources.map((source, at) => {
      const mtime = `${1_800_000_000_000 + 3_600_000 * build + 500 * at}000000`;
      return `${500 * at}\t${500 * at + 500}\t${mtime}\t${source}.o\tabc${at}\n`;
    }),
  );
  return `# ninja log v7\n${lines.join('')}`;
}

export function folderWith(files: Record<string, string | Buffer>) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export const tracesOf = (code: Code) =>
  Object.fromEntries(sourcesOf(code).map((source) => [`${source}.json`, traceOf(code, source)]));

export const XCODE_LOG = `note: Using new build system

Build Timing Summary

PhaseScriptExecution (6 tasks) | 23.350 seconds

Validate Binary (1 task) | 2 seconds

** BUILD SUCCEEDED ** [27.238 sec]
`;
