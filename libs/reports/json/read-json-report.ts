import { bodyWithout, scanUpload } from '@libs/domain/uploads/scan-upload';
import { asBuffer } from '@libs/support/bytes';
import { JsonCursor, MalformedJson } from '@libs/support/json/json-cursor';
import { toPlainUtf8 } from '@libs/support/json/text-encoding';
import { Benchmarks } from '../benchmarks/benchmarks';
import { benchmarkJsonOf, WEBKIT_REPORT } from '../benchmarks/json-formats';
import { withoutReportPasswords } from '../benchmarks/read-webkit';
import { KNOWN_FORMATS, NotAReport, type ReportSink, type RunFacts } from '../report';
import { withoutNoise } from '../report-start';
import { START_BYTES, withoutTextAround } from '../surrounding-text';
import { JsonNode } from './json-reader';
import { readChromium } from './read-chromium';
import { readCtrf } from './read-ctrf';
import { readOwnUpload } from './read-own-upload';
import { readWptreport } from './read-wptreport';
import { repairJson, withValidText } from './repair-json';
import { readRunnerJson, runnerFormatOf } from './runner-formats';

const JSONP_START = /^\s*ADD_\w+\s*\(/;
const UNKNOWN_FORMAT = `it is JSON, but of no known format. The formats are ${KNOWN_FORMATS}`;
const OWN_UPLOAD = 'resultsdb upload';
const REPORT_KEYS = ['"results"', '"tests"', '"test_results"'];
const CHROMIUM_KEYS = ['num_failures_by_type', 'num_passes', 'interrupted', 'seconds_since_epoch', 'path_delimiter'];

export interface JsonReport extends RunFacts {
  format: string;
}

/** A line such as `[INFO] Starting` is no list. */
export const startsAsJson = (start: string): boolean =>
  /^\s*(\{|\[(?!\w.*\] +\S))/.test(start) || JSONP_START.test(start);

/** The file may hold several documents: wptrunner writes one for each repeat, and shards can be piped in together. */
export function readJsonReport(bytes: Buffer, sink: ReportSink): JsonReport {
  // A file that turns out to be no report must leave nothing in the sink.
  const repairs = new Set<string>();
  const documents = documentsIn(bytes, (text) => repairs.add(text));
  const readers = documents.map(readerOf);
  if (!readers.some(Boolean)) throw new NotAReport(UNKNOWN_FORMAT);
  for (const text of repairs) sink.warn(text);
  let report: JsonReport | undefined;
  for (const [index, { root }] of documents.entries()) {
    const next = readers[index]?.(sink);
    if (!next) throw root.fault(UNKNOWN_FORMAT);
    if (next.header && report?.header) throw root.fault('it holds several uploads. Send those with resultsdb import');
    // The file's format says whether it has passwords to remove.
    if (report && (report.format === WEBKIT_REPORT) !== (next.format === WEBKIT_REPORT))
      throw root.fault("it holds WebKit's performance report and another format. Put each in a file of its own");
    report = next;
  }
  return report!;
}

/** The file less any `api_key`, which a saved upload may hold, or the passwords of WebKit's bots. Any other file is returned as it is. */
export function withoutKey(bytes: Uint8Array, format: string): Buffer {
  if (format === WEBKIT_REPORT) {
    const documents = documentsIn(withoutNoise(asBuffer(bytes)) ?? asBuffer(bytes), () => undefined);
    return Buffer.from(documents.map(({ root }) => JSON.stringify(withoutReportPasswords(root.value()))).join('\n'));
  }
  if (format !== OWN_UPLOAD) return asBuffer(bytes);
  const [document] = documentsIn(asBuffer(bytes), () => undefined);
  const upload = scanUpload(document!.utf8, { keepResults: false });
  const hasKey = upload.members.some(({ key }) => key === 'api_key');
  return hasKey ? bodyWithout(upload, 'api_key', { start: 0, end: 0 }).bytes : asBuffer(bytes);
}

interface Document {
  root: JsonNode;
  utf8: Buffer;
}

function documentsIn(bytes: Buffer, warn: (text: string) => void): Document[] {
  const utf8 = toPlainUtf8(withValidText(bytes, warn), 'it');
  try {
    return repairedDocuments(utf8, warn);
  } catch (error) {
    if (!(error instanceof MalformedJson)) throw error;
    return documentsAmidText(utf8, error, warn);
  }
}

function documentsAmidText(utf8: Buffer, faultOfWhole: MalformedJson, warn: (text: string) => void): Document[] {
  try {
    const bare = withoutTextAround(utf8);
    if (!bare) throw faultOfWhole;
    warn('It has text outside its JSON, which was passed over');
    return repairedDocuments(bare, warn);
  } catch (error) {
    // In a folder, this may as well be a log, or a configuration file with comments.
    const isOtherKind =
      error instanceof MalformedJson &&
      !startsAsJson(utf8.toString('utf8', 0, START_BYTES)) &&
      !REPORT_KEYS.some((key) => utf8.includes(key));
    throw isOtherKind ? new NotAReport(error.message) : error;
  }
}

function repairedDocuments(utf8: Buffer, warn: (text: string) => void): Document[] {
  try {
    return [...splitDocuments(utf8)];
  } catch (error) {
    const repaired = error instanceof MalformedJson && repairJson(utf8, warn);
    if (!repaired) throw error;
    return [...splitDocuments(repaired)];
  }
}

function* splitDocuments(utf8: Buffer): Iterable<Document> {
  const cursor = new JsonCursor(utf8, 'it', { alwaysNamesLine: true });
  do {
    const wrapper = JSONP_START.exec(cursor.bytes.toString('latin1', cursor.at, cursor.at + 100))?.[0];
    cursor.at += wrapper?.length ?? 0;
    const span = cursor.spanOfValue(1);
    yield { root: new JsonNode(cursor, span), utf8: cursor.bytes.subarray(span.start, span.end) };
    cursor.at = span.end;
    if (wrapper) cursor.expect(')'.charCodeAt(0));
    cursor.take(';'.charCodeAt(0));
  } while (cursor.peek() >= 0);
}

/** Undefined if the document is of no known format. */
function readerOf({ root, utf8 }: Document): ((sink: ReportSink) => JsonReport) | undefined {
  const members = root.members();
  const results = members.get('results');
  const ctrf = results?.members();
  const named = (format: string, read: (sink: ReportSink) => RunFacts | void) => (sink: ReportSink) => ({
    format,
    ...read(sink),
  });
  if (members.get('test_results')?.isObject) return named(OWN_UPLOAD, (sink) => readOwnUpload(utf8, sink));
  if (ctrf?.get('tests')?.isList) return named('CTRF', (sink) => readCtrf(ctrf, sink));
  if (results?.isList && isWptreport(results, members))
    return named('wptreport', (sink) => readWptreport(results, sink));
  if (members.get('tests')?.isObject && isChromium(members, utf8)) {
    return named('Chromium or WebKit JSON', (sink) => readChromium(members, sink));
  }
  const runner = runnerFormatOf(root);
  if (runner) return named(runner.name, (sink) => readRunnerJson(runner, root, sink));
  const { format, document } = benchmarkJsonOf(root) ?? {};
  return format && named(format.name, (sink) => format.read(document, new Benchmarks(sink)));
}

/** WebKit's performance report has `tests` too, and may call one of them "actual". */
const isChromium = (members: ReadonlyMap<string, JsonNode>, utf8: Buffer): boolean =>
  CHROMIUM_KEYS.some((key) => members.has(key)) || (utf8.includes('"actual"') && !members.has('buildTime'));

function isWptreport(results: JsonNode, members: ReadonlyMap<string, JsonNode>): boolean {
  const [first] = results.items();
  return members.has('run_info') || (first?.members().has('test') ?? members.size === 1);
}
