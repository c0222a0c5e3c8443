import { isUtf8 } from 'node:buffer';
import { detectEncoding } from '@libs/support/json/text-encoding';
import { markStrayBytes } from '../stray-bytes';

/** Repairing takes the file as one string. */
const MOST_BYTES = 200_000_000;

/** One stray byte in a test's output should not lose the run. */
export function withValidText(bytes: Buffer, warn: (text: string) => void): Buffer {
  if (bytes.length > MOST_BYTES || detectEncoding(bytes) !== 'utf-8' || isUtf8(bytes)) return bytes;
  warn('It is not valid UTF-8. The bytes that could not be read became "\ufffd"');
  // An upload's names and logs are stored as they are, so no marks must get into them.
  return Buffer.from((bytes.includes('"test_results"') ? bytes : markStrayBytes(bytes)).toString());
}

/** Mends the slips of lax writers that leave the meaning in no doubt. Undefined if there are none. Lines keep their numbers. */
export function repairJson(utf8: Buffer, warn: (text: string) => void): Buffer | undefined {
  if (utf8.length > MOST_BYTES) return undefined;
  const text = utf8.toString();
  let isInString = false;
  // eslint-disable-next-line no-control-regex
  const repaired = text.replace(/\\.|"|[\0-\t\v\f\x0e-\x1f]|NaN|-?Infinity|,(?=\s{0,200}[\]}])/g, (token) => {
    if (token === '"') isInString = !isInString;
    const isControl = token < ' ';
    if (token === '"' || token.startsWith('\\') || isInString !== isControl) return token;
    if (isControl) warn('A string has a control character that is not escaped. It was kept');
    else
      warn(
        token === ',' ? 'A list or an object ends in a comma' : 'It has NaN or Infinity, which was taken as unknown',
      );
    return isControl ? JSON.stringify(token).slice(1, -1) : token === ',' ? '' : 'null';
  });
  return repaired === text ? undefined : Buffer.from(repaired);
}
