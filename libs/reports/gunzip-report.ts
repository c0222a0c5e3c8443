import { gunzipSync } from 'node:zlib';
import { codeOf, InvalidInput, messageOf, TooLarge } from '@libs/domain/errors';
import type { ReportFile } from './report';

/** Gzip is known by its first bytes, whatever the file is called. */
export function gunzipReport<File extends ReportFile>(file: File, mostBytes: number): File {
  const { name, bytes } = file;
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return file;
  try {
    return { ...file, bytes: gunzipSync(bytes, { maxOutputLength: Math.max(1, mostBytes), chunkSize: 256 * 1024 }) };
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') {
      throw new TooLarge(
        `Cannot read ${name}: unpacked, it is larger than the ${mostBytes} bytes that the upload may still take`,
      );
    }
    const cause = codeOf(error) === 'Z_BUF_ERROR' ? 'cut off' : `damaged (${messageOf(error)})`;
    throw new InvalidInput(`Cannot read ${name}: the compressed data is ${cause}`);
  }
}
