import { spawnSync } from 'node:child_process';
import { linkSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Report } from './measures';

const MEGABYTES = 500;

/** Like clang 19's for a file of GoogleTest: 2,400 events in 460 kB, of which most are the optimiser's passes. */
function traceOf(file: number) {
  let [seed, now] = [file + 1, 0];
  const below = (limit: number) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  const events: object[] = [];
  const event = (name: string, ts: number, detail?: string) =>
    events.push({ pid: 7744, tid: 7744, ts, ph: 'X', dur: now - ts, name, args: detail && { detail } });
  const include = (header: number, depth: number) => {
    const ts = now;
    for (let at = 1; at <= 3 && depth < 4; at++) if (below(10) > 0) include(header * 3 + at, depth + 1);
    now += 500 + below(2000);
    const half = (at: number, ph: string) => ({
      pid: 7744,
      tid: 7744,
      ts: at,
      cat: 'Source',
      ph,
      id: 0,
      name: 'Source',
    });
    const detail = `/usr/lib/gcc/x86_64-linux-gnu/12/../../../../include/c++/12/bits/header_${header}.h`;
    events.push({ ...half(ts, 'b'), args: { detail } }, half(now, 'e'));
  };
  const instantiate = (depth: number) => {
    const ts = now;
    if (depth < 3) instantiate(depth + 1);
    now += 500 + below(500);
    // A fifth of the names are in no other file.
    const type = below(5) === 0 ? `Own${file}_${below(1000)}` : `Type${below(300)}`;
    event(
      'InstantiateFunction',
      ts,
      `project::Holder${below(20)}<std::vector<${type}, std::allocator<${type}>>>::insert`,
    );
  };
  for (let at = 0; at < 3; at++) include(100 * below(20), 0);
  for (let at = 0; at < 150; at++) instantiate(0);
  event('Frontend', 0);
  const backend = now;
  for (let at = 0; at < 1300; at++) {
    now += 600;
    const name = `_ZN7project8internal8Function${file}E${'N4name'.repeat(8)}${at}`;
    event(at % 10 === 0 ? 'OptFunction' : 'PassManager<Function>', now - 600, name);
  }
  event('Backend', backend);
  event('ExecuteCompiler', 0);
  return JSON.stringify({ traceEvents: events, beginningOfTime: 1.8e15 + file });
}

/** Each program runs in a process of its own, so both pay for starting Node. */
function run(code: string, args: string[]) {
  const peak = 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));';
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-e', peak + code, ...args], { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return { ms: performance.now() - started, megabytes: (Number(stderr) * 1024) / 1e6, stdout };
}

const PARSE =
  'for (const name of fs.readdirSync(process.argv[1])) JSON.parse(fs.readFileSync(path.join(process.argv[1], name), "utf8"))';

function build(folder: string, traces: number) {
  const result = run('require("./dist/apps/cli/main.js")', ['build', folder, '--json', '--top', '1']);
  const read = JSON.parse(result.stdout).traces;
  if (read !== traces) throw new Error(`There are ${traces} traces, but ${read} were read`);
  return result;
}

const middle = <Run extends { ms: number }>(runs: Run[]) => runs.sort((a, b) => a.ms - b.ms)[runs.length >> 1]!;
const seconds = ({ ms }: { ms: number }) => `${(ms / 1000).toFixed(2)} s`;

export function measureBuildTimes(report: Report) {
  const root = mkdtempSync(join(tmpdir(), 'resultsdb-bench-'));
  try {
    for (let copy = 0; copy < 10; copy++) mkdirSync(join(root, `part${copy}`));
    const first = join(root, 'part0');
    let traces = 0;
    for (let bytes = 0; bytes < MEGABYTES * 1e6; traces++) {
      const [name, text] = [`file${traces}.cc.json`, traceOf(traces)];
      writeFileSync(join(first, name), text);
      for (let copy = 1; copy < 10; copy++) linkSync(join(first, name), join(root, `part${copy}`, name));
      bytes += text.length;
    }
    const rounds = Array.from({ length: 3 }, () => [run(PARSE, [first]), build(first, traces)] as const);
    const [parse, own] = [middle(rounds.map(([one]) => one)), middle(rounds.map(([, one]) => one))];
    const tenfold = build(root, 10 * traces);
    const detail = `${seconds(own)} against ${seconds(parse)}, for ${traces.toLocaleString('en')} files`;
    report(`${MEGABYTES} MB of traces, over JSON.parse`, own.ms / parse.ms, 'x', detail);
    report(`${MEGABYTES} MB of traces: peak memory`, own.megabytes, 'MB');
    const more = `${seconds(tenfold)}, in ${Math.round(tenfold.megabytes)} MB`;
    report('Ten times the traces: time', tenfold.ms / own.ms, 'x', more);
  } finally {
    rmSync(root, { recursive: true });
  }
}
