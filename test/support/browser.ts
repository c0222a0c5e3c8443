import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium, type Page } from 'playwright-core';
import { atEnd } from './cleanup';
import { eventually } from './eventually';
import { describeWith } from './requirements';

const executablePath =
  process.env.RESULTSDB_TEST_BROWSER ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

export const describeWithBrowser = describeWith(
  'Chromium on the PATH or in RESULTSDB_TEST_BROWSER',
  Boolean(executablePath),
);

let browser: Promise<Browser> | undefined;

// A page that stayed open would go on drawing, and asking for its server.
afterEach(async () => {
  await Promise.all((await browser)?.contexts().map((context) => context.close()) ?? []);
});

/** `errors` gathers what a page logs as an error or throws. */
export async function newPage(options: Parameters<Browser['newContext']>[0] = {}) {
  if (!browser) {
    browser = chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    atEnd(async () => (await browser!).close());
  }
  const page = await (await (await browser).newContext(options)).newPage();
  page.setDefaultTimeout(20_000);
  const errors: string[] = [];
  page.on(
    'console',
    (message) => message.type() === 'error' && errors.push(`${message.text()} ${message.location().url}`),
  );
  page.on('pageerror', (error) => errors.push(error.message));
  return { page, errors };
}

/** What axe finds serious or critical on the page as it stands. */
export async function accessibilityFaults(page: Page) {
  await page.evaluate(axe.source);
  const { violations }: axe.AxeResults = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0]!.html}`);
}

export async function openPage(page: Page, url: string) {
  await page.goto(url);
  await page.locator('h1').waitFor();
  await eventually(async () => expect(await page.locator('.loading').count()).toBe(0));
}
