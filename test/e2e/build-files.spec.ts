import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import {
  folderWith,
  including,
  ninjaLogOf,
  SHOP,
  sourcesOf,
  traceOf,
  tracesOf,
  XCODE_LOG,
} from '../support/build-files';
import { resultsdb, start } from '../support/processes';
import { describeWithShared, ROOT, sharedFile } from '../support/requirements';

async function build(...args: string[]) {
  const { code, stdout, stderr } = await resultsdb(['build', ...args, '--json']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

const sample = (path: string) => sharedFile(`samples/builds/${path}`);

describeWithShared('samples/builds')('real builds', () => {
  it('gives every figure that is known of them', async () => {
    const expected = Object.entries<object>(JSON.parse(readFileSync(sample('expected.json'), 'utf8')));
    for (const [name, figures] of expected) {
      const report = await build(sample(name), '--top', '3');
      expect({ name, ...report }).toMatchObject({ name, ...figures, kind: 'clean', warnings: [] });
      expect(report.functions.filter((row: any) => /^(_Z|\?)/.test(row.name))).toEqual([]);
    }
  });

  it.each([
    ['shop', '/src/item.h'],
    ['googletest', '/src/include/gtest/gtest-message.h'],
  ])('names the include that slowed %s, and nothing for a second build', async (project, name) => {
    const against = (side: string) => build(sample(`${project}/${side}`), '--against', sample(`${project}/before`));
    expect((await against('after')).causes).toMatchObject([{ name, added: ['/usr/include/c++/12/regex'] }]);
    expect(await against('before-again')).toMatchObject({ causes: [], outcome: 'pass' });
  });

  it("reads ninja's logs and Xcode's summaries", async () => {
    const walls = {
      'three-builds-v5': [5181, 454, 3832],
      'three-builds-v6': [8979, 613, 4781],
      'recompacted-v7': [1870, 173, 6347],
    };
    for (const [log, expected] of Object.entries(walls)) {
      const report = await build(sample(`ninja/${log}.ninja_log`));
      expect(report).toMatchObject({ kind: 'incremental', steps: 2, builds: expected.map((wall_ms) => ({ wall_ms })) });
    }
    expect(await build(sample('xcode/with-log.txt'))).toMatchObject({ kind: 'clean', tasks: 5, tasks_ms: 12_000 });
    expect(await build(sample('xcode/xcode-27-clean.txt'))).toMatchObject({
      kind: 'unknown',
      tasks: 101,
      tasks_ms: 483_695,
    });
  });
});

it('passes over other JSON, and the traces of earlier builds', async () => {
  const folder = folderWith({
    ...tracesOf(SHOP),
    'removed.cc.json': '{"traceEvents":[',
    '.ninja_log': ninjaLogOf(sourcesOf(SHOP), ['cart.cc', 'tax.cc']),
    'compile_commands.json': '[{"file": "cart.cc"',
    'CMakeFiles/3.25.1/CompilerIdCXX/a.json': traceOf(SHOP, 'tax.cc'),
  });
  expect(await build(folder)).toMatchObject({
    kind: 'incremental',
    traces: 2,
    steps: 2,
    warnings: [expect.stringContaining('3 traces')],
  });

  const dayOld = new Date(Date.now() - 86_400_000);
  const unlogged = folderWith({
    ...tracesOf(SHOP),
    'old.cc.json.gz': gzipSync(traceOf(SHOP, 'tax.cc', undefined, 1.7e15)),
    'empty.json': '',
    'ninja-trace.json': '{"traceEvents":[{"ph":"X","name":"a.o","ts":0,"dur":5}]}',
  });
  utimesSync(join(unlogged, 'stock.cc.json'), dayOld, dayOld);
  expect(await build(unlogged)).toMatchObject({ kind: 'incremental', traces: 3 });
  expect(await build(unlogged, '--all-traces')).toMatchObject({ kind: 'clean', traces: 5, warnings: [] });
});

describe('with a project inside another', () => {
  const inner = Object.fromEntries(Object.entries(tracesOf(SHOP)).map(([name, text]) => [`dep/${name}`, text]));
  const files = { ...inner, 'main.cc.json': traceOf(SHOP, 'tax.cc') };

  it('reads what the inner ninja compiled during the last outer build', async () => {
    const withInstall = `${ninjaLogOf(sourcesOf(SHOP))}0\t9\t0\tCMakeFiles/install.util\tabc\n`;
    const tracesAfter = async (...outer: string[][]) =>
      (await build(folderWith({ ...files, '.ninja_log': ninjaLogOf(...outer), 'dep/.ninja_log': withInstall }))).traces;
    expect(await tracesAfter(['main.cc'])).toBe(5);
    expect(await tracesAfter(['main.cc'], ['main.cc'])).toBe(1);
  });

  it('reads what another tool compiled during it', async () => {
    const folder = folderWith({ ...files, '.ninja_log': ninjaLogOf(['main.cc']) });
    for (const name of Object.keys(inner)) {
      const time = new Date(1_800_000_000_000 + (name === 'dep/tax.cc.json' ? -60_000 : 300));
      utimesSync(join(folder, name), time, time);
    }
    expect((await build(folder)).traces).toBe(4);
  });
});

it('holds a folder of traces against the log that is named with it', async () => {
  const traces = folderWith({ ...tracesOf(SHOP), 'CMakeCXXCompilerId-dc7b45.json': traceOf(SHOP, 'tax.cc') });
  expect((await build(traces)).traces).toBe(4);
  expect((await build(folderWith({ '.ninja_log': ninjaLogOf(sourcesOf(SHOP), ['tax.cc']) }), traces)).traces).toBe(1);
});

it('warns of compiles that have left no trace', async () => {
  const log = ninjaLogOf([...sourcesOf(SHOP), 'cached.cc', 'start.S']);
  expect((await build(folderWith({ ...tracesOf(SHOP), '.ninja_log': log }))).warnings).toEqual([
    expect.stringContaining('no trace for 1 compile, such as cached.cc.o'),
  ]);
});

it.each([
  ['a.cc.json', traceOf(SHOP, 'cart.cc').slice(0, 300), 'cut off after 300 bytes'],
  ['a.json', traceOf(SHOP, 'cart.cc').slice(0, 9), 'cut off'],
  ['a.cc.json', '', 'empty or cut off'],
  ['a.json.gz', gzipSync(traceOf(SHOP, 'cart.cc')).subarray(0, 200), 'cut off'],
  ['build.log', XCODE_LOG.slice(0, XCODE_LOG.indexOf('350')), 'Line 5'],
])('refuses a damaged %s by its name', async (name, content, cause) => {
  const { code, stdout, stderr } = await resultsdb(['build', folderWith({ ...tracesOf(SHOP), [name]: content })]);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(new RegExp(`Cannot read .*${name}: .*${cause}`));
});

it("points out Xcode's needless scripts, in a log as a CI saves it", async () => {
  const log = XCODE_LOG.replace(/^/gm, '2026-01-05T10:00:00.1234567Z \u001b[1m').replaceAll('\n', '\r\n');
  const { stdout } = await resultsdb(['build', '-'], {}, Buffer.from(`\ufeff${log}`, 'utf16le'));
  expect(stdout).toContain('Nothing had changed, but 6 scripts ran for 23.4 s');
  expect(stdout).toContain("Incremental build: 27.2 s of wall time, 25.4 s in Xcode's tasks");
});

it('gates on a local build, and keeps names as text in Markdown', async () => {
  const odd = '/src/`@team` <b>.h';
  const slower = including({ ...SHOP, [odd]: [400] }, '/src/item.h', odd);
  const [base, head] = [SHOP, slower].map((code) => folderWith(tracesOf(code))) as [string, string];
  const { code, stdout } = await resultsdb(['build', head, '--against', base, '--gate', '--markdown']);
  expect(code).toBe(1);
  expect(stdout).toContain('- `item.h` now includes `` `@team` <b>.h ``: +1.2 s over 3 files');
  expect(stdout).toContain('`shop::total(int) in cart.cc`');
  expect((await resultsdb(['build', base, '--against', head, '--gate'])).code).toBe(0);
});

it('gives the path of a cause that shares its name with another file', async () => {
  const code = { ...SHOP, 'a/tax.cc': SHOP['tax.cc']! };
  const [base, head] = [code, including(code, 'a/tax.cc', '/usr/include/regex')].map((one) =>
    folderWith(tracesOf(one)),
  );
  const { stdout } = await resultsdb(['build', head!, '--against', base!]);
  expect(stdout).toMatch(/tax.cc now includes regex: .* \(a\/tax.cc\)/);
});

it.each(['dist/apps/cli/main.js', 'dist/apps/client/resultsdb.mjs'])(
  'reads a large build on several threads, as %s',
  async (program) => {
    const padded = `${traceOf(SHOP, 'search.cc')}${' '.repeat(1_000_000)}`;
    const files = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`${n}.cc.json`, padded]));
    const { stdout } = await start(process.execPath, [join(ROOT, program), 'build', folderWith(files), '--json']).ended;
    const report = JSON.parse(stdout);
    expect([report.traces, report.all_headers[0].count, report.functions[0].name]).toEqual([
      50,
      50,
      'shop::total(int)',
    ]);
  },
);
