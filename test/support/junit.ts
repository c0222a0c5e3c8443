/** A report of one suite. Each test maps to the content of its element. */
export function junit(tests: Record<string, string>) {
  const cases = Object.entries(tests).map(
    ([name, inner]) => `<testcase classname="c" name="${name}">${inner}</testcase>`,
  );
  return `<?xml version="1.0"?>\n<testsuite name="c">\n${cases.join('\n')}\n</testsuite>\n`;
}

export const FAILS = '<failure message="boom">at line 1</failure>';
