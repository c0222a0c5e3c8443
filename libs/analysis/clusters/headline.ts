import { isFrame, LEADING_PLACE } from './stack-frames';

/** What a failure says, apart from where. */
export interface Headline {
  /** The exception's name without its package, or empty. */
  type: string;
  /** Its first line after the type, with the next if it only leads up to that. */
  text: string;
  /** Both. */
  said: string;
  /** The few lines that follow, up to the stack. */
  details: string[];
}

const MOST_LINES = 5;
const WRAPPER = /^(?:failed on (?:setup|teardown) with "|E {3,}|=+\d+=+ ?|thrown: ")/;
const TYPE = /^(?:[\w$]+(?:\.|::))*((?:[A-Z][\w$]*?)?(?:Error|Exception|Failure|Expired))(?: \[\w+\])?(?::\s*|$)/;
const SAYS_NOTHING = /^(?:Traceback \(most recent|=== |--- FAIL|Error Trace:|Failure$|Failed$|[-=_ ]*$)/;
const GO_OUTPUT = /^\s*\S+\.go:\d+:/;

export function headlineOf(lines: readonly string[]): Headline {
  const [first = '', ...rest] = linesBeforeStack(lines);
  // pytest goes on with the test's source.
  const details = lines.some((line) => line.startsWith('E   ')) ? [] : rest;
  const unwrapped = WRAPPER.test(first) ? first.replace(WRAPPER, '').replace(/"$/, '') : first;
  const [prefix = '', type = ''] = TYPE.exec(unwrapped) ?? [];
  let text = unwrapped.slice(prefix.length).replace(WRAPPER, '').trim();
  if (text === '' || text.endsWith(':')) text = `${text} ${details.shift() ?? ''}`.trim();
  return { type, text, said: type && text ? `${type}: ${text}` : type || text, details };
}

function linesBeforeStack(lines: readonly string[]): string[] {
  const said: string[] = [];
  for (let at = startOf(lines); at < lines.length && said.length < MOST_LINES; at++) {
    if (isFrame(lines[at]!)) {
      if (said.length > 0) break;
      continue;
    }
    const text = lines[at]!.replace(LEADING_PLACE, '').trim();
    if (!SAYS_NOTHING.test(text) && text !== said[0]) said.push(text);
  }
  return said;
}

/** Python tells of the exception after its stack, and Go of a failure after all that the test has logged. */
function startOf(lines: readonly string[]): number {
  if (GO_OUTPUT.test(lines[0]!)) {
    const panic = lines.findIndex((line) => line.startsWith('panic: '));
    return panic >= 0 ? panic : lines.findLastIndex((line) => GO_OUTPUT.test(line));
  }
  if (!lines[0]!.startsWith('Traceback (most recent')) return 0;
  const lastFrame = lines.findLastIndex((line) => line.startsWith('  File "'));
  return Math.max(
    0,
    lines.findIndex((line, at) => at > lastFrame && at > 0 && /^\S/.test(line)),
  );
}
