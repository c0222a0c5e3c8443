import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { LARGEST_UPLOAD } from '@libs/domain/limits';
import { readTrace, type Trace } from '@libs/reports/builds/read-trace';
import { InvalidInput } from '@libs/support/errors';
import { detectEncoding, toPlainUtf8 } from '@libs/support/json/text-encoding';
import { fileProblem } from '../files';

const START = '{"traceEvents":';
const START_BYTES = 4096;

export interface TraceFile {
  file: string;
  /** It was named by the user, or after a source, so that being empty is a fault. */
  isExpected: boolean;
}

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export const unzipped = (bytes: Buffer): Buffer =>
  isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: LARGEST_UPLOAD, chunkSize: 256 * 1024 }) : bytes;

/** The text that a file starts with, from its first bytes. */
export function startOf(bytes: Buffer): string {
  const start = bytes.subarray(0, START_BYTES);
  const plain = isGzip(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start;
  return new TextDecoder(detectEncoding(plain)).decode(plain.subarray(0, START_BYTES)).trim();
}

export const startsAsTrace = (start: string): boolean =>
  start.startsWith('{') && (start.includes('"traceEvents"') || (start.length > 2 && START.startsWith(start)));

/** Reads one file after another into the same memory. */
export class TraceFileReader {
  private buffer = Buffer.allocUnsafeSlow(1024 * 1024);

  /** Undefined for other JSON. */
  read({ file, isExpected }: TraceFile): Trace | undefined {
    try {
      const bytes = this.bytesIfTrace(file, isExpected);
      if (!bytes) return undefined;
      const plain = unzipped(bytes);
      // A path need not be UTF-8, and is then shown with a mark in place of the odd bytes.
      return readTrace(detectEncoding(plain) !== 'utf-8' || isUtf8(plain) ? toPlainUtf8(plain, 'It') : plain);
    } catch (error) {
      throw new InvalidInput(`Cannot read ${file}: ${fileProblem(error)}`);
    }
  }

  private bytesIfTrace(file: string, isExpected: boolean): Buffer | undefined {
    const descriptor = openSync(file, 'r');
    try {
      let length = readSync(descriptor, this.buffer, 0, START_BYTES, 0);
      const start = startOf(this.buffer.subarray(0, length));
      if (isExpected && (START.startsWith(start) || start.startsWith('\0')))
        throw new InvalidInput('it is empty or cut off');
      if (!startsAsTrace(start)) return undefined;
      const { size } = fstatSync(descriptor);
      if (size > LARGEST_UPLOAD) throw new InvalidInput('it is larger than 2 GB');
      if (size > this.buffer.length) {
        this.buffer = Buffer.allocUnsafeSlow(Math.min(LARGEST_UPLOAD, Math.ceil(size * 1.25)));
        length = 0;
      }
      for (let count = 1; count > 0 && length < size; length += count)
        count = readSync(descriptor, this.buffer, length, size - length, length);
      return this.buffer.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  }
}
