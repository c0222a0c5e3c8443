import { InvalidInput } from '@libs/support/errors';
import { CUT_OFF } from '../lines/event-reader';
import { isPartOfDocument, linesOf, MIXED } from '../lines/text-lines';
import type { ReportSink } from '../report';
import { plainText } from '../text';
import { Benchmarks } from './benchmarks';
import type { LineReader } from './line-reader';
import { CARGO_BENCH_SIGN, CargoBenchReader } from './read-cargo-bench';
import { GO_BENCH_SIGN, GoBenchReader } from './read-go-bench';
import { RESULT_SIGN, ResultLinesReader } from './read-result-lines';

export interface TextBenchmarkFormat {
  name: string;
  sign: RegExp;
  Reader: new (found: Benchmarks) => LineReader;
}

const FORMATS: readonly TextBenchmarkFormat[] = [
  { name: 'go test -bench', sign: GO_BENCH_SIGN, Reader: GoBenchReader },
  { name: 'cargo bench', sign: CARGO_BENCH_SIGN, Reader: CargoBenchReader },
  { name: 'RESULT lines', sign: RESULT_SIGN, Reader: ResultLinesReader },
];

/** One log may have the output of several tools. */
export function benchmarkTextsOf(head: string): TextBenchmarkFormat[] {
  const text = withPlainSpaces(plainText(head));
  return FORMATS.filter(({ sign }) => sign.test(text));
}

export function readBenchmarkText(formats: readonly TextBenchmarkFormat[], bytes: Buffer, sink: ReportSink): void {
  const readers = formats.map(({ Reader }) => new Reader(new Benchmarks(sink)));
  const lines = [...linesOf(bytes)];
  // These tools end every line, so the last number or unit may lack its end.
  if (/^(Benchmark|\*?RESULT |\s+\d+\t)/.test(lines.at(-1)!) && !isWhole(lines.at(-1)!)) {
    lines.pop();
    sink.doubt(CUT_OFF);
  }
  for (const line of lines) {
    if (/"(builder|worker|slave)Password"/.test(line))
      throw new InvalidInput(
        "it has a WebKit report's password amid other output. Put the report in a file of its own",
      );
    if (isPartOfDocument(line)) sink.doubt(MIXED);
    // A progress line is written over.
    const shown = withPlainSpaces(line).split('\r').findLast(Boolean) ?? '';
    for (const reader of readers) reader.take(shown);
  }
  for (const reader of readers) reader.finish();
}

/** A log that was copied from a CI's page has no-break spaces. */
const withPlainSpaces = (text: string): string => text.replaceAll('\u00a0', ' ');

const isWhole = (line: string): boolean =>
  line.includes('RESULT ') ? /=.*[\d\]}] +[^\s\d]\S*\s*$/.test(line.slice(-200)) : /\/(op|s)\s*$|\]\s*$/.test(line);
