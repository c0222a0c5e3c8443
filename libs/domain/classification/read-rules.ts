import { InvalidInput } from '@libs/support/errors';
import { invalid, readObject, refuseOtherKeys } from '@libs/support/json/values';
import { DEFAULT_RULES, type Rules } from './rules';

/** A set of words is stored as the bits of one small integer. */
const MOST_RANKED_WORDS = 30;
const WORD = /^[^\s\p{Cc}\p{Cs}]{1,100}$/u;

/** Reads a rules file. Each key is optional, and the entries of each are laid over the default's. */
export function readRules(value: unknown): Rules {
  const input = readObject(value, 'The rules');
  refuseOtherKeys(input, Object.keys(DEFAULT_RULES), 'the rules');

  const ranks = overlay(DEFAULT_RULES.ranks, input.ranks, 'ranks', readRank);
  checkRankedWords(Object.keys(ranks));
  const readRanked = (word: unknown, field: string): string => {
    if (typeof word === 'string' && Object.hasOwn(ranks, word)) return word;
    throw invalid(field, `a ranked word (${Object.keys(ranks).join(', ')})`, word);
  };

  const aliases = overlay(DEFAULT_RULES.aliases, input.aliases, 'aliases', readRanked);
  for (const [alias, word] of Object.entries(aliases)) {
    if (alias === 'PASS') throw new InvalidInput('aliases.PASS is not allowed: PASS is what a missing result means');
    if (Object.hasOwn(aliases, word)) throw invalid(`aliases.${alias}`, 'a word that is not itself an alias', word);
  }

  const failsAt = input.failsAt === undefined ? DEFAULT_RULES.failsAt : readRanked(input.failsAt, 'failsAt');
  if (ranks[failsAt]! >= ranks.PASS!)
    throw invalid('failsAt', 'ranked lower than PASS, or every test would fail', failsAt);

  const expectedCovers = overlay(
    DEFAULT_RULES.expectedCovers,
    input.expectedCovers,
    'expectedCovers',
    (words, field) => {
      if (!Array.isArray(words)) throw invalid(field, 'a list of ranked words', words);
      return words.map((word, index) => readRanked(word, `${field}[${index}]`));
    },
  );
  for (const word of Object.keys(expectedCovers)) readRanked(word, 'Each key of expectedCovers');
  return { ranks, aliases, failsAt, expectedCovers };
}

function overlay<Value>(
  defaults: Readonly<Record<string, Value>>,
  given: unknown,
  key: string,
  read: (value: unknown, field: string) => Value,
): Record<string, Value> {
  const entries = Object.entries(given === undefined ? {} : readObject(given, key)).map(
    ([word, value]): [string, Value] => {
      if (!WORD.test(word)) throw invalid(`Each key of ${key}`, 'one word, without spaces', word);
      return [word, read(value, `${key}.${word}`)];
    },
  );
  return { ...defaults, ...Object.fromEntries(entries) };
}

function readRank(value: unknown, field: string): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) throw invalid(field, 'a number; lower is worse', value);
  return value;
}

function checkRankedWords(words: readonly string[]): void {
  if (words.length > MOST_RANKED_WORDS) {
    throw new InvalidInput(`ranks may have at most ${MOST_RANKED_WORDS} words, the default ones included`);
  }
  // A summary names its shares in lower case.
  const folded = words.map((word) => word.toLowerCase());
  const twin = words.find((_, index) => folded.indexOf(folded[index]!) !== index);
  if (twin) throw new InvalidInput(`ranks.${twin} differs from another ranked word only in case: make it an alias`);
}
