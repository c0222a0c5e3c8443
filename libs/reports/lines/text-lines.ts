import { detectEncoding } from '@libs/support/json/text-encoding';
import { markStrayBytes } from '../stray-bytes';

const CHUNK_BYTES = 256 * 1024;
// eslint-disable-next-line no-control-regex
const COLOUR_OR_MARK = /\u001b\[[0-9;]{0,40}[mK]|^\ufeff|\r$/g;

/** Without their ends and their colours. The file is never one string, which it may be too large for. */
export function* linesOf(written: Buffer): Iterable<string> {
  const decoder = new TextDecoder(detectEncoding(written));
  const bytes = decoder.encoding === 'utf-8' ? markStrayBytes(written) : written;
  // Where lines end in LF, a lone CR is a progress bar's.
  const end = bytes.includes('\n') ? '\n' : '\r';
  let held = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const lines = decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true }).split(end);
    lines[0] = held + lines[0]!;
    held = lines.pop()!;
    for (const line of lines) yield line.replace(COLOUR_OR_MARK, '');
  }
  yield (held + decoder.decode()).replace(COLOUR_OR_MARK, '');
}

export const MIXED = 'It has a report of another format in it, which was not read. Put each in a file of its own';

/** A line that would be passed over, but belongs to a report in XML or JSON. */
export const isPartOfDocument = (line: string): boolean =>
  /^\s{0,40}<testsuite|^(\{.{0,999}| {2})"(results|testResults|test_results|passes)": ?[[{]/.test(line);
