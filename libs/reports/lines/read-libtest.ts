import type { JsonObject } from '@libs/support/json/values';
import type { Benchmarks } from '../benchmarks/benchmarks';
import { measureLibtest } from '../benchmarks/libtest-figures';
import { afterFailures, type Finding, type Findings } from '../findings';
import { asText } from '../json/json-reader';
import { fromSeconds, isPositive } from '../json/loose-values';
import type { Attempt } from '../report';
import { describeFailure } from '../text';
import { CUT_OFF, type EventReader, NEVER_ENDED } from './event-reader';

const EVENTS: Record<string, Attempt> = { ok: 'PASS', failed: 'FAIL', ignored: 'SKIP', allowed_failure: 'SKIP' };
/** nextest puts the program before a test's name, and the number of the try after it. */
const TRY_NUMBER = /^([^$]+\$.+)#(\d+)$/;

export class LibtestReader implements EventReader {
  private program = 0;
  private isOpen = false;
  private hasCargoError = false;
  private failuresBefore = 0;
  private readonly running = new Set<string>();

  constructor(
    private readonly found: Findings,
    private readonly benchmarks: Benchmarks,
  ) {}

  take(event: JsonObject): void {
    if (event.type === 'suite') return this.takeSuite(event);
    const written = asText(event.name) ?? '';
    const [, name = written, tries = '1'] = TRY_NUMBER.exec(written) ?? [];
    if (event.type === 'bench') {
      this.running.delete(name);
      measureLibtest(this.benchmarks, name, event.median, event.mib_per_second);
    }
    // `timeout` only says that a test is slow. Its result follows.
    if (event.type !== 'test' || event.event === 'timeout' || event.event === 'discovered') return;
    if (event.event === 'started') return void this.running.add(name);
    this.running.delete(name);
    const output = asText(event.stdout);
    const panic = /panicked at (.*:\n)?.*/.exec(output ?? '')?.[0];
    this.add(name, {
      attempts: afterFailures(Number(tries) - 1, this.found.attemptOf(EVENTS, event.event)),
      milliseconds: fromSeconds(asText(event.exec_time)?.replace(/s$/, '') ?? event.exec_time),
      ...describeFailure(asText(event.message ?? event.reason) ?? panic, output),
    });
  }

  /** Cargo's own line is all that tells of a program that has no harness, or of doctests that do not build. */
  takeText(line: string): void {
    if (/^error: (test failed|doctest failed|could not compile|\d+ targets? failed)/.test(line))
      this.hasCargoError = true;
  }

  finish(): void {
    this.endProgram();
    if (this.hasCargoError) this.found.expectFailureSince();
  }

  private endProgram(): void {
    for (const name of this.running) this.add(name, { attempts: ['ERROR'], ...describeFailure(NEVER_ENDED) });
    this.running.clear();
    if (this.isOpen) this.found.doubt(CUT_OFF);
  }

  private takeSuite({ event, failed }: JsonObject): void {
    if (event !== 'started') this.isOpen = false;
    this.endProgram();
    if (event === 'failed' || isPositive(failed)) this.found.expectFailureSince(this.failuresBefore);
    if (event !== 'started') return;
    this.program++;
    this.isOpen = true;
    this.failuresBefore = this.found.failures;
  }

  /** The stream does not name its programs, so they go by their turn. */
  private add(name: string, result: Omit<Finding, 'path'>): void {
    this.found.add({ path: [name], key: String(this.program).padStart(6, '0'), ...result });
  }
}
