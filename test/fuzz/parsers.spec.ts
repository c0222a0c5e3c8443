import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { reportOf } from '@libs/analysis/build-times/build-report';
import { compareBuilds } from '@libs/analysis/build-times/compare-builds';
import { readVerdictQuestion } from '@libs/analysis/verdicts/question';
import { prepareReports } from '@libs/commands/receive-upload/prepare-reports';
import { prepareUpload } from '@libs/commands/receive-upload/prepare-upload';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import { readBuildProfile } from '@libs/domain/build-times/read-build-profile';
import { Classifier } from '@libs/domain/classification/classifier';
import { readRules } from '@libs/domain/classification/read-rules';
import { DEFAULT_RULES } from '@libs/domain/classification/rules';
import { readEwsUpload } from '@libs/domain/ews/read-ews-upload';
import { defaultLimits, SMALL_INPUT } from '@libs/domain/limits';
import { readHeader, readTestResults } from '@libs/domain/uploads/read-upload';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import { ZipFile } from '@libs/integrations/archives/zip-file';
import { draftBug, readBugRequest } from '@libs/integrations/bug-trackers/bug-draft';
import { newBugUrl } from '@libs/integrations/bug-trackers/bug-trackers';
import { PerfError } from '@libs/reports/benchmarks/perf-error';
import { readPerfReport } from '@libs/reports/benchmarks/perf-report';
import { clangProfileOf } from '@libs/reports/builds/clang-profile';
import { splitBuilds } from '@libs/reports/builds/ninja-builds';
import { readNinjaLog } from '@libs/reports/builds/ninja-log';
import { ninjaProfileOf } from '@libs/reports/builds/ninja-profile';
import { readTrace } from '@libs/reports/builds/read-trace';
import { TraceTotals } from '@libs/reports/builds/trace-totals';
import { readXcodeSummary } from '@libs/reports/builds/xcode-summary';
import { readBackup, writeBackup } from '@libs/support/backup-format';
import { unpack } from '@libs/support/compression';
import { InvalidInput } from '@libs/support/errors';
import { toPlainUtf8 } from '@libs/support/json/text-encoding';
import { parseOrUndefined } from '@libs/support/json/values';
import { readFields } from '../../apps/server/http/request-bodies/read-fields';
import { readConfig } from '../../apps/server/runtime/settings/read-config';
import { zipOf } from '../support/archives';
import { BENCHMARK_REPORTS, PERF_REPORT } from '../support/benchmark-reports';
import { ninjaLogOf, profileOf, SHOP, traceOf, XCODE_LOG } from '../support/build-files';
import { RUNNER_REPORTS } from '../support/runner-reports';
import { commit, upload } from '../support/uploads';

const numRuns = Number(process.env.RESULTSDB_TEST_FUZZ_RUNS ?? 1000);
const seed = Number(process.env.RESULTSDB_TEST_FUZZ_SEED ?? 1);

const TOKENS = [
  ...'{}[]",:<>&/\\\0\n',
  'null',
  'true',
  '-1',
  '1e999',
  '0.5',
  '""',
  '[]',
  '{}',
  '[[]]',
  '[null]',
  '{"toString":1}',
  '"__proto__"',
  '"constructor"',
  '"\\ud800"',
  '\ufeff',
  '😀',
  '<testcase>',
  '</testcase>',
  '<testsuite>',
  '</testsuite>',
  '<failure/>',
  '<![CDATA[',
  ']]>',
  '<!--',
  '&#0;',
  '&#x110000;',
  '<!DOCTYPE a [',
];

type Edit = { at: number; length: number; put: string | number; kind: 'splice' | 'value' | 'copy' | 'cut' };

/** Swapping a whole value keeps the syntax sound, and so reaches the checks behind it. */
function edited(bytes: Buffer, { at, length, put, kind }: Edit): Buffer {
  const start = at % (bytes.length + 1);
  const inserted = typeof put === 'number' ? Buffer.of(put) : Buffer.from(put);
  const splice = (from: number, to: number, middle: Buffer) =>
    Buffer.concat([bytes.subarray(0, from), middle, bytes.subarray(to)]);
  if (kind === 'cut') return bytes.subarray(0, start);
  if (kind === 'copy') return splice(start, start, bytes.subarray(start, start + 8 * length));
  const values = [
    ...bytes.toString('latin1').matchAll(/(?<=[:[])("[^"]*"|[\w.]+|\{[^{}]*\}|\[[^[\]]*\])|(?<==")[^"]*/g),
  ];
  const value = kind === 'value' ? values[at % values.length] : undefined;
  return value ? splice(value.index, value.index + value[0].length, inserted) : splice(start, start + length, inserted);
}

const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat(100_000)),
    length: fc.nat(8),
    put: fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...TOKENS) }, { weight: 1, arbitrary: fc.nat(255) }),
    kind: fc.noBias(
      fc.constantFrom<Edit['kind']>('value', 'value', 'value', 'value', 'splice', 'splice', 'copy', 'cut'),
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

const json = (value: unknown) => Buffer.from(JSON.stringify(value));
const fields = (bytes: Buffer) => readFields(bytes);
const sample = upload({
  commits: [
    commit(1, {
      timestamp: 1e9,
      hash: 'ab',
      identifier: '1@main',
      author: { name: 'A', emails: ['a@b'] },
      message: 'm',
    }),
  ],
  timestamp: 1e9,
  results: {
    d: {
      a: {
        actual: 'TEXT PASS',
        expected: 'FAIL',
        time: 1.5,
        log: 'l',
        flakiness_num_passes: 1,
        flakiness_num_tries: 2,
      },
      b: {},
    },
  },
  details: { link: 'https://ci.test', 'buildbot-master': 'm' },
  run_stats: { tests_skipped: 1 },
});

/** What is accepted must be JSON, and be read the same way again by a replay. */
function takeUpload(bytes: Buffer) {
  const { testResults } = prepareUpload(bytes, true);
  const utf8 = toPlainUtf8(bytes, 'It');
  expect(parseOrUndefined(utf8.toString())).toBeDefined();
  expect(prepareUpload(bytes, false).header).toEqual(readHeader(scanUpload(utf8)));
  expect(testResults!.results.count).toBe(readTestResults(scanUpload(utf8)).results.count);
}

function takeReport(bytes: Buffer) {
  const { summary, testResults } = prepareReports(
    [{ name: 'f', bytes }],
    { suite: 's', repository: 'r', commit: 'a' },
    true,
  );
  expect(testResults!.results.count).toBe(summary.distinct - summary.skipped);
}

const SHOP_PROFILE = profileOf(SHOP);

/** Whatever is accepted can be reported on and compared, with no figure that is not a number. */
function useProfile(profile: BuildProfile) {
  const results = [reportOf(profile, 10), compareBuilds(SHOP_PROFILE, profile), compareBuilds(profile, SHOP_PROFILE)];
  expect(JSON.stringify(results)).not.toMatch(/":null/);
}

/** What a reader makes, the server must take. */
function takeBuild(parts: Partial<BuildProfile>) {
  const profile: BuildProfile = { format: 1, kind: 'clean', ...parts };
  expect(() => readBuildProfile(JSON.parse(JSON.stringify(profile)), 'It')).not.toThrow();
  useProfile(profile);
}

function takeTrace(bytes: Buffer) {
  const [trace, totals] = [readTrace(bytes), new TraceTotals()];
  if (trace) totals.add(0, trace);
  takeBuild({ clang: clangProfileOf(totals.data(), ['a.cc'], (name) => name) });
}

function takeNinjaLog(bytes: Buffer) {
  const log = readNinjaLog(bytes.toString());
  const builds = splitBuilds(log);
  expect(builds.flatMap(({ outputs }) => outputs).length).toBe(log.lines.length);
  takeBuild({ ninja: ninjaProfileOf(builds.map(({ steps }) => steps)) });
}

/** Its route answers with a status word, so no other refusal will do. */
function takePerfReport(bytes: Buffer) {
  try {
    const { measurements } = readPerfReport(parseOrUndefined(bytes.toString()));
    expect(measurements.every(({ values }) => values.length > 0 && values.every(Number.isFinite))).toBe(true);
  } catch (error) {
    if (!(error instanceof PerfError)) throw new Error('It was refused with no status', { cause: error });
  }
}

async function backupSample() {
  const record = {
    kind: 'record' as const,
    stream: 's',
    revision: 0,
    id: 'i',
    type: 'T',
    schemaVersion: 1,
    data: '{}',
    attachment: Buffer.from('x'),
  };
  return buffer(writeBackup({ kind: 'header', id: 'i', schemaVersions: {} }, Readable.from([record])));
}

const PARSERS: [string, () => Buffer | Promise<Buffer>, (bytes: Buffer) => unknown][] = [
  ['an upload', () => json(sample), takeUpload],
  ['a saved upload as a report', () => json(sample), takeReport],
  [
    'JUnit XML',
    () =>
      Buffer.from(
        '<?xml version="1.0" encoding="UTF-8"?><testsuites name="" id=""><testsuite name="pytest" hostname="h" tests="1"><testcase classname="c" name="t" time="1,5" file="a/b.py"><flakyFailure message="m &amp; n" type="E"><![CDATA[x]]></flakyFailure><properties><property name="invocations" value="2"/></properties></testcase><testcase classname="c" name="t" status="run"><error>e</error><system-out>o</system-out></testcase><testcase name="u"><skipped/></testcase></testsuite></testsuites>',
      ),
    takeReport,
  ],
  [
    "Chromium's JSON",
    () =>
      json({
        path_delimiter: '.',
        num_passes: 3,
        skipped: 1,
        tests: {
          d: {
            a: { actual: 'FAIL PASS', expected: 'SLOW', times: [1], failure_reason: { primary_error_message: 'm' } },
          },
        },
      }),
    takeReport,
  ],
  [
    'a wptreport',
    () =>
      json({
        run_info: {},
        results: [
          {
            test: '/a',
            subsuite: 's',
            status: 'OK',
            duration: 1,
            subtests: [{ name: 'n', status: 'FAIL', message: 'm', known_intermittent: ['PASS'] }],
          },
        ],
      }),
    takeReport,
  ],
  [
    'CTRF',
    () =>
      json({
        results: {
          tests: [
            {
              name: 'n',
              status: 'passed',
              duration: 1,
              suite: ['s'],
              filePath: 'f',
              flaky: true,
              retries: 1,
              retryAttempts: [{ status: 'failed', message: 'm', trace: 't' }],
            },
          ],
        },
      }),
    takeReport,
  ],
  ...Object.entries({ ...RUNNER_REPORTS, ...BENCHMARK_REPORTS }).map(([format, text]): (typeof PARSERS)[number] => [
    format,
    () => Buffer.from(text),
    takeReport,
  ]),
  [
    'a saved upload with measurements',
    () =>
      json({
        ...sample,
        test_results: {
          results: {},
          measurements: [{ test: 't', metric: 'm', unit: 's', better: 'lower', values: [1] }],
        },
      }),
    takeReport,
  ],
  ["clang's trace", () => Buffer.from(traceOf(SHOP, 'search.cc')), takeTrace],
  ["ninja's log", () => Buffer.from(ninjaLogOf(['a', 'b', 'c'], ['b'], ['a', 'c'])), takeNinjaLog],
  [
    "Xcode's summary",
    () => Buffer.from(XCODE_LOG),
    (bytes) => takeBuild({ xcode: readXcodeSummary(bytes.toString()) }),
  ],
  [
    "a build's profile",
    () => json(SHOP_PROFILE),
    (bytes) => useProfile(readBuildProfile(parseOrUndefined(bytes.toString()), 'It')),
  ],
  ['a report for perf.webkit.org', () => json(PERF_REPORT), takePerfReport],
  [
    'an EWS upload',
    () => json({ ...sample, flaky_type: 'f', details: { a: 1 } }),
    async (bytes) => readEwsUpload(await fields(bytes), 2e9),
  ],
  [
    'a question for verdicts',
    () => json({ configuration: sample.configuration, ref: 'r1', branch: 'b', failures: { t: 'FAIL' } }),
    async (bytes) => readVerdictQuestion(await fields(bytes)),
  ],
  [
    'a request for a bug',
    () =>
      json({
        suite: 's',
        test: 't',
        selectedRows: [
          {
            config: { platform: 'p' },
            results: [
              { uuid: 1, actual: 'FAIL' },
              { uuid: 2, stats: { tests_failed: 1 } },
            ],
          },
        ],
      }),
    async (bytes) =>
      newBugUrl(
        { kind: 'github', url: 'https://bugs.test', fields: {} },
        draftBug(readBugRequest(await fields(bytes), new Classifier(DEFAULT_RULES)), new Map(), ''),
      ),
  ],
  [
    'rules',
    () => json({ ...DEFAULT_RULES, aliases: { A: 'FAIL' } }),
    async (bytes) => new Classifier(readRules(await fields(bytes))),
  ],
  [
    'a configuration',
    () =>
      json({
        publicUrl: 'http://a',
        limits: { jsonDepth: 9 },
        repositories: { r: { github: 'o/r', identifiers: true, tokenVariable: 'T' } },
        buildbotMasters: { m: 'http://m' },
        bugTrackers: { b: { kind: 'github', url: 'http://b', fields: { a: 'b' } } },
        archives: { keepDays: 1 },
      }),
    async (bytes) => readConfig(await fields(bytes), '.'),
  ],
  ['gzip', () => gzipSync(json(sample)), (bytes) => unpack(bytes, SMALL_INPUT, 'It')],
  ['brotli', () => brotliCompressSync(json(sample)), (bytes) => unpack(bytes, SMALL_INPUT, 'It')],
  [
    'a zip',
    () => zipOf({ 'd/a.txt': 'text', 'd/b': '' }),
    (bytes) =>
      ZipFile.open(
        (start, end) => Promise.resolve(Readable.from([bytes.subarray(start, end)])),
        bytes.length,
        defaultLimits(),
      ),
  ],
  ['a backup', backupSample, (bytes) => Readable.from(readBackup(Readable.from([bytes]))).toArray()],
];

it.each(PARSERS)(
  'reads damaged input, or refuses it with a cause: %s',
  async (_, makeSample, read) => {
    const whole = await makeSample();
    await read(whole);
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = changes.reduce(edited, whole);
      try {
        await read(bytes);
      } catch (error) {
        if (!(error instanceof InvalidInput))
          throw new Error(`On ${JSON.stringify(bytes.toString())}`, { cause: error });
      }
    });
    await fc.assert(property, { seed, numRuns });
  },
  60_000 + numRuns * 10,
);
