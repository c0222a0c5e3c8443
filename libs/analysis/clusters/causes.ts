// Stored rows hold these ids and titles. A change to the rules of this folder must raise the version of `clusters`.
import { shortHash } from '@libs/support/short-hash';
import { isLoadError } from '../failure-messages';
import { isAssertion, ownWordsOf, signatureOfAssertion } from './assertions';
import { type Headline, headlineOf } from './headline';
import { machineFaultIn } from './machine-faults';
import { masked, withoutValues, wordsOf } from './masking';
import { FEWEST_TELLING_WORDS, type Signature, signatureOfText, titleOf, within } from './signature';
import { nameOfFrame, ownFramesOf } from './stack-frames';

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

const LONGEST_LINE = 1000;
const LINES_AT_EACH_END = 150;

const TIMEOUT = /timed?[ -]?out|deadline exceeded/i;
/** The runtime says these of any code, so only the stack tells one from another. */
const RUNTIME_ERROR =
  /Null(?:Pointer|Reference)|nil pointer|NoneType|nil:NilClass|of (?:undefined|null)|OutOfBounds|out of (?:range|bounds)|by zero|StackOverflow|call stack size|recursion depth|segmentation|\bSIG(?:SEGV|ABRT|BUS|ILL|FPE|TRAP)|Sanitizer|\bEXC_|\bcrashed|\baborted|unwrap\(\)/i;
const ROOT_CAUSE = /^(?:Caused by: |E {3,}[\w.]+Error: |\s*\[cause\]: )/;
/** Which module is missing matters, though its folder does not. */
const MODULE_FOLDER = /(?<=['"])[.@/\\:\w-]*[/\\](?=[\w.-]+['"])/g;

export function causeOf(failure: Failure): Cause {
  const lines = linesOf(failure);
  if (lines.length === 0) {
    const { test, actual = 'FAIL' } = failure;
    return { id: shortHash(`${actual}\n${test}`), title: `${actual} with no message: ${test}`, no_message: true };
  }
  const signature = signatureOf(failure, lines);
  return { id: shortHash(JSON.stringify(signature.key)), title: titleOf(signature) };
}

/** A report's long message has lost its middle, at a place that moves with every id before it. Its log has it all. */
function uncut(message: string, log: string): string {
  const cut = message.search(/\[\d+ bytes cut\]/);
  const start = cut > 0 ? log.indexOf(message.slice(0, cut)) : -1;
  return start < 0 ? message : log.slice(start).split('\n', 1)[0]!;
}

function linesOf({ message: given = '', log = '' }: Failure): string[] {
  const message = uncut(given, log);
  const text = (log.startsWith(message) ? log : `${message}\n${log}`).trim();
  const lines = text === '' ? [] : text.split(text.includes('\r') ? /\r?\n/ : '\n');
  lines.splice(LINES_AT_EACH_END, lines.length - 2 * LINES_AT_EACH_END);
  return lines.map((line) => line.slice(0, LONGEST_LINE));
}

function signatureOf(failure: Failure, lines: readonly string[]): Signature {
  const headline = headlineOf(lines);
  const { said } = headline;
  const isCheck = isAssertion(headline);
  // A check may only quote such words, as what it expected.
  const fault = machineFaultIn(
    isCheck ? withoutValues(said) : [said, ...lines.filter((line) => ROOT_CAUSE.test(line))].join('\n'),
  );
  if (fault) return { key: [fault], text: fault };
  if (isCheck) return signatureOfAssertion(failure.test, headline, lines);
  if (isLoadError(said)) return signatureOfText(said.replace(MODULE_FOLDER, ''));
  if (TIMEOUT.test(said)) return signatureOfText(said);
  return signatureOfError(failure, headline, lines);
}

/** The stack is looked at only where the words say too little. */
function signatureOfError(
  { test, message }: Failure,
  { type, text, said, details }: Headline,
  lines: readonly string[],
): Signature {
  const own = signatureOfText(said);
  // A log may start with anything, such as a banner.
  const isOnlyOutput = type === '' && !message?.trim();
  const wording = own.text.slice(type.length);
  const saysNothing = isOnlyOutput || ownWordsOf(wording).length === 0;
  if (!saysNothing && !RUNTIME_ERROR.test(said) && wordsOf(wording).length >= FEWEST_TELLING_WORDS) return own;

  const [top] = ownFramesOf(lines);
  if (top) return within(own, top.isTest && text !== '' ? top.place : nameOfFrame(top));
  if (!saysNothing) return own;
  const rest = lines.length > 1 ? masked([...details, lines.at(-1)].join(' ')) : '';
  if (ownWordsOf(`${wording} ${rest}`).length === 0) return within(own, test);
  return { key: [...own.key, rest], text: isOnlyOutput ? own.text : `${own.text}: ${masked(details[0] ?? '')}` };
}
