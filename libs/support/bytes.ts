/** A Buffer over the same memory. Bytes arrive from other threads and from drivers as plain Uint8Arrays. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A half-open range of byte offsets. */
export interface Span {
  start: number;
  end: number;
}

/** Hot loops read four bytes at a time through one of these. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function haveSameBytes(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  if (length < 4) {
    for (let at = 0; at < length; at++) if (a.getUint8(aStart + at) !== b.getUint8(bStart + at)) return false;
    return true;
  }
  // The last word may overlap the one before, which saves a loop over the odd bytes. Names differ most at their end.
  const last = length - 4;
  if (a.getInt32(aStart + last, true) !== b.getInt32(bStart + last, true)) return false;
  for (let at = 0; at < last; at += 4)
    if (a.getInt32(aStart + at, true) !== b.getInt32(bStart + at, true)) return false;
  return true;
}

/** For short stretches this beats the native copies, whose cost is in the call. */
export function copyBytes(from: DataView, fromStart: number, to: DataView, toStart: number, length: number): void {
  if (length < 4) {
    for (let at = 0; at < length; at++) to.setUint8(toStart + at, from.getUint8(fromStart + at));
    return;
  }
  const last = length - 4;
  for (let at = 0; at < last; at += 4) to.setInt32(toStart + at, from.getInt32(fromStart + at, true), true);
  to.setInt32(toStart + last, from.getInt32(fromStart + last, true), true);
}

/** Quick, and not for anything but a table in memory. */
export function hashOfBytes(view: DataView, start: number, length: number): number {
  let hash = length;
  let at = 0;
  for (; at + 4 <= length; at += 4) hash = mix(hash, view.getInt32(start + at, true));
  for (; at < length; at++) hash = mix(hash, view.getUint8(start + at));
  return mix(hash, 0);
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
