/** A Buffer over the same memory. Bytes arrive from other threads and from drivers as plain Uint8Arrays. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A half-open range of byte offsets. */
export interface Span {
  start: number;
  end: number;
}
