import { isObject, type JsonObject, parseOrUndefined } from '@libs/support/json/values';
import { Benchmarks } from '../benchmarks/benchmarks';
import { Findings } from '../findings';
import type { ReportSink } from '../report';
import { CUT_OFF, type EventReader } from './event-reader';
import { DartReader } from './read-dart';
import { GoReader } from './read-go';
import { LibtestReader } from './read-libtest';
import { isPartOfDocument, linesOf, MIXED } from './text-lines';

export interface StreamFormat {
  name: string;
  /** Matches a line with one of its events. Those that only it has are enough. */
  sign: RegExp;
  Reader: new (found: Findings, benchmarks: Benchmarks) => EventReader;
}

const FORMATS: readonly StreamFormat[] = [
  {
    name: 'go test -json',
    sign: /"Action": ?"(start|run|pass|fail|skip|output|build-output|build-fail)"(, ?"(Package|Test|Output|Elapsed)"|\})/,
    Reader: GoReader,
  },
  {
    name: 'libtest JSON',
    sign: /"type": ?"(suite|test)", ?("name": ?"[^"]{0,999}", ?)?"event":|"event": ?"\w+",.{0,999}"type": ?"(suite|test)"/,
    Reader: LibtestReader,
  },
  { name: 'Dart JSON', sign: /"type": ?"(testStart|testDone|allSuites)"|"runnerVersion":/, Reader: DartReader },
];

/** A report of another format can hold such an event too, but never as a line of its own. */
export function streamFormatOf(head: string): StreamFormat | undefined {
  for (const [line] of head.matchAll(
    /^\{ ?"(Time|Action|ImportPath|Package|type|event|protocolVersion|test|testID|count)".*/gm,
  )) {
    const format = FORMATS.find(({ sign }) => sign.test(line));
    if (format && eventIn(line)) return format;
  }
  return undefined;
}

export function readEventStream(format: StreamFormat, bytes: Buffer, sink: ReportSink): void {
  const found = new Findings(sink);
  const reader = new format.Reader(found, new Benchmarks(sink));
  let endsInFragment = false;
  for (const line of linesOf(bytes)) {
    if (line.trim() === '') continue;
    const event = eventIn(line);
    endsInFragment = !event && line.startsWith('{');
    if (event) reader.take(event);
    else reader.takeText?.(line);
    if (format.sign.test(line)) {
      if (!event) found.doubt('A line with an event is damaged, so a result may be missing');
    } else if (/^not ok \d/.test(line) || isPartOfDocument(line) || FORMATS.some(({ sign }) => sign.test(line))) {
      found.doubt(MIXED);
    }
  }
  if (endsInFragment) found.doubt(CUT_OFF);
  reader.finish();
}

/** A test that prints no newline leaves its text before the event. */
function eventIn(line: string): JsonObject | undefined {
  const start = line.search(/\{ ?"/);
  const event = start < 0 ? undefined : parseOrUndefined(line.slice(start));
  return isObject(event) ? event : undefined;
}
