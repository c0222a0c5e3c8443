import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { digestOfBytes } from '@libs/support/digest';
import { InvalidInput } from '@libs/support/errors';
import { describeWithShared, IS_THOROUGH, sharedFile } from '../../test/support/requirements';
import { READERS_VERSION, readReports } from './read-reports';
import { toUploadJson } from './report-bundle';

function read(...contents: (string | Buffer | object)[]) {
  const bytesOf = (content: unknown) =>
    Buffer.from(
      (typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content)) as string,
    );
  const run = readReports(contents.map((content, index) => ({ name: `f${index + 1}`, bytes: bytesOf(content) })));
  const json = toUploadJson(run, {});
  const { results, run_stats } = JSON.parse(json.toString()).test_results;
  return {
    ...run.summary,
    results,
    run_stats,
    json,
    names: Object.keys(results),
    said: run.summary.warnings.join('\n'),
  };
}

const suite = (inner: string, attributes = 'name="s"') => `<testsuite ${attributes}>${inner}</testsuite>`;
const one = (inner = '', attributes = '') => suite(`<testcase name="t" ${attributes}>${inner}</testcase>`);

describeWithShared('samples/reports')('public reports', () => {
  it('give the counts that their README lists', () => {
    const table = readFileSync(sharedFile('samples/reports/README.md'), 'utf8');
    const rows = [...table.matchAll(/^\| `(\S+\/\S+)`[^|]*\|[^|]*\| \d+ \|((?: \d+ \|){6})/gm)];
    expect(rows).toHaveLength(30);
    for (const [, file, counts] of rows) {
      const run = read(readFileSync(sharedFile(`samples/reports/${file}`)));
      const found = [run.distinct, run.passed, run.failed, run.errored, run.skipped, run.flaky];
      expect([file, ...found]).toEqual([file, ...counts!.match(/\d+/g)!.map(Number)]);
      expect(run.names).toHaveLength(run.distinct - run.skipped);
    }
  });

  it("include WebKit's own, which gives most passes only as a number", () => {
    const run = read(readFileSync(sharedFile('samples/webkit-history/full_results_r270666_b17406.json')));
    expect(run).toMatchObject({
      distinct: 4133,
      run_stats: { tests_skipped: 9910, tests_passed_unlisted: 53_997 - 613 },
    });
  });
});

describe('JUnit XML', () => {
  it.each<[string, number | undefined]>([
    ['3,683.445', 3_683_445],
    ['3.683,445', 3_683_445],
    ['0,03', 30],
    ['0,123', 123],
    ['1,234,567', 1_234_567_000],
    ['1\u00a0234,5', 1_234_500],
    ['2.5e-05', 0.025],
    ['0.', 0],
    ['', undefined],
    ['NaN', undefined],
    ['-1', undefined],
    ['1e999', undefined],
    ['1.2.3', undefined],
  ])('reads time="%s" as %s ms', (time, milliseconds) => {
    const { results, said } = read(one('', `time="${time}"`));
    expect(results['s/t']).toEqual({ time: milliseconds });
    expect(said !== '').toBe(milliseconds === undefined && time !== '');
  });

  it('takes a lone comma as a decimal one, and says so where it could be the other kind', () => {
    expect(read(one('', 'time="1,234"'))).toMatchObject({
      results: { 's/t': { time: 1234 } },
      said: expect.stringMatching(/two ways.*"1,234"/),
    });
  });

  it.each(['\u001b[31m', '&#27;[31m', '&#x1b;[1;31m', '#x1B[31m', '&amp;amp#27;[31m'])(
    'takes the colour code %j out',
    (code) => {
      expect(read(one(`<failure message="a${code}b">${code}c</failure>`)).results['s/t']).toEqual({
        actual: 'FAIL',
        message: 'ab',
        log: 'ab\n\nc',
      });
    },
  );

  it('loses no test to a stray ampersand, and expands no entity', () => {
    const run = read(
      suite(
        '<testcase name="a & b"/><testcase name="&nbsp;"/><testcase name="&#55357;&#56832;"><error><![CDATA[x && y]]></error></testcase>',
      ),
    );
    expect(run.names).toEqual(['s/a & b', 's/&nbsp;', 's/😀']);
    expect(run.results['s/😀'].log).toBe('x && y');
    expect(() => read(`<!DOCTYPE a [<!ENTITY x SYSTEM "secret.txt">]>${one('&x;')}`)).toThrow(
      /f1: line 1: it declares entities/,
    );
  });

  it('reads references and characters that straddle its chunks', () => {
    for (let shift = 0; shift < 40; shift++) {
      const padding = `<!--${' '.repeat(256 * 1024 - 75 + shift)}-->`;
      expect(read(padding + suite('<testcase name="&amp;é&#x1F600;&lt;"/>'))).toMatchObject({
        names: ['s/&é😀<'],
        said: '',
      });
    }
  });

  it('keeps every message, and cuts huge output with a mark', () => {
    const output = `<system-out>start\n${'filler\n'.repeat(500_000)}end</system-out>`;
    const run = read(one(`<failure message="first"/><failure message="second"/>${output}`));
    expect(run.failed).toBe(1);
    expect(run.results['s/t'].log).toMatch(/^first\n\nsecond\n\nstart\n.*\[\d+ bytes cut\].*end$/s);
    expect(Buffer.byteLength(run.results['s/t'].log)).toBeLessThanOrEqual(8192);
  });

  it('folds retries into one test, which only a last pass redeems', () => {
    const tries = (...inners: string[]) =>
      read(suite(inners.map((inner) => `<testcase name="t">${inner}</testcase>`).join('')));
    expect(tries('<failure message="x"/>', '<error/>', '').results['s/t']).toMatchObject({
      attempts: ['FAIL', 'ERROR', 'PASS'],
      flakiness_num_passes: 1,
      flakiness_num_tries: 3,
      message: 'x',
    });
    expect(tries('', '<failure/>', '<skipped/>').results['s/t']).toEqual({
      actual: 'FAIL',
      attempts: ['PASS', 'FAIL'],
    });
    expect(tries('<failure/><rerunError/>')).toMatchObject({
      failed: 1,
      results: { 's/t': { attempts: ['FAIL', 'ERROR'] } },
    });
  });

  it.each<[string, Buffer]>([
    ['UTF-16', Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-8"?>${suite('<testcase name="é"/>')}`, 'utf16le')],
    ['Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${suite('<testcase name="é"/>')}`, 'latin1')],
    [
      'UTF-8 that claims to be UTF-16',
      Buffer.from(`\n<?xml version="1.0" encoding="utf-16"?>${suite('<testcase name="é"/>')}\n\0`),
    ],
  ])('reads %s', (_, bytes) => expect(read(bytes)).toMatchObject({ names: ['s/é'], said: '' }));

  it("sees the retries that pytest writes like passes, and those that Jest's reporter only counts", () => {
    const thrice = '<testcase name="t"/>'.repeat(3);
    expect(read(suite(thrice, 'name="pytest" tests="1"')).results.t.attempts).toEqual(['FAIL', 'FAIL', 'PASS']);
    expect(read(suite(thrice, 'name="pytest" tests="3"'))).toMatchObject({ passed: 1, flaky: 0 });
    expect(read(one('<properties><property name="invocations" value="2"/></properties>'))).toMatchObject({ flaky: 1 });
  });

  it('refuses every cut-off file, and names the line', () => {
    const whole = '<testsuites>\n<testsuite name="s">\n<testcase name="t"/>\n</testsuite>\n</testsuites>';
    for (let length = 1; length < whole.length; length++) {
      const cut = whole.slice(0, length);
      expect(() => read(cut)).toThrow(`Cannot read f1: line ${cut.trimEnd().split('\n').length}: it is cut off`);
    }
  });
});

describe('test names', () => {
  it('tell apart tests that differ only by file, or only by how their parts join', () => {
    const files = read(
      suite(
        '<testcase classname="c" name="t" file="/m/a/x.py"/><testcase classname="c" name="t" file="/m/b/x.py"><failure/></testcase>',
      ),
    );
    expect(files.results).toEqual({ 's/c/t (a/x.py)': {}, 's/c/t (b/x.py)': { actual: 'FAIL', file: 'x.py' } });
    expect(files.said).toMatch(/Different tests had one name/);
    const cases = ['<testcase classname="a/b" name="c"/>', '<testcase classname="a" name="b/c"><failure/></testcase>'];
    expect(read(suite(cases.join(''))).results).toEqual(read(suite(cases.toReversed().join(''))).results);
  });

  it('are the same on every machine and in every run', () => {
    const on = (hostname: string, root: string, address: string) =>
      read(
        suite(`<testcase name="t[java.lang.Object@${address}]"/>`, `name="${root}phpunit.xml" hostname="${hostname}"`),
      ).names;
    expect(on('runner-1', '/home/a/', '1b6d3586')).toEqual(['phpunit.xml/t[java.lang.Object@*]']);
    expect(on('runner-2', 'C:\\b\\', '74a14482')).toEqual(['phpunit.xml/t[java.lang.Object@*]']);
  });

  it("have Playwright's project in them, even in a shard of one project", () => {
    const report = `<testsuites id="" name="">${suite('<testcase classname="a.spec.ts" name="t"/>', 'name="a.spec.ts" hostname="Mobile"')}</testsuites>`;
    expect(read(report).names).toEqual(['Mobile/a.spec.ts/t']);
  });

  it('are never shared, whatever the report holds', () => {
    const part = fc.constantFrom('', 'a', 'a/a', 'a ', 'a #2', 'a (f)', '__proto__');
    const entry = fc.tuple(part, part, part, fc.constantFrom('', 'f', 'g/f'));
    const property = fc.property(fc.array(entry, { minLength: 1, maxLength: 30 }), (entries) => {
      const suites = entries.map(([name, classname, test, file]) =>
        suite(`<testcase classname="${classname}" name="${test}" file="${file}"/>`, `name="${name}"`),
      );
      expect(read(`<testsuites>${suites.join('')}</testsuites>`).names).toHaveLength(
        new Set(entries.map((parts) => parts.join('|'))).size,
      );
    });
    fc.assert(property, { seed: 7, numRuns: 200 });
  });
});

const CHROMIUM = {
  path_delimiter: '.',
  tests: {
    a: { actual: 'IMAGE+TEXT', expected: 'FAILURE SLOW', time: 1.5, b: { actual: 'LEAK PASS' } },
    c: { actual: 'SKIP' },
  },
};
const WPT = {
  run_info: {},
  results: [
    {
      test: '/a.html',
      status: 'OK',
      duration: 5,
      subtests: [
        { name: 'known', status: 'FAIL', known_intermittent: ['TIMEOUT'] },
        { name: 'new', status: 'FAIL', expected: 'PASS', known_intermittent: [], message: 'no' },
      ],
    },
  ],
};
const CTRF = {
  results: {
    tests: [
      {
        name: 't',
        suite: ['x', 'y'],
        status: 'passed',
        retries: 1,
        retryAttempts: [{ status: 'failed', message: 'm' }],
      },
    ],
  },
};

describe('JSON', () => {
  it("reads Chromium's, where a test can be the folder of another", () => {
    const { results, run_stats } = read(`ADD_RESULTS(${JSON.stringify(CHROMIUM)});\n`);
    expect(results.a).toEqual({ actual: 'IMAGE TEXT', expected: 'FAIL', time: 1500 });
    expect(results['a.b']).toMatchObject({ attempts: ['FAIL', 'PASS'], message: 'Reported as LEAK' });
    expect(run_stats.tests_skipped).toBe(1);
  });

  it('reads wptreport with its expectations, and a repeat in another shard as an attempt', () => {
    expect(read(WPT).results).toEqual({
      'a.html': { time: 5 },
      'a.html/known': { actual: 'FAIL', expected: 'FAIL TIMEOUT' },
      'a.html/new': { actual: 'FAIL', message: 'no', log: 'no' },
    });
    expect(read(WPT, WPT)).toMatchObject({
      distinct: 3,
      said: expect.stringMatching(/^f2: A test came more than once/),
    });
    expect(read(`${JSON.stringify(WPT)}\n${JSON.stringify(WPT)}`).results['a.html'].attempts).toEqual(['PASS', 'PASS']);
  });

  it('repairs what lax writers leave, and says so', () => {
    const lax =
      '{"results": {"tests": [{"name": "NaN, ]\xff", "status": "failed", "message": "a\tb", "duration": NaN,},]}}';
    const run = read(Buffer.from(lax, 'latin1'));
    expect(run.results).toEqual({ 'NaN, ]\ufffd': { actual: 'FAIL', message: 'a\tb', log: 'a\tb' } });
    expect(run.warnings).toHaveLength(4);
  });

  it.each([
    ["a package manager's lines", '\n> app@1.0.0 test\n> jest\n\n', '\nDone in 1.2s.\n'],
    ['a Markdown fence', '```json\r\n', '\r\n```'],
    ['a comment', '// Monday\n', ''],
    ['a summary', '', '\n3 passed (2 s)'],
    ['log lines', '[INFO] Running\n', '\n[INFO] Done'],
  ])('passes over %s around JSON, and says so', (_, before, after) => {
    const run = read(before + JSON.stringify(CTRF, null, 2) + after);
    expect(run.results).toEqual(read(CTRF).results);
    expect(run.said).toMatch(/text outside its JSON/);
  });

  it("passes over text around WebKit's wrapper", () => {
    const run = read('> test\nADD_RESULTS({"tests": {"a": {"actual": "TEXT"}}});\nDone');
    expect(run).toMatchObject({ failed: 1, said: expect.stringMatching(/text outside its JSON/) });
  });

  const RED = JSON.stringify({ results: [{ test: '/red', status: 'FAIL' }] });
  const GREEN = JSON.stringify({ results: [{ test: '/green', status: 'PASS' }] });
  const inFolder = (text: string) =>
    readReports([GREEN, text].map((one) => ({ name: 'f', bytes: Buffer.from(one), isOptional: true }))).summary;

  it.each([
    ['after a prefix', `shard 1: ${RED} done\n${GREEN}`],
    ['indented', `> test\n  ${RED}\nnext\n${GREEN}`],
    ['as XML after JSON', `> test\n${GREEN}\nnext ${one('<failure/>')}`],
    ['as JSON after XML', `${one()}\n${RED}`],
    ['as JSON before XML', `> test\n${RED}\n${one()}`],
    ['cut off', `> test\n${RED.slice(0, -3)}`],
    ['beside JSON of no known format', `${RED}\n{"level": "info"}`],
  ])('never passes over a failing report that is %s', (_, text) => {
    expect(() => inFolder(text)).toThrow(/Cannot read f: .*line \d/);
  });

  it.each(['// Settings\n{"a": 1, /* b */}', '[INFO] Started\n{"test_results": 3}', '> test\n{"coverage": NaN}'])(
    'passes over %j in a folder, with one warning',
    (text) => {
      expect(inFolder(text)).toMatchObject({ distinct: 1, warnings: [expect.stringMatching(/not a test report/)] });
    },
  );

  it('reads CTRF', () => {
    expect(read(CTRF).results['x/y/t']).toMatchObject({ attempts: ['FAIL', 'PASS'], message: 'm' });
  });

  it("keeps an upload's tests as they are", () => {
    const leaf = { actual: 'TEXT PASS', expected: 'MISSING', modifiers: ['x'] };
    expect(read({ test_results: { results: { a: { b: leaf } } } })).toMatchObject({
      flaky: 1,
      results: { 'a/b': leaf },
    });
  });

  it.each<[string, RegExp]>([
    ['{"results": [\n{"test": "/a"', /f1: it is not valid JSON: it is cut off .* line 2/],
    ['{"run_info": {}, "results": [\n\n3]}', /f1: line 3: .*needs a "test"/],
    ['> test\n{"results": [\n{"test": "/a"}', /f1: it is not valid JSON: it is cut off .* line 3/],
    ['> test\n{"results": []}\n{"resu', /f1: it is not valid JSON: it is cut off .* line 3/],
    ['lts": []}\n{"results": []}', /f1: it is not valid JSON: .* line 1/],
    ['{"name": "package"}', /f1: it is JSON, but of no known format/],
    ['<coverage/>', /f1: its root is <coverage>/],
    ['All is well', /f1: line 1: it is neither XML nor JSON/],
    [' \n', /f1: line 1: it is empty/],
  ])('refuses %j', (content, cause) => expect(() => read(content)).toThrow(cause));
});

const JUNIT = one('<flakyFailure message="m"><stackTrace>s</stackTrace></flakyFailure>', 'time="1.5" classname="c"');

it('gives other results only under another version, so that old runs get rebuilt', () => {
  const digest = digestOfBytes(read(JUNIT, CHROMIUM, WPT, CTRF).json);
  expect({ version: READERS_VERSION, digest }).toEqual({ version: 4, digest: 'a4c029f5b3c0fe7e5a305562dda6e426' });
});

it('reads or refuses any damaged report, and never fails in another way', () => {
  const seeds = [
    JUNIT,
    ...[CHROMIUM, WPT, CTRF, { test_results: { results: { a: { actual: 'FAIL' } } } }].map((seed) =>
      JSON.stringify(seed),
    ),
  ];
  const splice = fc.constantFrom(
    '',
    '"',
    '<',
    '>',
    '&',
    '{',
    '}',
    '[',
    'null',
    '[]',
    '{}',
    '1',
    '""',
    '\0',
    '<testcase>',
    '</testsuite>',
  );
  const edits = fc.array(fc.tuple(fc.nat(400), fc.nat(12), splice), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...seeds), edits, (seed, changes) => {
    const text = changes.reduce(
      (all, [at, cut, put]) => all.slice(0, at % all.length) + put + all.slice((at % all.length) + cut),
      seed,
    );
    try {
      expect(read(text).names.every((name) => name !== '')).toBe(true);
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
    }
  });
  fc.assert(property, { seed: 7, numRuns: IS_THOROUGH ? 200_000 : 2000 });
});
