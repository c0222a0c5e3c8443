/*
 * A report that was written to standard output has other lines around it: npm's banner, a summary, a Markdown fence.
 * Passing over a second report with them could turn a red run green.
 */

const PART_OF_A_REPORT = /" ?:\s{0,20}["{[]|\}\r?$|<test(suite|case)|^not ok \d/m;
const JSON_LINE =
  /^(\{|\[\s{0,20}\{\s{0,20}"(?:description|elements|line|uri|keyword|id|name|comments|jmhVersion|benchmark|build(?:er)?[A-Z]\w{1,10}|unit|value)"|ADD_\w+\s*\()/m;

/** How far into a file its report may start. */
export const START_BYTES = 4096;
const MOST_BYTES_AFTER = 10_000_000;

export const mayHoldResults = (text: string): boolean => PART_OF_A_REPORT.test(text);

export const hasJsonLine = (start: string): boolean => JSON_LINE.test(start);

/** Undefined unless there is text around the JSON, and it is only text. Lines keep their numbers. */
export function withoutTextAround(utf8: Buffer): Buffer | undefined {
  const start = Math.max(0, utf8.toString('latin1', 0, 2 * START_BYTES).search(JSON_LINE));
  const lastBrace = utf8.lastIndexOf('}');
  // What follows may be one more document, cut off.
  const end = lastBrace > utf8.lastIndexOf('{') ? endOfDocument(utf8, lastBrace + 1) : utf8.length;
  const before = utf8.toString('latin1', 0, start);
  if (end - start === utf8.length || utf8.length - end > MOST_BYTES_AFTER) return undefined;
  if (mayHoldResults(before) || mayHoldResults(utf8.toString('latin1', end))) return undefined;
  return Buffer.concat([Buffer.from(before.replace(/[^\n]/g, '')), utf8.subarray(start, end)]);
}

/** WebKit's wrapper closes after the last brace, and so does Cucumber's list. */
function endOfDocument(utf8: Buffer, afterBrace: number): number {
  return afterBrace + (/^\s*[)\]]/.exec(utf8.toString('latin1', afterBrace, afterBrace + 100))?.[0].length ?? 0);
}
