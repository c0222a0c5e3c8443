import { likeness } from '@libs/analysis/renames';
import { requestTo } from '@libs/api/requests';
import type { ApiClient } from '../api-client';

const MOST_SEARCHED = 500;
const MOST_SUGGESTED = 10;
const LIKE_ENOUGH = 0.5;

/** Runners join the same words with other marks, and some add the file's extension: tests/test_cart.py::test_coupon. */
function wordsOf(name: string): string[] {
  const plain = name.toLowerCase().replace(/\.(py|java|kt|rb|go|rs|cs|php|[cm]?[jt]sx?)(?=::|#|$| )/g, '');
  return plain.split(/[^\p{L}\p{N}_]+/u).filter(Boolean);
}

/** The names that someone may have meant, the likeliest first. `isPlain` means that the first is the only real match. */
export async function testsNamedLike(
  client: ApiClient,
  suites: readonly string[],
  typed: string,
): Promise<{ names: string[]; isPlain: boolean }> {
  const search = async (words: readonly string[]): Promise<string[]> => {
    const found = suites.map((suite) =>
      client.call(requestTo('GET /api/search', { query: { suite, q: words.join(' '), limit: MOST_SEARCHED } })),
    );
    return [...new Set((await Promise.all(found)).flat().map(({ test }) => test))];
  };
  const words = wordsOf(typed);
  const matches = await search(words);
  const endsSo = matches.filter((name) => ` ${wordsOf(name).join(' ')}`.endsWith(` ${words.join(' ')}`));
  const best = endsSo.length > 0 && !/[/.:]$/.test(typed) ? endsSo : matches;
  if (best.length > 0) return { names: best.slice(0, MOST_SUGGESTED), isPlain: best.length === 1 };

  // One slip leaves half of a word whole.
  const title = words.at(-1) ?? '';
  const middle = Math.ceil(title.length / 2);
  const near = new Set([...(await search([title.slice(0, middle)])), ...(await search([title.slice(middle)]))]);
  const scoreOf = (name: string): number =>
    Math.max(likeness(typed, name), likeness(title, wordsOf(name).at(-1) ?? ''));
  const names = [...near].filter((name) => scoreOf(name) >= LIKE_ENOUGH).sort((a, b) => scoreOf(b) - scoreOf(a));
  return { names: names.slice(0, MOST_SUGGESTED), isPlain: false };
}

/** The name that reports give a test which is typed as a node id, such as tests/test_cart.py::test_sum. Any other name stays as it is. */
export async function nameInReports(client: ApiClient, suite: string, typed: string): Promise<string> {
  if (!typed.includes('::')) return typed;
  const { names } = await testsNamedLike(client, [suite], typed);
  const same = names.filter((name) => wordsOf(name).join(' ') === wordsOf(typed).join(' '));
  return same.length === 1 ? same[0]! : typed;
}
