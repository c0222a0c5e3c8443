import { groupedBy } from '@libs/support/collections';
import { isFailing } from './findings';
import { testngReporterOf } from './junit/dialects';
import { outcomeOf } from './outcomes';
import type { Entry } from './report';

/*
 * A runner may write one run in several formats, each with names of its own. Such tests are matched by the words of their titles,
 * and by one word of their class or file.
 */

/** Files of one kind are never copies of each other. Of two that are, the one whose kind sorts first gives the names. */
export function kindOf(format: string, bytes: Buffer): string {
  if (format !== 'JUnit XML') return `2 ${format}`;
  const reporter = testngReporterOf(bytes);
  return reporter ? `1 ${reporter}` : '0';
}

export interface Comparison<Test> {
  /** Each test that need not be counted, with its one counterpart if it has no more. Absent unless the file is a copy. */
  repeated?: Map<Test, Test | undefined>;
  /** Most of its titles are among the others, so it may be a copy. */
  isAlike: boolean;
}

const MOST_WORDS = 40;
const MOST_CHARACTERS = 1000;
const PARAMETERS = /(?<=\w)[([].*$/s;

const wordsOf = (text: string): string[] =>
  text
    .slice(-MOST_CHARACTERS)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];
/** TestNG puts `@AfterClass` and the like before a method. */
const bareName = ({ name }: Entry): string => name.replace(PARAMETERS, '').replace(/\/@\w+ /, '/');

function labelOf(test: Entry): { title: string; key: string } {
  const name = bareName(test);
  // NUnit's names have only dots.
  const parts = name.split(name.includes('/') ? '/' : '.');
  const title = wordsOf(parts.pop()!).slice(-MOST_WORDS).join(' ');
  const owner = wordsOf((parts.pop() ?? '').replace(/(\.(test|spec|cy))?\.([cm]?[jt]sx?|rb|py|dart)$/, '')).at(-1);
  return { title, key: `${owner}\0${title}` };
}

/** Holds the tests of each file against `others`, which are of kinds that sort before. */
export function compareFiles<Test extends Entry>(
  files: readonly Test[][],
  others: readonly Test[],
): Comparison<Test>[] {
  const labels = new Map(files.flat().map((test) => [test, labelOf(test)]));
  const titles = new Set([...labels.values()].map(({ title }) => title));
  const counterparts = new Map([...labels.values()].map(({ key }): [string, Test[]] => [key, []]));
  const knownTitles = new Set<string>();
  for (const other of others) {
    const words = wordsOf(bareName(other)).slice(-2 * MOST_WORDS);
    for (let length = 1; length <= Math.min(words.length, MOST_WORDS); length++) {
      const title = words.slice(-length).join(' ');
      if (!titles.has(title)) continue;
      knownTitles.add(title);
      const owners = new Set([...words.slice(0, -length), ...wordsOf(other.file?.split(/[\\/]/).at(-1) ?? '')]);
      for (const owner of owners) counterparts.get(`${owner}\0${title}`)?.push(other);
    }
  }
  return files.map((tests) => {
    const groups = groupedBy(tests, (test) => labels.get(test)!.key);
    const ran = tests.filter(({ attempts }) => outcomeOf(attempts) !== 'skipped');
    const alike = ran.filter((test) => knownTitles.has(labels.get(test)!.title));
    return {
      repeated: repeatedIn(groups.map((own) => [own, counterparts.get(labels.get(own[0]!)!.key)!])),
      isAlike: alike.length > 0 && 2 * alike.length >= ran.length,
    };
  });
}

const hasFailed = ({ attempts }: Entry): boolean => isFailing(attempts);
const hasPassed = ({ attempts }: Entry): boolean => ['passed', 'flaky'].includes(outcomeOf(attempts));

/** A file is a copy if the others have all its passes, and most of its tests. A failure that they lack is still counted. */
function repeatedIn<Test extends Entry>(groups: readonly [Test[], Test[]][]): Comparison<Test>['repeated'] {
  const unmatched = groups.flatMap(([own, others]) => (others.length === 0 ? own : []));
  const matched = groups.filter(([, others]) => others.length > 0);
  if (unmatched.some(hasPassed) || matched.length < Math.max(1, unmatched.filter(hasFailed).length)) return undefined;
  const repeated = new Map<Test, Test | undefined>();
  for (const [own, others] of groups) {
    const isPair = own.length === 1 && others.length === 1;
    const lacksFailure = !isPair && own.filter(hasFailed).length > others.filter(hasFailed).length;
    for (const test of own) if (!(lacksFailure && hasFailed(test))) repeated.set(test, isPair ? others[0] : undefined);
  }
  return repeated;
}
