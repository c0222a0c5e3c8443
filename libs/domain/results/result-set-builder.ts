import { copyBytes, viewOf } from '@libs/support/bytes';
import { TooLarge } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';
import { LIMITS } from '../limits';
import type { ResultSet } from './result-set';

export const tooManyTests = (): TooLarge =>
  new TooLarge(`The run has more tests than the limit of ${LIMITS.testsPerRun} (testsPerRun)`);

/** Follows a reader down and up a tree of names, and holds it to the limits. It keeps nothing. */
export class NameMeter {
  /** The length of the current name. A reader sets it back to leave a directory. */
  pathLength = 0;
  protected allNamesLength = 0;
  protected count = 0;

  get path(): string {
    return '';
  }

  appendToPath(_source: DataView, _start: number, length: number): void {
    this.pathLength += length;
    if (this.pathLength > LIMITS.testNameBytes) {
      throw new TooLarge(
        `test_results.results has a test name longer than the limit of ${LIMITS.testNameBytes} bytes (testNameBytes)`,
      );
    }
  }

  enterDirectory(): void {
    this.pathLength++;
  }

  /** Adds a test under the current name. */
  add(_actual: number, _expected: number, _time: number, _extras?: JsonObject): void {
    if (++this.count > LIMITS.testsPerRun) throw tooManyTests();
    this.allNamesLength += this.pathLength;
    if (this.allNamesLength > LIMITS.allTestNamesBytes) {
      throw new TooLarge(`The full names in test_results.results pass the limit of ${LIMITS.allTestNamesBytes} bytes`);
    }
  }
}

const SLASH = 0x2f;
/** The name being built lies at the start of the buffer, so that one copy appends it to the finished names. */
const NAMES_START = LIMITS.testNameBytes + 1;
/** First guesses, from WebKit's uploads. Memory that is never written to costs nothing. */
const NAME_BYTES_PER_JSON_BYTE = 2;
const JSON_BYTES_PER_TEST = 40;

export class ResultSetBuilder extends NameMeter {
  private names: Buffer;
  private namesView: DataView;
  private nameEnds: Uint32Array;
  private actual: Uint32Array;
  private expected: Uint32Array;
  private times: Float64Array;
  private readonly extras = new Map<number, JsonObject>();

  constructor(jsonBytes: number) {
    super();
    const capacity = 1 + Math.floor(jsonBytes / JSON_BYTES_PER_TEST);
    this.names = Buffer.allocUnsafeSlow(
      NAMES_START + Math.min(jsonBytes * NAME_BYTES_PER_JSON_BYTE, LIMITS.allTestNamesBytes),
    );
    this.namesView = viewOf(this.names);
    this.nameEnds = new Uint32Array(capacity);
    this.actual = new Uint32Array(capacity);
    this.expected = new Uint32Array(capacity);
    this.times = new Float64Array(capacity);
  }

  override get path(): string {
    return this.names.toString('utf8', 0, this.pathLength);
  }

  override appendToPath(source: DataView, start: number, length: number): void {
    super.appendToPath(source, start, length);
    copyBytes(source, start, this.namesView, this.pathLength - length, length);
  }

  override enterDirectory(): void {
    this.names[this.pathLength++] = SLASH;
  }

  override add(actual: number, expected: number, time: number, extras?: JsonObject): void {
    const start = NAMES_START + this.allNamesLength;
    super.add(actual, expected, time);
    if (start + this.pathLength > this.names.length) this.growNames(start);
    if (this.count > this.times.length) this.growColumns();
    copyBytes(this.namesView, 0, this.namesView, start, this.pathLength);
    const index = this.count - 1;
    this.nameEnds[index] = this.allNamesLength;
    this.actual[index] = actual;
    this.expected[index] = expected;
    this.times[index] = time;
    if (extras) this.extras.set(index, extras);
  }

  build(outcomeTexts: readonly string[]): ResultSet {
    const { count } = this;
    return {
      count,
      nameBytes: this.names.subarray(NAMES_START, NAMES_START + this.allNamesLength),
      nameEnds: this.nameEnds.subarray(0, count),
      outcomeTexts,
      actual: this.actual.subarray(0, count),
      expected: this.expected.subarray(0, count),
      times: this.times.subarray(0, count),
      extras: this.extras,
    };
  }

  private growNames(used: number): void {
    const grown = Buffer.allocUnsafeSlow(NAMES_START + Math.min(this.allNamesLength * 2, LIMITS.allTestNamesBytes));
    this.names.copy(grown, 0, 0, used);
    this.names = grown;
    this.namesView = viewOf(grown);
  }

  private growColumns(): void {
    const capacity = this.count * 2;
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
