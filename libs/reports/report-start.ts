import { detectEncoding, type TextEncoding } from '@libs/support/json/text-encoding';

/*
 * Tests print anything, JSON and XML too, and a report on standard output comes after all that.
 * It is found by how its tool starts it.
 */

/** Nearly every file shows what it is in its first bytes, and needs no longer search. */
const FIRST_BYTES = 16 * 1024;
const LONGEST_START = 4096;
const MOST_NOISE_BYTES = 32 * 1024 * 1024;
/** More would push the report out of the head that its format is told from. */
const MOST_LINES_KEPT = 500_000;

const FIRST_KEYS = [
  /stats": ?\{\s{0,20}"suites/,
  /num\w{1,30}TestSuites/,
  /config": ?\{\s{0,20}"(?:configFile|rootDir|forbidOnly|argv)/,
  /version": ?"[\w.]{1,20}",\s{0,20}"(?:messages|seed|examples)/,
  /results": ?\{\s{0,20}"(?:tool|summary|tests)/,
  /devices": ?\[\s{0,20}\{\s{0,20}"(?:architecture|deviceId)/,
  /reportFormat|testNodes|run_info|time_start|num_failures_by_type|seconds_since_epoch/,
];
const STARTS = [
  String.raw`\{\s{0,20}"(?:${FIRST_KEYS.map(({ source }) => source).join('|')})" ?:`,
  /\[\s{0,20}\{\s{0,20}(?=")[^[{}]{0,2000}"(?:elements|tags)" ?: ?\[\s{0,20}\{\s{0,20}"/.source,
  /ADD_\w{1,20}\(\{/.source,
  /<\?xml[^<>]{0,200}>\s{0,20}(?:<!--[^<>]{0,999}>\s{0,20})?<(?:test|assembl|robot)/.source,
  /<\?xml[^<>]{0,200}>\s{0,20}<TestRun|<(?:testsuites?|TestRun|test-run|test-results|assemblies|testng-results)[\s>]/
    .source,
];
/** Progress dots or a word may come first on its line. After anything else, it may be part of a larger document. */
const START = new RegExp(String.raw`^([.*\w]*?)(?:${STARTS.join('|')})`, 'm');

/** What comes before is then part of the document: a declaration, a comment, a root. */
const XML_OR_NOTHING = /^(\xef\xbb\xbf)?\s*(<|$)/;

/** Signs of any report, whole or damaged. Text that has one is never passed over. */
const RESULTS =
  /"(results|tests|test_results|testResults|actual|subtests|failures|examples|specs|elements|testNodes|testID|Action)"\s*:|"status"\s*:\s*"fail|"type": ?"(suite|test|testStart)"|<(test(-?(suite|case|method|run|result)s?|ng-results|log)?|UnitTestResult|assembly|robot|failure|error)[\s>/]|^<\?xml|^[ \t]{0,40}(ok \d|not ok\b|1\.\.\d+\r?$|Bail out!)/im;

/** The file from its report on, with its lines' numbers kept. Undefined unless it has other output first. */
export function withoutNoise(written: Buffer): Buffer | undefined {
  const encoding = detectEncoding(written);
  const noise = noiseOf(written, encoding, FIRST_BYTES) ?? noiseOf(written, encoding, MOST_NOISE_BYTES);
  if (!noise) return undefined;
  const report =
    encoding === 'utf-8'
      ? written.subarray(noise.length)
      : Buffer.from(new TextDecoder(encoding).decode(written).slice(noise.length));
  return Buffer.concat([Buffer.from(noise.replace(/[^\n]+/g, '').slice(0, MOST_LINES_KEPT)), report]);
}

/** Empty if there is none to pass over, and undefined if that is not clear from this many bytes. */
function noiseOf(written: Buffer, encoding: TextEncoding, length: number): string | undefined {
  const head = written.subarray(0, length);
  const text = encoding === 'utf-8' ? head.toString('latin1') : new TextDecoder(encoding).decode(head);
  const match = START.exec(text);
  const before = match ? text.slice(0, match.index + match[1]!.length) : text;
  // A report's start may lie across the end of the head.
  if (!match) return RESULTS.test(before.slice(0, -LONGEST_START)) ? '' : undefined;
  return XML_OR_NOTHING.test(before) || RESULTS.test(before) ? '' : before;
}
