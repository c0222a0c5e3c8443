import type { ResultSet } from '@libs/domain/results/result-set';
import { hashOfBytes, haveSameBytes, viewOf } from '@libs/support/bytes';

const EMPTY = -1;

/** At four bytes each. */
const MOST_REMEMBERED_NUMBERS = 16_000_000;

/**
 * Numbers names in the order in which they are first seen. It is a hash table over their bytes, because making a
 * string of each name for a Map costs more than all the rest of a projection.
 */
export class NameIndex {
  size = 0;
  private bytes = Buffer.allocUnsafeSlow(4096);
  private view = viewOf(this.bytes);
  /** Name `n` lies from `offsets[n]` to `offsets[n + 1]`. */
  private offsets = new Uint32Array(65);
  /** Open addressing, never more than half full. */
  private slots = new Int32Array(128).fill(EMPTY);
  /** The numbers of the last run of each configuration, the most recent last. */
  private readonly lastRuns = new Map<string, Uint32Array>();
  private remembered = 0;

  nameOf(number: number): string {
    return this.bytes.toString('utf8', this.offsets[number], this.offsets[number + 1]);
  }

  add(name: string): void {
    const bytes = Buffer.from(name);
    this.numberOf(bytes, viewOf(bytes), 0, bytes.length);
  }

  /**
   * The number of each test. New names get the next free ones.
   * A run mostly lists what its configuration listed last time, in the same order, so that is tried before the table.
   */
  numbersOf({ count, nameBytes, nameEnds }: ResultSet, configuration: string): Uint32Array {
    const numbers = new Uint32Array(count);
    const view = viewOf(nameBytes);
    const last = this.lastRuns.get(configuration) ?? new Uint32Array();
    for (let test = 0, start = 0, guess = 0; test < count; start = nameEnds[test++]!) {
      const length = nameEnds[test]! - start;
      if (guess < last.length && this.hasName(last[guess]!, view, start, length)) {
        numbers[test] = last[guess++]!;
        continue;
      }
      numbers[test] = this.numberOf(nameBytes, view, start, length);
      guess = indexNear(last, numbers[test]!, guess) + 1 || guess;
    }
    this.remember(configuration, numbers);
    return numbers;
  }

  /** Forgets all but the first `size` names. */
  truncate(size: number): void {
    if (size === this.size) return;
    this.size = size;
    this.lastRuns.clear();
    this.remembered = 0;
    this.rehash(this.slots.length);
  }

  private remember(configuration: string, numbers: Uint32Array): void {
    this.remembered += numbers.length - (this.lastRuns.get(configuration)?.length ?? 0);
    this.lastRuns.delete(configuration);
    this.lastRuns.set(configuration, numbers);
    for (const [oldest, { length }] of this.lastRuns) {
      if (this.remembered <= MOST_REMEMBERED_NUMBERS) break;
      this.lastRuns.delete(oldest);
      this.remembered -= length;
    }
  }

  private numberOf(source: Buffer, view: DataView, start: number, length: number): number {
    const mask = this.slots.length - 1;
    let slot = hashOfBytes(view, start, length) & mask;
    for (let number = this.slots[slot]!; number !== EMPTY; number = this.slots[(slot = (slot + 1) & mask)]!) {
      if (this.hasName(number, view, start, length)) return number;
    }
    const number = this.size++;
    this.slots[slot] = number;
    this.store(number, source.subarray(start, start + length));
    if (this.size * 2 >= this.slots.length) this.rehash(this.slots.length * 2);
    return number;
  }

  private hasName(number: number, view: DataView, start: number, length: number): boolean {
    const offset = this.offsets[number]!;
    return this.offsets[number + 1]! - offset === length && haveSameBytes(view, start, this.view, offset, length);
  }

  private store(number: number, name: Buffer): void {
    const offset = this.offsets[number]!;
    if (offset + name.length > this.bytes.length) {
      const grown = Buffer.allocUnsafeSlow(Math.ceil((offset + name.length) * 1.5));
      this.bytes.copy(grown, 0, 0, offset);
      this.bytes = grown;
      this.view = viewOf(grown);
    }
    this.bytes.set(name, offset);
    this.offsets[number + 1] = offset + name.length;
  }

  private rehash(capacity: number): void {
    const offsets = new Uint32Array(capacity / 2 + 1);
    offsets.set(this.offsets.subarray(0, this.size + 1));
    this.offsets = offsets;
    this.slots = new Int32Array(capacity).fill(EMPTY);
    for (let number = 0; number < this.size; number++) {
      let slot = hashOfBytes(this.view, offsets[number]!, offsets[number + 1]! - offsets[number]!) & (capacity - 1);
      while (this.slots[slot] !== EMPTY) slot = (slot + 1) & (capacity - 1);
      this.slots[slot] = number;
    }
  }
}

const LOOK_AHEAD = 64;

/** Finds the place again after tests were removed. -1 if the number does not come soon. */
function indexNear(numbers: Uint32Array, number: number, from: number): number {
  const end = Math.min(numbers.length, from + LOOK_AHEAD);
  for (let at = from; at < end; at++) if (numbers[at] === number) return at;
  return -1;
}
