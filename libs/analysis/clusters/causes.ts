import { shortHash } from '@libs/support/short-hash';
import { isLoadError } from '../failure-messages';
import { type Headline, headlineOf } from './headline';
import { machineFaultIn } from './machine-faults';
import { masked, withoutAccidents, withoutValues } from './masking';
import { type Frame, ownFramesOf } from './stack-frames';

export interface Failure {
  test: string;
  /** Its result, such as FAIL or TIMEOUT. */
  actual?: string;
  message?: string;
  log?: string;
}

export interface Cause {
  /** It follows from the one failure alone, so no other failure, filter or rebuild can change it. */
  id: string;
  title: string;
  /** The failure has no text, so nothing is known of its cause. Only the same test shares this id. */
  no_message?: true;
}

/** Failures with the same `key` have one cause. */
interface Signature {
  key: string[];
  title: string;
}

const LONGEST_LINE = 400;
const LONGEST_TITLE = 160;
const LINES_AT_EACH_END = 150;

const ASSERTION_TYPE = /Assert|Comparison|Expectation|MultipleFailures/;
const COMPARISON =
  /^(?:assert|expect|Not equal|Should |Value of:)|\bexpected\b.*\b(?:got|but|to|actual|received)\b|\b(?:got|have)\b.*\bwant|\bwant\b.*\bgot\b|, want\b|\s[!=]=\s/i;
/** The words of assertion libraries, which tell nothing of what was checked. */
const STOCK_WORDS =
  /\b(?:assert\w*|expect\w*|received|actual|got|want(?:ed)?|have|but|was|were|to|be|is|not|in|an?|the|of|values?|should|same|equal\w*|strictly|deeply|true|false|null|none|nil|undefined|failed|error|test|object|to[A-Z]\w*)\b/gi;
const TIMEOUT = /timed?[ -]?out|deadline exceeded/i;
/** The runtime says these of any code, so only the stack tells one from another. */
const RUNTIME_ERROR =
  /Null(?:Pointer|Reference)|nil pointer|NoneType|nil:NilClass|of (?:undefined|null)|OutOfBounds|out of (?:range|bounds)|by zero|StackOverflow|call stack size|recursion depth|segmentation|SIG[A-Z]{3,4}\b|Sanitizer|EXC_[A-Z]|\bcrashed|\baborted|unwrap\(\)/i;
const FEWEST_TELLING_WORDS = 3;

export function causeOf(failure: Failure): Cause {
  const lines = linesOf(failure);
  if (lines.length === 0) {
    const { test, actual = 'FAIL' } = failure;
    return { id: shortHash(`${actual}\n${test}`), title: `${actual} with no message: ${test}`, no_message: true };
  }
  const { key, title } = signatureOf(failure.test, lines);
  const shown = title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE - 1)}…` : title;
  return { id: shortHash(JSON.stringify(key)), title: shown.toWellFormed() };
}

function linesOf({ message = '', log = '' }: Failure): string[] {
  const text = (log.startsWith(message) ? log : `${message}\n${log}`).trim();
  const lines = text === '' ? [] : text.split(/\r?\n/);
  lines.splice(LINES_AT_EACH_END, lines.length - 2 * LINES_AT_EACH_END);
  return lines.map((line) => line.slice(0, LONGEST_LINE));
}

function signatureOf(test: string, lines: readonly string[]): Signature {
  const headline = headlineOf(lines);
  const { type, details } = headline;
  const text = headline.text || (details[0] ?? '');
  const said = [type, text].filter(Boolean).join(': ');
  const isAssertion = ASSERTION_TYPE.test(type) || COMPARISON.test(text);

  const fault = machineFaultIn(isAssertion ? withoutValues(said) : [said, ...rootCauseIn(lines)].join('\n'));
  if (fault) return { key: [fault], title: fault };
  if (!isAssertion && isLoadError(said)) return signatureOfText(said.replace(/(?<=['"])\.[./\w-]*\/(?=\w)/, ''));
  if (!isAssertion && TIMEOUT.test(said)) return signatureOfText(said);

  const frames = (): Frame[] => ownFramesOf(lines);
  if (isAssertion) return signatureOfAssertion(test, { type, text, details }, frames(), lines);
  if (!RUNTIME_ERROR.test(said) && wordsOf(masked(text)).length >= FEWEST_TELLING_WORDS) return signatureOfText(said);
  const [top] = frames();
  if (top) return at(signatureOfText(said), top.isTest && text !== '' ? top.place : nameOf(top));
  return text === '' ? at(signatureOfText(said), test) : signatureOfText(said);
}

/** A failed check says little of why, so it is told apart by what was being tested. */
function signatureOfAssertion(
  test: string,
  { type, text, details }: Headline,
  frames: readonly Frame[],
  lines: readonly string[],
): Signature {
  const title = withoutAccidents([type, text].filter(Boolean).join(': '));
  const wording = wordsOf(masked(withoutValues(text)));
  const ownWords = wordsOf(wording.join(' ').replace(STOCK_WORDS, ''));
  const compared = [text, ...details].join(' ');
  const serverError = /\b20[014]\b/.test(compared) && /\b50[0234]\b/.exec(compared)?.[0];
  if (serverError) return { key: [serverError], title: `Expected success, but got status ${serverError}` };

  const [top] = frames;
  if (!top) {
    const hasValues = wordsOf(text.replace(STOCK_WORDS, '')).length > 0 || /\d/.test(text);
    if (!hasValues) return at({ key: [title], title }, test);
    return ownWords.length >= FEWEST_TELLING_WORDS ? signatureOfText(title) : { key: [title], title };
  }
  if (!top.isTest && top.name !== '' && frames.some(({ isTest }) => isTest))
    return at({ key: [type, ...wording], title }, nameOf(top));
  if (ownWords.length >= FEWEST_TELLING_WORDS && !COMPARISON.test(text)) return signatureOfText(title);

  const { place, name } = frames.findLast(({ isTest }) => isTest) ?? frames.at(-1)!;
  const statement = wordsOf(withoutValues(lines.findLast((line) => line.startsWith('>  ')) ?? ''));
  const subject = subjectOf(/\.[cm]?[jt]sx?$/.test(place) ? '' : name, test);
  return at({ key: [type, ...wording.slice(0, 3), ...statement, subject], title }, place);
}

/** The first word of a test function's name, or else the test's whole name without its parameters. */
function subjectOf(name: string, test: string): string {
  const word = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+/.exec(name.replace(/^(?:test|should)/i, ''))?.[0];
  return word?.toLowerCase() ?? test.replace(/(?<=\/Test\w+)\/.*|\[.*\]|\(.*\)|\d+/g, '');
}

const rootCauseIn = (lines: readonly string[]): string[] =>
  lines.filter((line) => /^(?:Caused by: |E {3,}[\w.]+Error: |\s*\[cause\]: )/.test(line));

const wordsOf = (text: string): string[] => text.match(/\p{L}[\p{L}_]*/gu) ?? [];

const nameOf = ({ place, name }: Frame): string => (place && name ? `${name} (${place})` : place || name);

function signatureOfText(text: string): Signature {
  const title = masked(text).replace(/\s+/g, ' ');
  return { key: [title], title };
}

function at({ key, title }: Signature, place: string): Signature {
  const room = Math.max(LONGEST_TITLE - place.length - 5, LONGEST_TITLE / 2);
  const start = title.length > room ? `${title.slice(0, room)}…` : title || 'Failure';
  return { key: [...key, place], title: `${start} in ${place}` };
}
