import { createHash } from 'node:crypto';

export function digestOfBytes(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 32);
}

/** 128 bits that identify the values, as 32 hex digits. The order of object keys matters. */
export function digestOf(...values: unknown[]): string {
  return digestOfBytes(Buffer.from(JSON.stringify(values)));
}
