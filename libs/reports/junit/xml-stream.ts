import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import { LIMITS } from '@libs/domain/limits';
import { InvalidInput, quote } from '@libs/support/errors';
import { detectEncoding } from '@libs/support/json/text-encoding';
import { markStrayBytes } from '../stray-bytes';
import { mayHoldResults } from '../surrounding-text';

export type Attributes = Record<string, string | undefined>;

export interface XmlVisitor {
  open(name: string, attributes: Attributes): void;
  text(text: string): void;
  close(name: string): void;
}

const CHUNK_BYTES = 256 * 1024;

/** An "&" that starts no reference would make the parser swallow markup up to the next ";". It passes through as this. */
const STAND_IN = '\ufdd0';
const STRAY_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#\d{1,8}|#x[0-9a-fA-F]{1,8});)/g;
const LONGEST_REFERENCE = 12;

const CONTROL_CHARACTERS = 'It has control characters, which XML forbids. They were taken out of its text';

/** Faults that leave the tree in no doubt, with what to say of them. Any other one could hide a test, and is an error. */
const REPAIRS: readonly [RegExp, string?][] = [
  [/^(disallowed character|malformed character entity)\.$/, CONTROL_CHARACTERS],
  [/^documents may contain only one root/, 'It holds several XML documents. All were read'],
  [/^text data outside of root node/, 'It has text outside its XML, which was passed over'],
  [/^duplicate attribute/, 'An element has one attribute twice. The last counts'],
  [
    /XML declaration must (be|appear) at the start|is disallowed in char data|^no whitespace between|^malformed comment/,
  ],
];

/** Streams a document to the visitor. Only XML's own five entities and character references are ever resolved. */
export function streamXml(bytes: Buffer, visitor: XmlVisitor, warn: (text: string) => void): void {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const open: string[] = [];
  let hasEnded = false;
  let hasStrays = false;
  const fault = (cause: string): InvalidInput => new InvalidInput(`line ${parser.line}: ${cause}`);
  const restore = (text: string): string => {
    if (!text.includes('&#') && !text.includes(STAND_IN)) return text;
    if (text.includes(STAND_IN))
      warn('It has an "&" that is not escaped, or an unknown entity. It was kept as written');
    return resolveForbidden(text).replaceAll(STAND_IN, '&');
  };
  parser.on('error', ({ message }) => {
    if (hasEnded) throw fault(`it is cut off${open.length > 0 ? ` inside <${open.at(-1)}>` : ''}`);
    const repair = REPAIRS.find(([pattern]) => pattern.test(message));
    if (!repair) throw fault(`it is not valid XML: ${message.replace(/\.$/, '')}`);
    if (repair[1]) warn(repair[1]);
  });
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) throw fault('it declares entities, which are never fetched or expanded');
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (open.push(name) > LIMITS.jsonDepth)
      throw fault(`it is nested more than ${LIMITS.jsonDepth} levels deep, which is the limit (jsonDepth)`);
    if (hasStrays) for (const key in attributes) attributes[key] = restore(attributes[key]!);
    visitor.open(localName(name), attributes);
  });
  parser.on('closetag', () => visitor.close(localName(open.pop()!)));
  parser.on('text', (text) => {
    if (open.length === 0 && mayHoldResults(text))
      throw fault('it has JSON outside its XML. Put each in a file of its own');
    visitor.text(hasStrays ? restore(text) : text);
  });
  parser.on('cdata', (text) => visitor.text(hasStrays ? text.replaceAll(STAND_IN, '&') : text));
  for (const chunk of textChunks(bytes, warn)) {
    const guarded = chunk.replace(STRAY_AMPERSAND, STAND_IN);
    hasStrays ||= guarded !== chunk || chunk.includes('&#');
    parser.write(guarded);
  }
  hasEnded = true;
  parser.close();
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The parser leaves references to control characters and to halves of a surrogate pair as they were written. */
function resolveForbidden(text: string): string {
  return text.replace(/&#(\d{1,5}|x[0-9a-f]{1,4});/gi, (reference, digits: string) => {
    const code = Number(digits.replace(/^x/i, '0x'));
    const isForbidden = (code < 0x20 && !/\s/.test(String.fromCharCode(code))) || (code >= 0xd800 && code <= 0xdfff);
    return isForbidden ? String.fromCharCode(code) : reference;
  });
}

/** No chunk ends inside a reference. The padding that some tools leave at the end of a file is dropped. */
function* textChunks(written: Buffer, warn: (text: string) => void): Iterable<string> {
  const decoder = decoderFor(written, warn);
  const bytes = decoder.encoding === 'utf-8' ? markStrayBytes(written) : written;
  let held = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const text = held + decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true });
    const reference = text.indexOf('&', Math.max(0, text.length - 2 * LONGEST_REFERENCE));
    const end = Math.max(0, reference < 0 ? text.length - LONGEST_REFERENCE : reference);
    held = text.slice(end);
    yield text.slice(0, end);
  }
  // eslint-disable-next-line no-control-regex
  yield (held + decoder.decode()).replace(/[\s\0\x1a]+$/, '');
}

/** The bytes outrank the declaration: .NET tools declare UTF-16 in files that are not. */
function decoderFor(bytes: Buffer, warn: (text: string) => void): TextDecoder {
  const detected = detectEncoding(bytes);
  if (detected !== 'utf-8' || isUtf8(bytes)) return new TextDecoder(detected);
  const start = Math.max(0, bytes.indexOf('<'));
  const declared = /^[^>]*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(
    bytes.toString('latin1', start, start + 200),
  )?.[1];
  if (declared === undefined || /^utf/i.test(declared)) {
    warn('It is not valid UTF-8, and declares no other encoding. The bytes that could not be read became "\ufffd"');
    return new TextDecoder();
  }
  try {
    return new TextDecoder(declared);
  } catch {
    throw new InvalidInput(`line 1: its encoding, ${quote(declared)}, is unknown. Save it as UTF-8`);
  }
}
