import type { Direction } from '@libs/domain/measurements/measurement';
import { CUT_OFF, NEVER_ENDED } from '../lines/event-reader';
import type { Benchmarks } from './benchmarks';
import type { LineReader } from './line-reader';
import { kindOfMetric } from './webkit-metrics';

export const RESULT_SIGN =
  /^\*?RESULT [^\n]{1,999}= ?([[{]|[+-]?[\d.]|nan\b)|^Running \d+ tests?\nRunning \S+ \(1 of \d+\)$/im;

const RESULT = /^\*?RESULT (.{1,999})= ?(\[[^\]]*\]|\{[^}]*\}|[^\s=]+)(?: +([^=]*))?$/;
const RUNNING = /^Running (\S+?)(?:\.\w+)? \((\d+) of (\d+)\)$/;
/** Chromium's newer units end in their direction. */
const DIRECTED_UNIT = /^(.*)_(smaller|bigger)IsBetter$/;

/** The log of WebKit's run-perf-tests, and the lines of Chromium's perf tests. */
export class ResultLinesReader implements LineReader {
  private running?: { name: string; log: string[] };
  private isMoreDue = false;

  constructor(private readonly found: Benchmarks) {}

  take(written: string): void {
    const line = written.trimEnd();
    const [, name, turn, total] = RUNNING.exec(line) ?? [];
    const [, path, figures, unit = ''] = RESULT.exec(line) ?? [];
    if (name) {
      this.abort();
      this.running = { name, log: [] };
      this.isMoreDue = turn !== total;
    } else if (path) this.measure(path, figures!, unit.trim());
    else if (/^\*?RESULT /.test(line)) this.found.doubt('A RESULT line is damaged', line);
    else if (line.startsWith('[  FAILED  ]')) this.found.doubt('It says that a test failed', line);
    else if (line.startsWith('Finished: ')) this.end();
    else this.running?.log.push(line);
  }

  finish(): void {
    this.abort();
    if (this.isMoreDue) this.found.doubt(CUT_OFF);
  }

  private measure(path: string, figures: string, written: string): void {
    const parts = path.split(': ').map((part) => part.trim());
    const metric = parts.length > 1 ? parts.pop()! : 'value';
    const [, unit = written, word] = DIRECTED_UNIT.exec(written) ?? [];
    const told: Direction | undefined = word ? (word === 'bigger' ? 'higher' : 'lower') : kindOfMetric(metric)?.better;
    const values = /^[[{]/.test(figures) ? figures.slice(1, -1).replace(/,\s*$/, '').split(',') : [figures];
    // In braces, the second number is the deviation.
    const taken = figures.startsWith('{') ? values.slice(0, 1) : values;
    this.found.measure(parts.filter(Boolean).join('/'), { metric, unit, better: told }, taken);
  }

  private end(): void {
    if (!this.running) return;
    const { name, log } = this.running;
    if (log.includes('FAILED')) this.found.record(name, 'FAIL', undefined, log.join('\n'));
    else this.found.record(name, 'PASS');
    this.running = undefined;
  }

  private abort(): void {
    if (this.running) this.found.record(this.running.name, 'ERROR', NEVER_ENDED, this.running.log.join('\n'));
  }
}
