import type { ResultSet } from '@libs/domain/results/result-set';

const EMPTY = -1;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/**
 * Numbers names in the order in which they are first seen. It is a hash table over their bytes, because making a
 * string of each name for a Map costs more than all the rest of a projection.
 */
export class NameIndex {
  size = 0;
  private bytes = Buffer.allocUnsafeSlow(4096);
  private view = viewOf(this.bytes);
  /** Name `n` lies from `offsets[n]` to `offsets[n + 1]`. */
  private offsets = new Float64Array(65);
  /** Open addressing, never more than half full. */
  private slots = new Int32Array(128).fill(EMPTY);

  nameOf(number: number): string {
    return this.bytes.toString('utf8', this.offsets[number], this.offsets[number + 1]);
  }

  add(name: string): void {
    const bytes = Buffer.from(name);
    this.numberOf(bytes, viewOf(bytes), 0, bytes.length);
  }

  /** The number of each test. New names get the next free ones. */
  numbersOf({ count, nameBytes, nameEnds }: ResultSet): Uint32Array {
    const numbers = new Uint32Array(count);
    const view = viewOf(nameBytes);
    for (let test = 0, start = 0; test < count; start = nameEnds[test++]!) {
      numbers[test] = this.numberOf(nameBytes, view, start, nameEnds[test]!);
    }
    return numbers;
  }

  /** Forgets all but the first `size` names. */
  truncate(size: number): void {
    if (size === this.size) return;
    this.size = size;
    this.rehash(this.slots.length);
  }

  private numberOf(source: Buffer, view: DataView, start: number, end: number): number {
    const mask = this.slots.length - 1;
    let slot = hashOf(view, start, end) & mask;
    for (let number = this.slots[slot]!; number !== EMPTY; number = this.slots[(slot = (slot + 1) & mask)]!) {
      if (this.hasName(number, view, start, end - start)) return number;
    }
    const number = this.size++;
    this.slots[slot] = number;
    this.store(number, source.subarray(start, end));
    if (this.size * 2 >= this.slots.length) this.rehash(this.slots.length * 2);
    return number;
  }

  private hasName(number: number, view: DataView, start: number, length: number): boolean {
    const offset = this.offsets[number]!;
    if (this.offsets[number + 1]! - offset !== length) return false;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      if (view.getInt32(start + at, true) !== this.view.getInt32(offset + at, true)) return false;
    }
    for (; at < length; at++) if (view.getUint8(start + at) !== this.view.getUint8(offset + at)) return false;
    return true;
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
    const offsets = new Float64Array(capacity / 2 + 1);
    offsets.set(this.offsets.subarray(0, this.size + 1));
    this.offsets = offsets;
    this.slots = new Int32Array(capacity).fill(EMPTY);
    for (let number = 0; number < this.size; number++) {
      let slot = hashOf(this.view, offsets[number]!, offsets[number + 1]!) & (capacity - 1);
      while (this.slots[slot] !== EMPTY) slot = (slot + 1) & (capacity - 1);
      this.slots[slot] = number;
    }
  }
}

/** Multiplies and folds four bytes at a time. */
function hashOf(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = mix(hash, view.getInt32(at, true));
  for (; at < end; at++) hash = mix(hash, view.getUint8(at));
  return mix(hash, 0);
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
