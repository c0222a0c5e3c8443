import type { Page } from 'playwright-core';
import { ninjaProfileOf } from '@libs/reports/builds/ninja-profile';
import { buildAt } from '../../apps/cli/serve/demo-builds';
import { COSTLY_INCLUDE } from '../../apps/cli/serve/demo-project';
import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { TestServer } from '../support/server';
import { upload, type UploadOptions, uuidOf } from '../support/uploads';

const [BEFORE, AFTER] = [buildAt(COSTLY_INCLUDE.from - 1), buildAt(COSTLY_INCLUDE.from)];

function build(options: UploadOptions, results: object) {
  return { ...upload({ suite: 'app', ...options }), test_results: { results: {}, ...results } };
}

const only = (part: object, kind = 'clean') => ({ build_profile: { format: 1, kind, ...part } });
const rowsOf = (page: Page, table: string) => page.getByRole('group', { name: table, exact: true }).locator('tbody tr');
const chartOf = (page: Page, name: RegExp) =>
  page.locator('.box-chart', { has: page.getByRole('application', { name }) });

describeWithBrowser("the dashboard's builds", () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await TestServer.start();
    await server.upload(
      upload({ at: 3 }),
      build({ at: 1 }, BEFORE),
      build({ at: 2 }, AFTER),
      build({ at: 3 }, AFTER),
      build({ at: 1, configuration: { style: 'debug' } }, AFTER),
    );
  });
  const pageOf = (at: number) => `${server.url}/build?suite=app&style=&uuid=${uuidOf(at)}`;

  it('says how to send the first one', async () => {
    const { page } = await newPage();
    await openPage(page, `${server.url}/builds?suite=layout`);
    expect(await page.locator('pre').innerText()).toMatch(/^resultsdb build .*--server http/);
    await openPage(page, pageOf(9));
    expect(await page.locator('.empty').innerText()).toContain('No build matches');
  });

  it('are no empty test runs, and their code is loaded only on their page', async () => {
    const { page, errors } = await newPage();
    const paths: string[] = [];
    page.on('request', (request) => paths.push(request.url()));
    await openPage(page, `${server.url}/investigate?suite=app`);
    await page.getByText('This suite has builds, and no tests').waitFor();
    await page.getByRole('link', { name: 'Home' }).click();
    await page.getByText('Yes: every latest run passed').waitFor();
    expect(paths.join()).not.toContain('build-view');
    await page
      .locator('.tile', { hasText: 'debug' })
      .getByRole('link', { name: /^Clean build/ })
      .click();
    await page.getByText('There is no earlier build').waitFor();
    expect(paths.join()).toContain('build-view');
    expect(errors).toEqual([]);
  });

  it('lead from the list to a cause, its chains and its chart', async () => {
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/builds`);
    await page
      .getByRole('row', { name: /item\.h now includes regex/ })
      .getByRole('link', { name: 'clean build' })
      .click();
    expect(await page.locator('.why-slower').innerText()).toMatch(
      /item\.h now includes regex.* over 12 files[^]*1 suspect/,
    );

    const headers = page.locator('.times', { has: page.getByRole('heading', { name: 'Headers', exact: true }) });
    await headers.getByRole('button', { name: 'Self time' }).click();
    await rowsOf(page, 'Headers').first().getByRole('link', { name: 'regex' }).waitFor();
    await rowsOf(page, 'Headers').first().getByText('Brought in by').click();
    await headers.getByText('a source › checkout.h › cart.h › item.h', { exact: true }).first().waitFor();
    await rowsOf(page, 'Headers that moved most').first().waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);

    // Its series lacks the checkout's folder.
    await headers.getByRole('link', { name: 'json.h' }).click();
    await page.getByRole('heading', { name: 'clean build/headers/include/json.h: Parse time' }).waitFor();
    await page.locator('.chart canvas').waitFor();
    expect(errors).toEqual([]);
  });

  it('have charts that zoom, by keyboard and by pointer', async () => {
    const { page } = await newPage();
    await openPage(page, pageOf(2));
    const flames = chartOf(page, /headers/);
    for (const [key, text] of [
      ['Home', 'checkout.h'],
      ['ArrowDown', 'by checkout.h'],
      ['ArrowDown', 'by cart.h'],
      ['ArrowDown', 'Newly included 3 times by item.h'],
    ] as const) {
      await flames.getByRole('application').press(key);
      await flames.locator('.box-details', { hasText: text }).waitFor();
    }
    const other = flames.locator('.box-label', { hasText: 'catalogue.h' });
    await page.keyboard.press('Enter');
    await other.waitFor({ state: 'detached' });
    await page.keyboard.press('Escape');
    await other.waitFor();

    const steps = chartOf(page, /steps/);
    await steps.getByText('schema.sql').click();
    await steps.locator('.box-details', { hasText: /schema\.sql[^]*mostly idle/ }).waitFor();
    await steps.getByText('shop', { exact: true }).waitFor({ state: 'detached' });
    await steps.getByRole('button', { name: 'Zoom out' }).click();
    await steps.getByText('shop', { exact: true }).waitFor();
  });

  it('can be held against any other, which the address keeps', async () => {
    const { page, errors } = await newPage();
    const verdict = page.locator('.difference .card');
    await openPage(page, pageOf(3));
    await verdict.getByText('No cause of a slower build').waitFor();
    const choose = async (option: string) =>
      page.getByLabel('Other build').selectOption(await page.locator(option).getAttribute('value'));

    await choose('optgroup:not([label$=debug]) option:nth-child(2)');
    await verdict.getByText('item.h now includes regex').waitFor();
    await openPage(page, page.url());
    expect(await rowsOf(page, 'Headers that moved most').first().innerText()).toMatch(/^(item\.h|regex)[^]*\+6\.\d s/);

    await choose('optgroup[label$=debug] option');
    await verdict.getByText('No cause of a slower build').waitFor();
    expect(page.url()).toContain('base_style=debug');

    await openPage(page, `${pageOf(3)}&base_ref=1001`);
    await verdict.getByText('item.h now includes regex').waitFor();
    await openPage(page, `${pageOf(3)}&base_uuid=${uuidOf(9)}`);
    await page.getByText('No other build matches').waitFor();
    expect(errors).toEqual([]);
  });

  it("show any one tool's part, with long names and many steps, on a phone", async () => {
    const name = `<img src=x>${'W'.repeat(989)}`;
    const clang = { ...AFTER.build_profile.clang!, templates: [{ name, us: 9000, self_us: 9000, count: 1 }] };
    clang.headers = clang.headers.map((header, at) => (at === 0 ? { ...header, path: `${name}/${name}` } : header));
    const steps = Array.from({ length: 20_005 }, (_, at) => ({ name: `${at}.o`, start_ms: 10 * (at >> 4), ms: 10 }));
    const phases = [{ name: 'PhaseScriptExecution', tasks: 2, ms: 4000 }];
    const own = await TestServer.start();
    await own.upload(
      build({ suite: 'clang' }, only({ clang })),
      build({ suite: 'ninja' }, only({ ninja: ninjaProfileOf([steps]) })),
      build({ suite: 'xcode' }, only({ xcode: { phases } }, 'incremental')),
    );
    const { page, errors } = await newPage({ colorScheme: 'dark', viewport: { width: 375, height: 700 } });
    const expectSound = async (text: string, charts: number) => {
      await page.getByText(text).first().waitFor();
      expect({
        charts: await page.getByRole('application').count(),
        overflow: await page.evaluate('document.documentElement.scrollWidth - innerWidth'),
        faults: await accessibilityFaults(page),
        errors,
      }).toEqual({ charts, overflow: 0, faults: [], errors: [] });
    };
    await openPage(page, `${own.url}/build?suite=clang`);
    await page.getByRole('button', { name: 'More', exact: true }).click();
    await expectSound(name, 1);
    await openPage(page, `${own.url}/build?suite=ninja`);
    await expectSound('The quickest 5 are not drawn', 1);
    await openPage(page, `${own.url}/build?suite=xcode`);
    await expectSound('Nothing had changed, but 2 scripts ran for 4.0 s', 0);
  });
});
