import type { Headline } from './headline';
import { masked, withoutAccidents, withoutValues, wordsOf } from './masking';
import { FEWEST_TELLING_WORDS, type Signature, signatureOfText, within } from './signature';
import { type Frame, nameOfFrame, ownFramesOf } from './stack-frames';

const ASSERTION_TYPE = /Assert|Comparison|Expectation|MultipleFailures/;
const COMPARISON =
  /^(?:assert|expect|Not equal|Should |Value of:)|\bexpected\b.*\b(?:got|but|to|actual|received)\b|\b(?:got|have)\b.*\bwant|\bwant\b.*\bgot\b|, want\b|\s[!=]=\s/i;
/** The words of assertion libraries and runners, which tell nothing of what went wrong. */
const STOCK_WORD =
  /^(?:assert\w*|expect\w*|received|actual|got|want(?:ed)?|have|but|was|were|to|be|is|not|in|an?|the|of|with|values?|should|same|equal\w*|strictly|deeply|true|false|null|none|nil|undefined|fail\w*|error|test|exit(?:ed)?|code|status|object|to(?:be|have|equal|strict|match|contain|throw)\w*)$/i;
const WORDS_COMPARED = 3;
const TICKET = /(?:issue|bug)_?\d|\d{3}/i;
const FIRST_WORD = /^(?:test|should)?_*(?:[A-Z]+(?![a-z])|[A-Z]?[a-z]+)/;
const MATCHER = /^(?:to[A-Z]\w*|equal|(?:deep)?[sS]trictEqual|ok)$/;
/** Go's subtests, and the arguments that other runners put after a name. */
const PARAMETERS = /(?<=\/Test\w+)\/.*|\[.*\]$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;

export const isAssertion = ({ type, text }: Headline): boolean => ASSERTION_TYPE.test(type) || COMPARISON.test(text);

export const ownWordsOf = (text: string): string[] => wordsOf(text).filter((word) => !STOCK_WORD.test(word));

/** A failed check says little of why, so it is told apart by what was being tested. */
export function signatureOfAssertion(
  test: string,
  { type, text, said, details }: Headline,
  lines: readonly string[],
): Signature {
  const compared = [text, ...details].join(' ');
  const serverError = /\b20[014]\b/.test(compared) && /(?<![\d.])50[0234]\b/.exec(compared)?.[0];
  if (serverError) return { key: [serverError], text: `Expected success, but got status ${serverError}` };

  const wording = masked(withoutValues(text));
  if (ownWordsOf(wording).length >= FEWEST_TELLING_WORDS && !COMPARISON.test(text)) return signatureOfText(said);

  const values = hasValues(text) ? [said] : [said.replace(/ \/\/ .*/, ''), ...details.slice(0, 2)];
  const shown = withoutAccidents(values.join(' '));
  const frames = ownFramesOf(lines);
  // pytest shows the statement that failed.
  const statement = wordsOf(withoutValues(lines.findLast((line) => line.startsWith('>  ')) ?? ''));
  const byWording = { key: [type, ...wordsOf(wording).slice(0, WORDS_COMPARED), ...statement], text: shown };
  const subject = subjectOf(frames, text !== '');
  if (subject) return within(byWording, subject);

  const family = test.replace(lines.some((line) => line.includes('jest-each')) ? /\d+/g : PARAMETERS, '*');
  if (family !== test && frames.length > 0) return within(byWording, family);
  const byValues = { key: [shown], text: shown };
  if (!hasValues(compared)) return within(byValues, test);
  return frames[0] ? within(byValues, frames[0].place) : byValues;
}

const hasValues = (text: string): boolean => ownWordsOf(text).length > 0 || /\d/.test(text);

/** Tests check the same thing if they share a helper, or their file and the first word of their names. */
function subjectOf(frames: readonly Frame[], hasText: boolean): string | undefined {
  const [top, caller] = frames;
  if (!top) return undefined;
  // Source maps name a frame after what it calls, so there the helper's name is in the next one.
  const topName = MATCHER.test(top.name) ? (caller?.name ?? '') : top.name;
  const helper = topName ? nameOfFrame({ ...top, name: topName }) : undefined;
  const { place, name } = frames.findLast(({ isTest }) => isTest) ?? top;
  // JavaScript's tests are nameless functions, and Go's have no stack.
  if (!top.isTest || name === '' || SCRIPT.test(place)) return helper;
  if (TICKET.test(name)) return nameOfFrame({ place, name: name.replace(/(?<=\d)\D.*/, '') });
  if (hasText && topName !== name && topName !== '') return nameOfFrame({ place, name: topName });
  return nameOfFrame({ place, name: `${FIRST_WORD.exec(name)?.[0] ?? name}*` });
}
