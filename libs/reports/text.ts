import { shortenLog, withoutMiddle } from '@libs/domain/results/shorten-log';
import type { Entry } from './report';
import { withoutMarks } from './stray-bytes';

const MESSAGE_BYTES = 500;

/** The escape character, and the ways in which report writers spell it to keep their XML legal. */
// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /(?:\u001b|&#0*27;|&amp#27;|&?#x0*1[bB];?|\\u001[bB])\[[0-9;?]{0,40}[A-Za-z]/g;
const CONTROL = /[^\P{Cc}\t\n]/gu;

export function plainText(text: string): string {
  return withoutMarks(text).replace(COLOUR_CODE, '').replace(/\r\n?/g, '\n').replace(CONTROL, '\ufffd').toWellFormed();
}

/** A short message for a test's history, and the whole story for its log. */
export function describeFailure(
  headline: string | undefined,
  ...texts: (string | undefined)[]
): Pick<Entry, 'message' | 'log'> {
  const given = [headline, ...texts].map((text) => plainText(text ?? '').trim()).filter(Boolean);
  if (given.length === 0) return {};
  const [first, second] = given as [string, string?];
  const message = headline?.trim() ? first : first.split('\n', 1)[0]!;
  const log = (second?.includes(first) ? given.slice(1) : given).join('\n\n');
  return { message: withoutMiddle(message, MESSAGE_BYTES), log: shortenLog(log) };
}
