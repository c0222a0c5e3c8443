import { TooLarge } from '../errors';
import type { JsonObject } from '../json/values';
import { LIMITS } from '../limits';
import type { ResultSet } from './result-set';

const SLASH = 0x2f;
/** The name being built lies at the start of the buffer, so that one native copy appends it to the finished names. */
const NAMES_START = LIMITS.testNameBytes + 1;

/** Collects a ResultSet while a reader walks down and up a tree of names. */
export class ResultSetBuilder {
  /** The length of the current name. A reader sets it back to leave a directory. */
  pathLength = 0;
  private count = 0;
  private names = Buffer.allocUnsafeSlow(NAMES_START * 8);
  private namesEnd = NAMES_START;
  private nameEnds: Uint32Array = new Uint32Array(1024);
  private actual: Uint32Array = new Uint32Array(1024);
  private expected: Uint32Array = new Uint32Array(1024);
  private times: Float64Array = new Float64Array(1024);
  private readonly extras = new Map<number, JsonObject>();

  get path(): string {
    return this.names.toString('utf8', 0, this.pathLength);
  }

  appendToPath(source: Uint8Array, start: number, end: number): void {
    if (this.pathLength + end - start > LIMITS.testNameBytes) {
      throw new TooLarge(`test_results.results has a test name longer than the limit of ${LIMITS.testNameBytes} bytes`);
    }
    const { names } = this;
    let length = this.pathLength;
    for (let at = start; at < end; at++) names[length++] = source[at]!;
    this.pathLength = length;
  }

  enterDirectory(): void {
    this.names[this.pathLength++] = SLASH;
  }

  /** Adds a test under the current name. */
  add(actual: number, expected: number, time: number, extras?: JsonObject): void {
    if (this.namesEnd + this.pathLength > this.names.length) this.growNames();
    if (this.count === this.times.length) this.growColumns();
    this.names.copyWithin(this.namesEnd, 0, this.pathLength);
    this.namesEnd += this.pathLength;
    const index = this.count++;
    this.nameEnds[index] = this.namesEnd - NAMES_START;
    this.actual[index] = actual;
    this.expected[index] = expected;
    this.times[index] = time;
    if (extras) this.extras.set(index, extras);
  }

  build(outcomeTexts: readonly string[]): ResultSet {
    const { count } = this;
    return {
      count,
      nameBytes: this.names.subarray(NAMES_START, this.namesEnd),
      nameEnds: this.nameEnds.subarray(0, count),
      outcomeTexts,
      actual: this.actual.subarray(0, count),
      expected: this.expected.subarray(0, count),
      times: this.times.subarray(0, count),
      extras: this.extras,
    };
  }

  private growNames(): void {
    const most = NAMES_START + LIMITS.allTestNamesBytes;
    if (this.namesEnd + this.pathLength > most) {
      throw new TooLarge(`The full names in test_results.results pass the limit of ${LIMITS.allTestNamesBytes} bytes`);
    }
    const grown = Buffer.allocUnsafeSlow(Math.min(this.names.length * 4, most));
    this.names.copy(grown, 0, 0, this.namesEnd);
    this.names = grown;
  }

  private growColumns(): void {
    const capacity = this.count * 4;
    this.nameEnds = filled(new Uint32Array(capacity), this.nameEnds);
    this.actual = filled(new Uint32Array(capacity), this.actual);
    this.expected = filled(new Uint32Array(capacity), this.expected);
    this.times = filled(new Float64Array(capacity), this.times);
  }
}

function filled<Column extends Uint32Array | Float64Array>(target: Column, source: ArrayLike<number>): Column {
  target.set(source);
  return target;
}
