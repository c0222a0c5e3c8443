import { isFrame, LEADING_PLACE } from './stack-frames';

/** What a failure says, apart from where. */
export interface Headline {
  /** The exception's name without its package, or empty. */
  type: string;
  /** Its first line, after the type. */
  text: string;
  /** The few lines that follow, up to the stack. */
  details: string[];
}

const MOST_DETAILS = 4;
const WRAPPER = /^(?:failed on (?:setup|teardown) with "|E {3,}|=+\d+=+ ?|thrown: ")/;
const TYPE =
  /^(?:[\w$]+(?:\.|::))*((?:[A-Z][\w$]*?)?(?:Error|Exception|Failure|Failed|Expired))(?: \[\w+\])?(?::\s*|$)/;
const SAYS_NOTHING = /^(?:Traceback \(most recent|=== |--- FAIL|Error Trace:|Failure$|Failed$|[-=_ ]*$)/;

export function headlineOf(lines: readonly string[]): Headline {
  const said: string[] = [];
  for (const line of lines.slice(startOf(lines))) {
    if (isFrame(line)) {
      if (said.length > 0) break;
      continue;
    }
    const text = line.replace(LEADING_PLACE, '').trim();
    if (!SAYS_NOTHING.test(text) && said.push(text) > MOST_DETAILS) break;
  }
  const first = said[0] ?? '';
  // pytest goes on with the test's source.
  const details = lines.some((line) => line.startsWith('E   ')) ? [] : said.slice(1);
  const unwrapped = WRAPPER.test(first) ? first.replace(WRAPPER, '').replace(/"$/, '') : first;
  const [prefix = '', type = ''] = TYPE.exec(unwrapped) ?? [];
  return { type, text: unwrapped.slice(prefix.length).replace(WRAPPER, '').trim(), details };
}

/** Python tells of the exception after its stack. */
function startOf(lines: readonly string[]): number {
  if (!lines[0]?.startsWith('Traceback (most recent')) return 0;
  const lastFrame = lines.findLastIndex((line) => line.startsWith('  File "'));
  const after = lines.findIndex((line, at) => at > lastFrame && at > 0 && /^\S/.test(line));
  return Math.max(0, after);
}
