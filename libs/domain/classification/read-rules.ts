import * as z from 'zod/mini';
import { mapOf, section, validate, withoutValue } from '@libs/support/json/file-schema';
import { readObject } from '@libs/support/json/values';
import { DEFAULT_RULES, type Rules } from './rules';

/** A set of words is stored as the bits of one small integer. */
const MOST_RANKED_WORDS = 30;

const WORD = z.string().check(z.regex(/^[^\s\p{Cc}\p{Cs}]{1,100}$/u, 'one word, without spaces'));

const RANKS = laidOver(DEFAULT_RULES.ranks, mapOf(WORD, z.number('a number; lower is worse'))).check(
  z.refine(
    (ranks) => Object.keys(ranks).length <= MOST_RANKED_WORDS,
    withoutValue(`may have at most ${MOST_RANKED_WORDS} words, the default ones included`),
  ),
  z.superRefine(checkCase),
);

/** Reads a rules file. Each key is optional, and the entries of each are laid over the default's. */
export function readRules(value: unknown): Rules {
  const input = readObject(value, 'The rules');
  // The ranks come first, because they say which words the other keys may use.
  const { ranks } = validate(z.object({ ranks: RANKS }), input, 'the rules');
  return validate(rulesSchema(ranks), input, 'the rules');
}

function rulesSchema(ranks: Rules['ranks']): z.ZodMiniType<Rules> {
  const words = Object.keys(ranks);
  const ranked = z.literal(words, `a ranked word (${words.join(', ')})`);
  return section({
    ranks: RANKS,
    aliases: laidOver(DEFAULT_RULES.aliases, mapOf(WORD, ranked)).check(z.superRefine(checkAliases)),
    failsAt: z
      .prefault(ranked, DEFAULT_RULES.failsAt)
      .check(z.refine((word) => ranks[word]! < ranks.PASS!, 'ranked lower than PASS, or every test would fail')),
    expectedCovers: laidOver(
      DEFAULT_RULES.expectedCovers,
      mapOf(z.pipe(WORD, ranked), z.array(ranked, 'a list of ranked words')),
    ),
  });
}

function laidOver<Value>(
  defaults: Readonly<Record<string, Value>>,
  entries: z.ZodMiniType<Map<string, Value>>,
): z.ZodMiniType<Record<string, Value>> {
  return z.pipe(
    z.prefault(entries, {}),
    z.transform((given) => ({ ...defaults, ...Object.fromEntries(given) })),
  );
}

/** A summary names its shares in lower case, where two such words would be one. */
function checkCase(ranks: Rules['ranks'], context: z.core.$RefinementCtx): void {
  const seen = new Set<string>();
  for (const word of Object.keys(ranks)) {
    if (seen.has(word.toLowerCase())) {
      const fault = withoutValue('differs from another ranked word only in case: make it an alias');
      context.addIssue({ code: 'custom', path: [word], ...fault });
    }
    seen.add(word.toLowerCase());
  }
}

function checkAliases(aliases: Rules['aliases'], context: z.core.$RefinementCtx): void {
  for (const [alias, word] of Object.entries(aliases)) {
    const issue = { code: 'custom' as const, path: [alias], input: word };
    if (alias === 'PASS')
      context.addIssue({ ...issue, ...withoutValue('is not allowed: PASS is what a missing result means') });
    else if (Object.hasOwn(aliases, word))
      context.addIssue({ ...issue, message: 'a word that is not itself an alias' });
  }
}
