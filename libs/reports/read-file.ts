import { InvalidInput } from '@libs/support/errors';
import { MalformedJson } from '@libs/support/json/json-cursor';
import { detectEncoding } from '@libs/support/json/text-encoding';
import { parseOrUndefined } from '@libs/support/json/values';
import { benchmarkTextsOf, readBenchmarkText } from './benchmarks/text-formats';
import { type JsonReport, readJsonReport, startsAsJson } from './json/read-json-report';
import { readEventStream, streamFormatOf } from './lines/read-event-stream';
import { looksLikeTap, readTap } from './lines/read-tap';
import { KNOWN_FORMATS, NotAReport, type ReportFile, type ReportSink } from './report';
import { withoutNoise } from './report-start';
import { hasJsonLine, START_BYTES } from './surrounding-text';
import { looksLikeReport, refuseUnreadText, UnreadReport } from './unread-formats';
import { readXmlReport, startsAsXml } from './xml/read-xml-report';

/** How far to look for what tells the format. A whole build's output may come before a stream of events. */
const HEAD_BYTES = 1024 * 1024;

/** Tells the format from the content, and hands the file to its reader. */
export function readFile({ name, bytes: written }: ReportFile, sink: ReportSink): JsonReport {
  const bytes = withoutNoise(written) ?? written;
  const head = textOf(bytes, HEAD_BYTES);
  try {
    const report = readByContent(bytes, head, sink);
    if (bytes !== written)
      sink.warn(`It has text outside its ${head.startsWith('<') ? 'XML' : 'JSON'}, which was passed over`);
    return report;
  } catch (error) {
    const isOtherKind = error instanceof NotAReport || (error instanceof MalformedJson && isLog(name, head));
    if (!isOtherKind || error instanceof UnreadReport) throw error;
    refuseUnreadText(head);
    throw new (looksLikeReport(name, head) ? UnreadReport : NotAReport)(error.message);
  }
}

function readByContent(bytes: Buffer, head: string, sink: ReportSink): JsonReport {
  const start = head.slice(0, START_BYTES);
  if (start === '' && bytes.length <= START_BYTES) throw new InvalidInput('line 1: it is empty');
  const isJson = startsAsJson(start);
  // A test may print XML of its own.
  const isTapOnly = start.startsWith('TAP version') && !/<test(suite|case)/.test(head);
  if (!isJson && !isTapOnly && startsAsXml(start)) return { format: readXmlReport(bytes, head, sink) };
  const stream = streamFormatOf(head);
  if (stream) {
    readEventStream(stream, bytes, sink);
    return { format: stream.name };
  }
  try {
    if (isJson || hasJsonLine(start)) return readJsonReport(bytes, sink);
    throw new NotAReport(`line 1: it is neither XML nor JSON nor TAP. The formats are ${KNOWN_FORMATS}`);
  } catch (error) {
    // Plain text comes last, since any line may stand in it, one of JSON too.
    const format = (error instanceof NotAReport || error instanceof MalformedJson) && readText(bytes, head, sink);
    if (!format) throw error;
    return { format };
  }
}

/** Returns the name of the format, if it has one. */
function readText(bytes: Buffer, head: string, sink: ReportSink): string | undefined {
  if (looksLikeTap(head)) {
    readTap(bytes, sink);
    return 'TAP';
  }
  const formats = benchmarkTextsOf(head);
  if (formats.length === 0) return undefined;
  readBenchmarkText(formats, bytes, sink);
  return formats.map(({ name }) => name).join(' and ');
}

/** An application's log of JSON lines may have other lines too, or stop inside one. */
const isLog = (name: string, head: string): boolean =>
  /\.(jsonl|ndjson)(\.gz|\.br)?$/i.test(name) &&
  parseOrUndefined(head.split('\n', 1)[0]!) !== undefined &&
  !/"(results|tests|test_results)"/.test(head);

const textOf = (bytes: Buffer, length: number): string =>
  new TextDecoder(detectEncoding(bytes)).decode(bytes.subarray(0, length)).trimStart();
