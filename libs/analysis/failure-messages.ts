import { groupedBy } from '@libs/support/collections';

const LINES_COMPARED = 4;
const CHARACTERS_COMPARED = 1000;
const MOST_REMEMBERED = 2000;
const STACK_FRAME = /^\s*(at |File "|#\d+ )/;
/** What differs from one run to the next in any message: ids, addresses, times, ports, line numbers and scratch folders. */
const VOLATILE =
  /\b0x[0-9a-f]+\b|\b(?=[a-f-]{0,40}\d)[0-9a-f][0-9a-f-]{6,}\b|(?<![\d.,])\d[\d.,]*\s?(ns|µs|us|ms|s|secs?|seconds?|milliseconds)\b|(?<=:)\d+|\d+[.:]\d[\d.]*|\d{4,}|[/\\](tmp|temp|var\/folders)[/\\]\S*/gi;

const LOAD_ERROR =
  /no module named|(Import|ModuleNotFound|Syntax|Indentation|Load)Error|cannot import|collection failure|(cannot|could not|failed to|unable to) (find (module|package|symbol)|load (such file|url|module)|resolve (import|module)|compile|build)|suite failed to run|(build|setup) failed\]|build failed|compil(e|er|ation) (error|fail)|NoClassDefFound|ClassNotFound|undefined (symbol|reference)|error (TS|CS)\d+/i;
/** JavaScript has a SyntaxError for that too. */
const BAD_JSON = /SyntaxError.{0,200}\bJSON\b/;
const TRANSIENT =
  /timed?[ -]?out|deadline|connect|\bE(CONN|TIMEDOUT|ADDRINUSE|PIPE|AI_AGAIN|NOTFOUND|NOSPC|BUSY)|socket|network|unreachable|unavailable|temporar|broken pipe|deadlock|is locked|stale ?element|bad gateway|too many (requests|open files)|no space left|out of memory|already in use/i;

/** The kind of error that comes and goes with the machine, the network or a service. */
export const isTransient = (message: string): boolean => TRANSIENT.test(message);

/** The code could not be built or imported, which is the code's own fault. */
export const isLoadError = (message: string): boolean =>
  LOAD_ERROR.test(message) &&
  !BAD_JSON.test(message) &&
  (!isTransient(message) || /no module named|cannot (import|find)/i.test(message));

/** Each failure is compared with many earlier ones, which mostly say the same. */
function remembered(formOf: (message: string) => string): (message: string) => string {
  const forms = new Map<string, string>();
  return (message) => {
    const start = message.slice(0, CHARACTERS_COMPARED);
    if (!forms.has(start)) {
      if (forms.size >= MOST_REMEMBERED) forms.clear();
      forms.set(start, formOf(start));
    }
    return forms.get(start)!;
  };
}

const exactForm = remembered((message) => {
  const lines = message.split('\n').filter((line) => line.trim() !== '' && !STACK_FRAME.test(line));
  return lines.slice(0, LINES_COMPARED).join(' ').replace(VOLATILE, '#').replace(/\s+/g, ' ').trim();
});

/** Without any number, or any word that has a digit. */
const looseForm = remembered((message) =>
  exactForm(message).replace(/[\w#]+/g, (word) => (/[\d#]/.test(word) ? '#' : word)),
);

/** The exception's type, or the first words. */
const headOf = (message: string): string => looseForm(message).split(/[:(]/, 1)[0]!.split(' ', 3).join(' ');

/** Where either side has no message, there is nothing to tell them apart by. */
export const areAlike = (a: string | undefined, b: string | undefined): boolean =>
  !a || !b || looseForm(a) === looseForm(b);

/** Of a test whose message is another one every time, only the start can be compared. */
function withVaryingText<Earlier extends { message?: string }>(
  message: string,
  earlier: readonly Earlier[],
): Earlier[] {
  const own = earlier.filter((one) => one.message && headOf(one.message) === headOf(message));
  return own.length >= 3 && groupedBy(own, (one) => looseForm(one.message!)).length === own.length ? own : [];
}

/** The earlier failures that a message is like, whatever its numbers. */
export function failuresLike<Earlier extends { message?: string }>(
  message: string | undefined,
  earlier: readonly Earlier[],
): Earlier[] {
  if (!message || earlier.every((one) => !one.message)) return [...earlier];
  const varying = withVaryingText(message, earlier);
  return varying.length > 0 ? varying : earlier.filter((one) => one.message && areAlike(message, one.message));
}

/** The same, but a number that was the same in every flake matters: a flaky 503 does not excuse a 404. */
export function flakesLike<Earlier extends { message?: string }>(
  message: string | undefined,
  earlier: readonly Earlier[],
): Earlier[] {
  const like = failuresLike(message, earlier);
  if (!message || isTransient(message)) return like;
  const forms = new Set(like.flatMap((one) => (one.message ? exactForm(one.message) : [])));
  return forms.size !== 1 || forms.has(exactForm(message)) ? like : [];
}

/** One of the largest group of like messages. */
export function commonestMessage(messages: readonly string[]): string | undefined {
  return groupedBy(messages, looseForm).sort((a, b) => b.length - a.length)[0]?.[0];
}
