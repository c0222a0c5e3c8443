/** Routes that end in a test name or a file's path, which may hold slashes. */
const TEST_ROUTE =
  /^(\/api\/(?:results|results-summary|logs|history)\/[^/]+\/|\/archive\/|\/archive-files\/[^/]+\/)(.*)$/s;
/** The router takes no empty parameter, so this gets the path "/". */
const TOP_OF_ARCHIVE = /^\/archive(-files\/[^/]+)?\/$/;

/**
 * Upstream decodes a path before it matches it, so `%2F` is a slash anywhere and a stray `%` is itself.
 * A client whose server's address ends in a slash begins the path with two.
 * This spells such a path so that the router sees a test name as one segment.
 */
export function normaliseUrl(url: string): string {
  const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
  const path = url
    .slice(0, queryStart)
    .replace(/^\/+/, '/')
    .replace(/%(?![0-9a-f]{2})/gi, '%25')
    .replace(/%2f/gi, '/')
    .replace(TEST_ROUTE, (_, route: string, test: string) => route + test.replaceAll('/', '%2F'))
    .replace(TOP_OF_ARCHIVE, '$&%2F');
  return path + url.slice(queryStart);
}
