import { asBuffer } from '@libs/domain/bytes';
import { JsonCursor, MalformedJson } from '@libs/domain/json/json-cursor';
import { toPlainUtf8 } from '@libs/domain/json/text-encoding';
import { bodyWithout, scanUpload } from '@libs/domain/uploads/scan-upload';
import { KNOWN_FORMATS, NotAReport, type ReportSink, type RunFacts } from '../report';
import { JsonNode } from './json-reader';
import { readChromium } from './read-chromium';
import { readCtrf } from './read-ctrf';
import { readOwnUpload } from './read-own-upload';
import { readWptreport } from './read-wptreport';
import { repairJson, withoutTextAround, withValidText } from './repair-json';

const JSONP_START = /^\s*ADD_\w+\s*\(/;
const OWN_UPLOAD = 'resultsdb upload';
const CHROMIUM_KEYS = ['num_failures_by_type', 'num_passes', 'interrupted', 'seconds_since_epoch', 'path_delimiter'];

export interface JsonReport extends RunFacts {
  format: string;
}

export const startsAsJson = (start: string): boolean => /^\s*[{[]/.test(start) || JSONP_START.test(start);

/** The file may hold several documents: wptrunner writes one for each repeat, and shards can be piped in together. */
export function readJsonReport(bytes: Buffer, sink: ReportSink): JsonReport {
  let report: JsonReport | undefined;
  for (const { root, utf8 } of documentsIn(bytes, (text) => sink.warn(text))) {
    const next = readDocument(root, utf8, sink);
    if (next.header && report?.header) throw root.fault('it holds several uploads. Send those with resultsdb import');
    report = next;
  }
  return report!;
}

/** The file less any `api_key`, which a saved upload may hold. Any other file is returned as it is. */
export function withoutKey(bytes: Uint8Array, format: string): Buffer {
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
  if (startsAsJson(utf8.toString('utf8', 0, 4096))) return repairedDocuments(utf8, warn);
  try {
    const documents = repairedDocuments(withoutTextAround(utf8), warn);
    warn('It has text outside its JSON, which was passed over');
    return documents;
  } catch (error) {
    // In a folder, this may as well be a configuration file with comments.
    throw error instanceof MalformedJson ? new NotAReport(error.message) : error;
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

function readDocument(root: JsonNode, utf8: Buffer, sink: ReportSink): JsonReport {
  const members = root.members();
  const results = members.get('results');
  const ctrfTests = results?.members().get('tests');
  if (members.has('test_results')) return { format: OWN_UPLOAD, ...readOwnUpload(utf8, sink) };
  if (ctrfTests?.isList) {
    readCtrf(ctrfTests, sink);
    return { format: 'CTRF' };
  }
  if (results?.isList && isWptreport(results, members)) {
    readWptreport(results, sink);
    return { format: 'wptreport' };
  }
  if (members.get('tests')?.isObject && (CHROMIUM_KEYS.some((key) => members.has(key)) || utf8.includes('"actual"'))) {
    readChromium(members, sink);
    return { format: 'Chromium or WebKit JSON' };
  }
  throw new NotAReport(`it is JSON, but of no known format. The formats are ${KNOWN_FORMATS}`);
}

function isWptreport(results: JsonNode, members: ReadonlyMap<string, JsonNode>): boolean {
  const [first] = results.items();
  return members.has('run_info') || (first?.members().has('test') ?? members.size === 1);
}
